/* UTF-8, one character at a time. */
#pragma once

#include "util/base.h"

/* Takes one character off UTF-8 text. A control character or a stray byte comes out as '?'. */
uint32_t take_character(const char **text);

/* Returns how many bytes the character takes. */
size_t encode_utf8(char bytes[4], uint32_t ch);

/* How many bytes of the text fit in `room` without cutting a character in two. */
size_t fitting_length(const char *text, size_t room);
