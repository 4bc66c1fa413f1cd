/*
 * An image: a frame translated for one module, into ROM codes and CGRAM slots (custom characters).
 */
#pragma once

#include "bus/model.h"
#include "panel/frame.h"
#include "panel/settings.h"
#include "panel/slots.h"

/* Bit 7 of each row of a slot. */
#define BLINKING_DOTS ((bitmap)0x8080808080808080)

/* Zero-filled, so that two can be compared with memcmp. */
struct image {
	int rows, columns;
	uint8_t codes[MAX_ROWS][MAX_COLUMNS];       /* below SLOTS for CGRAM */
	uint32_t characters[MAX_ROWS][MAX_COLUMNS]; /* what each cell reads as */
	bitmap slots[SLOTS]; /* as CGRAM takes them, with BLINKING_DOTS where that works */
	bool blinks[MAX_ROWS][MAX_COLUMNS];
	unsigned slots_used;      /* a bit each */
	struct controls controls; /* without what the module lacks, and with nothing left at -1 */
	enum rom rom;
	int backlight;
	bool backlight_blinks;
};

/* Picks a code for each cell: the user's glyph, the ROM's character, the font's, or a fallback. */
void image_compose(struct image *image, const struct frame *frame,
		   const struct panel_settings *settings, const struct slot_state *cgram);

/* Blanks the cells that blink, for a controller that cannot blink them. False if there are none. */
bool image_blank_blinking(struct image *image);

/* The dots that the display shows in a cell. ROM characters are drawn in the project's font. */
bitmap image_dots(const struct image *image, int row, int column);

/* An icon's byte in SEGRAM. */
uint8_t image_icon_byte(const struct controls *controls, int icon);

/* Overwrites the image's text and icons with what a modelled controller really shows. */
void image_read_model(struct image *image, const struct model *model, const struct module *module);
