/* The `display` part of the configuration. Plain data, zero-filled, so memcmp compares two. */
#pragma once

#include "panel/module.h"

struct panel_settings {
	const struct module *module;
	struct bus_settings bus;
	int oscillator_khz; /* the slowest to wait for; the datasheets' times hold at 270 */
	nanos repair_every; /* 0 for never */
	int max_fps;
	bool hardware_scroll;
	int rom; /* an index into the controller's `roms` */
	int contrast;
	bool top_view;
	bool sequential_segments; /* how a US2066 is wired to its columns; most alternate */
};

/* A virtual DIP204-6, and the default of every other setting. */
void panel_settings_init(struct panel_settings *settings);
