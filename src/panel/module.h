/* The modules and their controllers, as table rows. */
#pragma once

#include "bus/op.h"
#include "bus/settings.h"
#include "text/rom.h"
#include "util/parse.h"

enum feature {
	FEATURE_ICONS = 1 << 0,
	FEATURE_INVERT = 1 << 1,
	FEATURE_SLEEP = 1 << 2,
	FEATURE_CONTRAST = 1 << 3,
	FEATURE_TALL = 1 << 4,
	FEATURE_TOP_VIEW = 1 << 5,
	FEATURE_ROW_SHIFT = 1 << 6, /* each row can rotate by itself */
	FEATURE_DOT_SCROLL = 1 << 7,
	FEATURE_RESET = 1 << 8,
	FEATURE_BACKLIGHT = 1 << 9, /* comes from the wiring, so no module has it by itself */
};

struct rom_choice {
	const char *name;
	enum rom rom;
};

struct controller {
	const char *name;
	enum family family;
	unsigned features;
	unsigned buses;                       /* 1 << enum bus_type */
	int instruction_ns, data_ns, home_ns; /* with the oscillator at its nominal speed */
	struct rom_choice roms[3];            /* the first is the default */
	int rom_count;
};

struct module {
	const char *name;  /* in the configuration */
	const char *title; /* for people */
	const struct controller *controller;
	int rows, columns;
	uint8_t row_address[4];
	unsigned features; /* beside the controller's */
};

/* Every module; the rows are `struct module`, and the first is the default. */
struct names module_names(void);

/* By name or by order code, such as "EA DIP204B-6NLW". NULL with an error that lists the names. */
const struct module *module_find(const char *name, struct error *error);

unsigned module_features(const struct module *module);
