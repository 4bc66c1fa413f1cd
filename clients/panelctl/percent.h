/* Finds the percentage in a line of a progress meter. */
#pragma once

#include "util/base.h"

/* Writes the line's last percentage, such as "42.5%", into `out`. False if it has none. */
bool last_percentage(const char *line, char *out, size_t size);

/* Reads the whole number that is the first word of `text`. False if that word is anything else. */
bool leading_count(const char *text, double *count);

/* Writes that number as a percentage of `total`, rounded down. False if the line has none. */
bool share_of_total(const char *line, double total, char *out, size_t size);
