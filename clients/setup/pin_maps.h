/* The daemon's named pin maps for PCF8574 backpacks. */
#pragma once

#include "bus/settings.h"

enum { MAX_PIN_MAPS = 8 };

/*
 * Fills in the names of the maps, the likeliest first for this reading of the pins. Returns their
 * number.
 */
size_t pin_maps_by_likelihood(uint8_t reading, const char *names[MAX_PIN_MAPS]);

/* Whether the pins read as those of a backpack that nothing has written to yet. */
bool pin_maps_look_fresh(uint8_t reading);

/* The map with these ports, whatever the light's polarity, or NULL. `named` gets its pins. */
const char *pin_map_like(const struct expander_pins *pins, struct expander_pins *named);

bool pins_have_same_ports(const struct expander_pins *a, const struct expander_pins *b);
