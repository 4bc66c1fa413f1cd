/* Takes a line apart in place. `*line` moves past what has been taken. */
#pragma once

#include "util/error.h"

/* What separates words, in both line protocols. */
static inline bool is_blank(char ch)
{
	return ch == ' ' || ch == '\t';
}

bool words_left(const char *line);

/* The next word, or "". Exactly one blank after it is skipped, since further blanks may be text. */
char *words_next(char **line);

/* key=value. A value with blanks takes double quotes, within which \" and \\ are escapes. */
bool words_next_option(char **line, char **key, char **value, struct error *error);
