/* The allocator of the eight CGRAM slots, shared by letters, bars, big digits and glyphs. */
#pragma once

#include "panel/frame.h"
#include "text/rom.h"

enum { SLOTS = 8 };

/* What CGRAM holds now. */
struct slot_state {
	bitmap dots[SLOTS];
	unsigned loaded; /* the slots whose `dots` are valid, a bit each */
	unsigned shown;  /* the slots that some cell is showing */
};

/* A character of the frame that the ROM cannot draw, or that the user has redrawn. */
struct slot_request {
	bitmap dots; /* of a glyph */
	uint32_t ch;
	int cells; /* how often it appears */
	bool is_glyph, blinks;
	/* The answer: a slot or a ROM code, and the character or fallback that it draws. */
	uint8_t code;
	uint32_t shown_as;
};

/*
 * Answers every request, fills in the slots that are used, and returns a bit for each of those.
 * Equal bitmaps share a slot, and one that is loaded stays where it is. When there are too few
 * slots, the characters that lose least by it get a fallback.
 */
unsigned slots_allocate(struct slot_request *requests, int count, enum rom rom,
			const struct slot_state *cgram, bitmap slots[SLOTS]);
