/* A frame: what should be seen at one moment, in a form that is the same for every module. */
#pragma once

#include "text/font.h"
#include "util/clock.h"

enum { MAX_ROWS = 4, MAX_COLUMNS = 40, MAX_CELLS = 80 };
enum { ICONS = 16, ICON_BATTERY = 15, BATTERY_FULL = 4 };
enum { NAME_SIZE = 65 }; /* of a page, an alert or a value, with its terminator */

enum icon_state { ICON_OFF, ICON_ON, ICON_BLINK };
enum cursor_style { CURSOR_OFF, CURSOR_LINE, CURSOR_BLOCK, CURSOR_BOTH, CURSOR_INVERT };
enum power { POWER_ON, POWER_OFF, POWER_SLEEP };
enum tall { TALL_OFF, TALL_TOP, TALL_MIDDLE, TALL_BOTTOM, TALL_BOTH };

extern const char *const icon_names[ICONS]; /* in SEGRAM order */
extern const char *const icon_state_names[3];
extern const char *const cursor_style_names[5];
extern const char *const power_names[3];
extern const char *const tall_names[5];
extern const char *const rom_names[3]; /* of a controller that can switch its ROM */

struct cursor {
	enum cursor_style style;
	int row, column; /* from 0, and on the display unless the style is CURSOR_OFF */
};

/*
 * Rows that are scrolled left by less than a cell. The controller shifts them all by the same
 * amount.
 */
struct dot_scroll {
	unsigned rows; /* a bit each */
	int dots;      /* below CELL_WIDTH, and 0 if there are no rows */
};

/* The controller's own features. A display starts as INITIAL_CONTROLS. */
struct controls {
	enum icon_state icons[ICONS];
	int battery; /* 0 to BATTERY_FULL */
	struct cursor cursor;
	enum power power;
	enum tall tall;
	int invert;
	int contrast; /* 0 to 63, or -1 for the configured one */
	int rom;      /* an index into `rom_names`, or -1 for the configured one */
	struct dot_scroll scroll;
};

#define INITIAL_CONTROLS ((struct controls){ .contrast = -1, .rom = -1 })

/* A character that the user has drawn. */
struct glyph {
	uint32_t ch;
	bool blinks;
	bitmap dots;
};

struct frame {
	int rows, columns;
	uint32_t cells[MAX_ROWS][MAX_COLUMNS]; /* characters and shapes */
	struct controls controls;
	nanos scroll_step;          /* the time for a cell in `controls.scroll`, or 0 */
	int backlight;              /* per cent, at this moment */
	bool backlight_blinks;      /* then `backlight` follows the blinking */
	const struct glyph *glyphs; /* borrowed, until the content next changes */
	size_t glyph_count;
	nanos next_change; /* when time alone next changes it, or NEVER */
};

/* A blank, still frame. */
void frame_init(struct frame *frame, int rows, int columns);

/* Sets one cell, counted from 0. What falls outside is dropped. */
void frame_put(struct frame *frame, int row, int column, uint32_t cell);

/* Brings `next_change` forward to this moment. */
void frame_changes_at(struct frame *frame, nanos moment);
