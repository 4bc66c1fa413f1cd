/* Reads the entries of `values` and `actions`, each of which is a section of its own. */
#pragma once

#include "settings.h"

#define DEFAULT_TIMEOUT (10 * SECOND)
enum { PERIODS_IN_A_TTL = 3 };

/* A row for `every`. */
#define PERIOD(member)                                                                             \
	.read = read_duration, FIELD(member), .min = 100, .max = 24 * 60 * 60 * 1000,              \
	.form = "a duration from 100ms to 1d, such as 30s"

bool read_duration(struct reader *reader, const char *word);

bool read_value_entry(struct reader *reader);
bool read_action_entry(struct reader *reader);
