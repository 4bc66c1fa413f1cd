/* The words of an LCDproc command, and the numbers in them. */
#pragma once

#include "content/scheduler.h"
#include "util/parse.h"

enum { MAX_WORDS = 39 };

/* Unquotes up to MAX_WORDS words in place. Returns the count, or -1 with what is wrong. */
int words_split(char *line, char **words, const char **problem);

/* The sign and the decimal digits that a word starts with, clamped to the range of int; else 0. */
int word_number(const char *word);

/* A whole word as a C integer (16, 0x10, 020), clamped to the range of int. */
bool word_integer(const char *word, int *out);

/* Like names_find, but letter case matters. */
int word_choice(const char *word, struct names names);

/* Applies on, off, toggle, blink, flash or open to a request. False for any other word. */
bool word_backlight(enum light_request *request, const char *word);

/* The name of an option whose dash may be left out. */
const char *word_undashed(const char *word);
