/* Finds the percentage in a line of a progress meter. */
#pragma once

#include "util/base.h"

/* Writes the line's last percentage, such as "42.5%", into `out`. False if it has none. */
bool last_percentage(const char *line, char *out, size_t size);
