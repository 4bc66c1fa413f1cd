/* Runs steps on the wires at the controller's pace, and owns the reset and backlight lines. */
#pragma once

#include "bus/model.h"
#include "bus/op.h"
#include "bus/settings.h"
#include "util/clock.h"
#include "util/error.h"

/* The names of the bus types, as the configuration spells them. */
extern const char *const bus_type_names[BUS_TYPES];

/* What a bus must know of the controller. */
struct bus_peer {
	enum family family;
	int data_ns; /* a RAM write, which is the longest of the ordinary steps */
};

struct bus {
	const struct bus_driver *driver;
	struct bus_settings settings;
	int width; /* 4 or 8 data lines; 0 if serial */
	struct op_costs costs;
	const struct model *model; /* of the virtual display, else NULL */
	nanos ready_at;            /* when the controller will take the next step */
	/* Set if an expander's registers must be written again before the next transfer. */
	bool doubted;
	struct lines *reset;
	struct backlight_output *backlight;
};

/* NULL with an error that names the device and the likely fix. */
struct bus *bus_open(const struct bus_settings *settings, struct bus_peer peer,
		     struct error *error);

/* Accepts NULL. */
void bus_close(struct bus *bus);

/*
 * Runs steps from `*done` on, for about 5 ms, and advances `*done`. It returns early instead of
 * blocking for a long wait: call it again at `ready_at`.
 */
bool bus_run(struct bus *bus, struct op *ops, size_t count, size_t *done, struct error *error);

/* Whether the module's power is known to have been cut since the last write. */
bool bus_lost_power(struct bus *bus);

bool bus_has_backlight(const struct bus_settings *settings);
bool bus_set_backlight(struct bus *bus, int percent, struct error *error);

/* Reads an expander's buttons: a bit for each pressed pin. Sets `doubted` if it has lost power. */
bool bus_read_buttons(struct bus *bus, unsigned *pressed, struct error *error);
