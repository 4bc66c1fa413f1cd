/* The controller's three memories, its address counter and the display shift. */
#include "sim.h"

#include <stddef.h>

int memory_ring(const struct sim *sim)
{
	return sim->chip.r.nw ? 20 : sim->chip.r.n ? 40 : 80;
}

/* From the start of one line of DDRAM to the start of the next. */
static int stride(const struct sim *sim)
{
	return memory_ring(sim) / 20 * 0x20;
}

uint8_t *memory_cell(struct sim *sim)
{
	struct controller *chip = &sim->chip;

	if (chip->ram == CGRAM)
		return &chip->cgram[chip->ac % 64];
	if (chip->ram == SEGRAM)
		return &chip->segram[chip->ac % 16];
	return chip->ac % stride(sim) < memory_ring(sim) ? &chip->ddram[chip->ac] : NULL;
}

/* Setting an address also fetches what the next read will return; a write does not. */
void memory_seek(struct sim *sim, enum ram ram, int address)
{
	sim->chip.ram = ram;
	sim->chip.ac = address;

	const uint8_t *cell = memory_cell(sim);

	sim->chip.data_register = cell ? *cell : noise(sim);
}

void memory_step(struct sim *sim, bool up)
{
	struct controller *chip = &sim->chip;
	int gap = stride(sim) - memory_ring(sim), column = chip->ac % stride(sim), distance = 1;
	int size = chip->ram == CGRAM ? 64 : chip->ram == SEGRAM ? 16 : 128;

	if (chip->ram == DDRAM && column == (up ? memory_ring(sim) - 1 : 0))
		distance += gap;
	chip->ac = (chip->ac + (up ? distance : size - distance)) % size;
}

void memory_rotate(struct sim *sim, bool left)
{
	struct registers *r = &sim->chip.r;
	int lines = is_plain(sim) ? 0xf : r->shift_per_line ? r->shift_lines : 0;
	int ring = memory_ring(sim);

	for (int line = 0; line < 4; line++)
		if (lines >> line & 1)
			r->rotation[line] = (r->rotation[line] + (left ? 1 : ring - 1)) % ring;
}
