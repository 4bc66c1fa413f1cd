/* Marks the shadow as unknown or in doubt, and reads the state of the slots from it. */
#include "panel/shadow.h"

#include <string.h>

void shadow_init(struct shadow *shadow)
{
	memset(shadow, 0, sizeof *shadow);
	shadow_doubt(shadow);
}

void shadow_doubt(struct shadow *shadow)
{
	shadow->sync = MIN(shadow->sync, SYNC_DOUBTED);
	for (int place = 0; place < PLACES; place++)
		shadow->belief[place] = MIN(shadow->belief[place], DOUBTED);
	for (int i = 0; i < REGISTERS; i++)
		shadow->registers[i] = -1;
	shadow->counter = NOWHERE;
}

int shadow_slot_at(const struct shadow *shadow, int place)
{
	return shadow->belief[place] != UNKNOWN && shadow->ram[place] < SLOTS ? shadow->ram[place]
									      : -1;
}

void shadow_slots(const struct shadow *shadow, struct slot_state *cgram)
{
	*cgram = (struct slot_state){ .loaded = (1u << SLOTS) - 1 };
	for (int place = DDRAM; place < CGRAM; place++) {
		int slot = shadow_slot_at(shadow, place);

		if (slot >= 0)
			cgram->shown |= 1u << slot;
	}
	for (int i = 0; i < SLOTS * CELL_HEIGHT; i++) {
		cgram->dots[i / CELL_HEIGHT] |= (bitmap)shadow->ram[CGRAM + i]
						<< i % CELL_HEIGHT * 8;
		if (shadow->belief[CGRAM + i] == UNKNOWN)
			cgram->loaded &= ~(1u << i / CELL_HEIGHT);
	}
}
