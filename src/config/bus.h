/* The section `display.bus`. */
#pragma once

#include "config/section.h"

enum { BUS_KEYS = 10 };
extern const struct setting bus_keys[BUS_KEYS];

bool read_bus_type(struct reader *reader, const char *word);
bool check_bus(struct reader *reader);
