/* Translates the section of LCDd's hd44780 driver into the keys under `display`. */
#pragma once

#include "lcdd_file.h"
#include "panel/module.h"

struct lcdd_display {
	struct buf yaml; /* indented lines; the caller frees it */
	const struct module *module;
	bool switches_light;
	bool sends_rom_codes; /* CharMap=none: clients' bytes go to the controller unchanged */
};

/* Fails, naming the hardware, if paneld cannot drive it. */
bool lcdd_translate_display(struct lcdd_section driver, struct lcdd_display *display,
			    struct error *error);

/* The same for a driver that only draws on a terminal; the display is then virtual. */
bool lcdd_translate_terminal(struct lcdd_section driver, struct lcdd_display *display,
			     struct error *error);
