/*
 * Words to values, for commands and the configuration alike. `what` names the thing in the error
 * ("row must be ..."). Letter case never matters, and on failure the result is left as it was.
 */
#pragma once

#include "util/buf.h"
#include "util/clock.h"
#include "util/error.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

#define MAX_DURATION (366 * DAY)

/* Decimal, or hexadecimal after 0x. */
bool parse_int(const char *word, const char *what, int min, int max, int *out, struct error *error);

/* 73, -1.5, 73,5, 1e3 or 73%. */
bool parse_number(const char *word, const char *what, double *out, struct error *error);

/* 250ms, 30s, 5m, 2h, 1d, or a bare number of seconds; from 1 ms to MAX_DURATION. */
bool parse_duration(const char *word, const char *what, nanos *out, struct error *error);

/* The same, or off (also 0) for a duration of 0. */
bool parse_duration_or_off(const char *word, const char *what, nanos *out, struct error *error);

/* on, true, yes or 1; off, false, no or 0. */
bool parse_switch(const char *word, const char *what, bool *out, struct error *error);

/* Writes a duration, rounded up to a millisecond, as parse_duration reads it. */
void format_duration(struct buf *out, nanos duration);

/* Any table whose rows begin with a `const char *` name; a plain array of strings is one. */
struct names {
	const void *rows;
	size_t count, stride;
};
#define NAMES(table) ((struct names){ (table), LENGTH(table), sizeof((table)[0]) })

const char *names_at(struct names names, size_t index);

/* The row with that name, or -1. */
int names_find(struct names names, const char *word);

/* The name that the word is probably a typo for, or NULL. */
const char *names_suggest(struct names names, const char *word);

/* Appends "a, b or c". */
void names_list(struct names names, struct buf *out);

/* Like names_find, but a miss is an error that suggests and lists the names. */
bool parse_name(const char *word, const char *what, struct names names, int *out,
		struct error *error);
