/* What each kind of bus provides to bus.c. */
#pragma once

#include "bus/bus.h"

struct bus_driver {
	/* The size of the driver's struct, which begins with `struct bus` and starts as zeros. */
	size_t size;
	/* Sets `width` and `costs`. */
	bool (*open)(struct bus *bus, struct bus_peer peer, struct error *error);
	/* Also called after `open` has failed. May be NULL. */
	void (*close)(struct bus *bus);
	/*
	 * Sends the first step and as many more as fit in the time `budget`. No step is a reset or
	 * a pause. Waits for `ready_at`, and advances it. Returns how many steps were sent, or 0 on
	 * an error.
	 */
	size_t (*send)(struct bus *bus, struct op *ops, size_t count, nanos budget,
		       struct error *error);
	/* For a bus that switches the backlight itself; else NULL. */
	bool (*light)(struct bus *bus, bool on, struct error *error);
	/* For a bus that shares the module's supply and can tell that it was cut; else NULL. */
	bool (*lost_power)(struct bus *bus);
	/* For a bus with buttons of its own; else NULL. */
	bool (*buttons)(struct bus *bus, unsigned *pressed, struct error *error);
};

extern const struct bus_driver virtual_driver, gpio_driver, spi_driver, i2c_driver, expander_driver;
