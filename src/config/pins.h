/* The key `display.bus.pins`: which pin of an I2C expander goes where. */
#pragma once

#include "config/section.h"

enum { PIN_KEYS = 7 };
extern const struct setting pin_keys[PIN_KEYS];

/* The named pin maps of an expander. The first is the default. */
struct names pin_map_names(enum bus_type type);

/* The pins of the PCF8574's map that has this index among those names. */
struct expander_pins pcf8574_pins(size_t map);

bool read_pin_map(struct reader *reader, const char *word);
bool check_pins(struct reader *reader);
