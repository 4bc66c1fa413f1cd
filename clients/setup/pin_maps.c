/* The daemon's named pin maps for PCF8574 backpacks, and which of them a reading fits. */
#include "pin_maps.h"

#include <string.h>

#include "config/pins.h"

/* How well a map explains a reading, from worst to best. */
enum fit { FITS_NOT, FITS_AFTER_INSTRUCTION, FITS_AFTER_TEXT, FITS_POWER_UP };

/* The control pins are all high at power-up, and any program leaves R/W and E low. */
static enum fit fit_of(size_t map, uint8_t reading)
{
	struct expander_pins pins = pcf8574_pins(map);
	bool rs = reading >> pins.rs & 1, rw = reading >> pins.rw & 1, e = reading >> pins.e & 1;

	if (rw || e)
		return rs && rw && e ? FITS_POWER_UP : FITS_NOT;
	return rs ? FITS_AFTER_TEXT : FITS_AFTER_INSTRUCTION;
}

size_t pin_maps_by_likelihood(uint8_t reading, const char *names[MAX_PIN_MAPS])
{
	size_t count = 0;

	for (int fit = FITS_POWER_UP; fit >= FITS_NOT; fit--)
		for (size_t map = 0; map < pin_map_names(BUS_PCF8574).count && count < MAX_PIN_MAPS;
		     map++)
			if ((int)fit_of(map, reading) == fit)
				names[count++] = names_at(pin_map_names(BUS_PCF8574), map);
	return count;
}

bool pin_maps_look_fresh(uint8_t reading)
{
	for (size_t map = 0; map < pin_map_names(BUS_PCF8574).count; map++)
		if (fit_of(map, reading) == FITS_POWER_UP)
			return true;
	return false;
}

bool pins_have_same_ports(const struct expander_pins *a, const struct expander_pins *b)
{
	return a->rs == b->rs && a->rw == b->rw && a->e == b->e && a->lights == b->lights &&
	       memcmp(a->data, b->data, sizeof a->data) == 0;
}

const char *pin_map_like(const struct expander_pins *pins, struct expander_pins *named)
{
	for (size_t map = 0; map < pin_map_names(BUS_PCF8574).count; map++) {
		*named = pcf8574_pins(map);
		if (pins_have_same_ports(pins, named))
			return names_at(pin_map_names(BUS_PCF8574), map);
	}
	return NULL;
}
