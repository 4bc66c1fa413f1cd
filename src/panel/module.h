/* The modules and their controllers, as table rows. */
#pragma once

#include "bus/op.h"
#include "bus/settings.h"
#include "text/rom.h"
#include "util/parse.h"

enum feature {
	FEATURE_ICONS = 1 << 0,
	FEATURE_INVERT = 1 << 1, /* the whole display, and the cursor's cell */
	FEATURE_SLEEP = 1 << 2,
	FEATURE_CONTRAST = 1 << 3,
	FEATURE_TALL = 1 << 4,
	FEATURE_TOP_VIEW = 1 << 5,
	FEATURE_ROW_SHIFT = 1 << 6, /* each row can rotate by itself */
	FEATURE_DOT_SCROLL = 1 << 7,
	FEATURE_RESET = 1 << 8,
	FEATURE_BACKLIGHT = 1 << 9, /* depends on the wiring, so no module lists it */
	FEATURE_BLINK = 1 << 10,    /* glyphs blink without being redrawn */
	FEATURE_ROM_SWITCH = 1 << 11,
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
	int contrast;        /* the default, if it has FEATURE_CONTRAST */
	bool starts_dark;    /* its start-up blanks the display, and a change of ROM needs one */
	bool partial_repair; /* some of its modes may be set only by that start-up */
	bool may_hang;       /* after power-up it may ignore everything until RES is pulsed */
	bool has_four_lines; /* else rows 3 and 4 are the second halves of lines 1 and 2 */
};

/*
 * A row is what a person sees. A line is the controller's: its 80 cells of DDRAM form one, two or
 * four lines. A row shows part of a line, except that a module with one row and two lines is
 * split: the right half of its row is the second line.
 */
struct module {
	const char *name;  /* in the configuration */
	const char *title; /* for people */
	const struct controller *controller;
	int rows, columns, lines;
	unsigned features; /* beside the controller's */
};

/* The modules that have a name of their own; the rows are `struct module`. */
struct names module_names(void);

/*
 * By name, by order code such as "EA DIP204B-6NLW", or by controller and size, such as
 * hd44780-16x4. Equal modules give the same pointer, which stays valid. NULL with an error.
 */
const struct module *module_find(const char *name, struct error *error);

/* The cells in each line of DDRAM, and the distance between the lines' addresses. */
int module_line_length(const struct module *module);
int module_line_pitch(const struct module *module);

/* The DDRAM address of a cell, counted from 0, while the display is not shifted. */
int module_address(const struct module *module, int row, int column);

unsigned module_features(const struct module *module);
