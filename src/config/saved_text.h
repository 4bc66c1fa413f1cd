/* Converts text files, in the encodings and line endings that editors use, to plain UTF-8. */
#pragma once

#include "util/buf.h"

/* U+FFFD, which stands for each byte or UTF-16 unit that is not part of a character. */
#define BROKEN_CHARACTER "\xef\xbf\xbd"

/*
 * Appends UTF-8 or UTF-16 (either byte order, marked or not) as valid UTF-8, with LF line ends and
 * without byte-order marks. False if some of it was broken.
 */
bool saved_text_decode(struct buf *out, const char *bytes, size_t size);
