/* The shadow: the daemon's copy of what the controller holds after every step planned so far. */
#pragma once

#include "panel/image.h"

/*
 * A place is an index into DDRAM, CGRAM and SEGRAM, laid end to end. DDRAM comes in address order,
 * without its gaps.
 */
enum {
	DDRAM = 0,
	CGRAM = DDRAM + MAX_CELLS,
	SEGRAM = CGRAM + SLOTS * CELL_HEIGHT,
	PLACES = SEGRAM + ICONS,
	NOWHERE = -1,
};

enum belief {
	UNKNOWN,
	DOUBTED, /* probably as it was written, but to be written again */
	KNOWN,
};

enum mode_register {
	REG_BASE_FUNCTION,
	REG_EXTENDED_FUNCTION,
	REG_ENTRY,
	REG_POWER,
	REG_LINES,
	REG_SCAN,
	REG_HEIGHT,
	REG_DOT_SCROLL,
	REG_ROM,
	REG_TEMPERATURE,
	REG_OSCILLATOR,
	REG_FOLLOWER,
	REG_CONTRAST_HIGH,
	REG_CONTRAST_LOW,
	REG_MOVING_ROWS, /* those that shift or, with SCROLLS_BY_DOTS, those that scroll */
	REG_REGULATOR,
	REG_DISPLAY,
	REGISTERS,
};

enum { SCROLLS_BY_DOTS = 0x100 };

enum sync_state {
	SYNC_NONE,    /* just opened: the controller may have just been powered */
	SYNC_DOUBTED, /* probably fine; it is synchronised again without a visible change */
	SYNC_GOOD,
};

struct shadow {
	enum sync_state sync;
	uint8_t ram[PLACES], belief[PLACES];
	int registers[REGISTERS]; /* what each was last sent, or -1 */
	bool extended;            /* the RE bit */
	int counter;              /* the place that data goes to next, or NOWHERE */
	int rotation[MAX_ROWS];   /* by how many cells each row has been shifted left */
	int rom;                  /* the one that its text was written for */
	bool after_data;          /* the level of RS */
};

/* Marks everything as unknown, for start-up and reconnection. */
void shadow_init(struct shadow *shadow);

/* Marks everything that is known as in doubt, for a repair. */
void shadow_doubt(struct shadow *shadow);

/* The slot that a DDRAM place is believed to show, or -1. */
int shadow_slot_at(const struct shadow *shadow, int place);

void shadow_slots(const struct shadow *shadow, struct slot_state *cgram);
