/* Translates LCDd's ConnectionType and its related settings into `bus` and `backlight`. */
#pragma once

#include "lcdd_file.h"

struct lcdd_bus {
	struct buf yaml; /* indented lines; the caller frees it */
	bool is_spi, switches_light;
};

/* Fails, naming the hardware, if paneld cannot drive it. */
bool lcdd_translate_bus(struct lcdd_section driver, struct lcdd_bus *bus, struct error *error);
