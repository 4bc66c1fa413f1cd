/* What bars, sparklines and timers are sent: an optional label, and then a number or a duration. */
#pragma once

#include "content/number.h"
#include "util/error.h"

enum reading_form {
	READING_NONE,     /* nan, unknown and the like: the sensor has no reading */
	READING_NUMBER,   /* perhaps with a unit; for a timer, in seconds */
	READING_FRACTION, /* such as 3/10; its value is the quotient, or NAN for 3/0 */
};

struct reading {
	enum reading_form form;
	double value;                    /* NAN if there is none */
	size_t label_length;             /* the label starts the text */
	size_t number_at, number_length; /* with its unit */
};

/* [LABEL] NUMBER [UNIT]. With `si`, a prefix counts: 1.2M is 1200000, and not 1.2 of some unit. */
bool reading_parse(struct span text, bool si, struct reading *reading, struct error *error);

/* [LABEL] DURATION, where that is such as 90, 5m, 1h30m, 5 min or 4:05. */
bool reading_parse_duration(struct span text, struct reading *reading, struct error *error);

/* Whether the text starts with a word that means "no reading", such as nan or unavailable. */
bool reading_is_none(struct span text);

/*
 * Reads a number as number_read() does, but only if what follows can be its unit. That keeps
 * 12:34, 0x1F and 2026-12-20 from passing for 12, 0 and 2026.
 */
size_t reading_number(struct span text, struct number *number);

/* A whole text that is a time or a duration, or a number of seconds. */
bool reading_seconds(struct span text, double *seconds);

/*
 * Appends a number with its unit in at most `room` cells: as it is, or else rounded, or else not at
 * all.
 */
void reading_fit(struct text *out, struct span text, int room);
