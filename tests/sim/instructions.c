/* The instruction sets. As in the datasheets' tables, the highest bit set picks the row. */
#include "sim.h"

#include <string.h>

#define BIT(n) (byte >> (n)&1)

enum { CLEAR, HOME, ENTRY_MODE, DISPLAY, SHIFT, FUNCTION, LOW_ADDRESS, HIGH_ADDRESS };
enum { SELECT_ROM = 0x72, SELECT_COEFFICIENT = 0x76 };

/* The WS0010's sheet gives only the time to clear; the others are the longest that drivers wait. */
const struct times times[] = {
	[HD44780] = { 37 * US, 41 * US, 1520 * US, 40 * MS },
	[KS0073] = { 39 * US, 43 * US, 1530 * US, 20 * MS },
	[SSD1803] = { 39 * US, 43 * US, 1530 * US, 20 * MS },
	[RW1073] = { 39 * US, 43 * US, 1530 * US, 20 * MS },
	[SSD1803A] = { 39 * US, 43 * US, 1530 * US, 20 * MS },
	[WS0010] = { 420 * US, 420 * US, 6200 * US, 500 * MS },
	[US2066] = { 39 * US, 43 * US, 1530 * US, 20 * MS },
};

static void home(struct sim *sim)
{
	memset(sim->chip.r.rotation, 0, sizeof sim->chip.r.rotation);
	memory_seek(sim, DDRAM, 0);
}

static void clear(struct sim *sim)
{
	sim->clears += sim->glass.lit;
	memset(sim->chip.ddram, ' ', sizeof sim->chip.ddram);
	sim->chip.r.increment = 1;
	home(sim);
}

static void function_set(struct sim *sim, uint8_t byte)
{
	struct registers *r = &sim->chip.r;

	if (sim->model != US2066) /* its pins choose the bus */
		r->dl = BIT(4);
	r->n = BIT(3);
	if (is_plain(sim))
		return;
	r->re = BIT(is_solomon(sim) ? 1 : 2);
	if (is_solomon(sim)) {
		*(r->re ? &r->be : &r->tall) = BIT(2);
		*(r->re ? &r->rev : &r->is) = BIT(0);
	} else {
		*(r->re ? &r->be : &r->shift_per_line) = BIT(1);
		*(r->re ? &r->lp : &r->rev) = BIT(0);
	}
}

/* The SSD1803A with RE=0 and IS=1. */
static void special(struct sim *sim, uint8_t byte)
{
	struct registers *r = &sim->chip.r;

	switch (byte >> 4) {
	case 1:
		r->bias = (r->bias & 2) | BIT(3);
		r->frequency = byte & 7;
		break;
	case 4:
		memory_seek(sim, SEGRAM, byte & 15);
		break;
	case 5:
		r->icons_on = BIT(3);
		r->booster = BIT(2);
		r->contrast = (byte & 3) << 4 | (r->contrast & 15);
		break;
	case 6:
		r->divider = BIT(3);
		r->gain = byte & 7;
		break;
	default:
		r->contrast = (r->contrast & 0x30) | (byte & 15);
	}
}

static void basic(struct sim *sim, int row, uint8_t byte)
{
	struct controller *chip = &sim->chip;

	if (chip->r.is && (row == SHIFT || row == LOW_ADDRESS)) {
		special(sim, byte);
	} else if (row == ENTRY_MODE) {
		chip->r.increment = BIT(1);
		chip->r.entry_shift = BIT(0);
	} else if (row == DISPLAY) {
		chip->r.display = BIT(2);
		chip->r.cursor = BIT(1);
		chip->r.blink = BIT(0);
	} else if (row == SHIFT && BIT(3)) {
		memory_rotate(sim, !BIT(2));
	} else if (row == SHIFT) {
		memory_step(sim, BIT(2));
		memory_seek(sim, chip->ram, chip->ac);
	} else if (row == LOW_ADDRESS) {
		memory_seek(sim, CGRAM, byte & 0x3f);
	} else {
		memory_seek(sim, DDRAM, byte & 0x7f);
	}
}

/* RE=1. False if the datasheet has no such instruction. */
static bool extended(struct sim *sim, int row, uint8_t byte)
{
	struct registers *r = &sim->chip.r;
	bool solomon = is_solomon(sim);

	if (row == HOME) {
		r->pd = BIT(0);
	} else if (row == ENTRY_MODE && solomon) {
		r->view = byte & 3;
	} else if (row == ENTRY_MODE) {
		r->bid = BIT(0);
		return BIT(1);
	} else if (row == DISPLAY) {
		r->fw = BIT(2);
		r->inverting_cursor = BIT(1);
		r->nw = BIT(0);
	} else if (row == SHIFT && solomon && !r->is) {
		r->tall_layout = byte >> 2 & 3;
		r->bias = (byte & 2) | (r->bias & 1);
		r->shift_per_line = BIT(0);
	} else if (row == SHIFT) {
		*(r->shift_per_line ? &r->shift_lines : &r->scroll_lines) = byte & 15;
	} else if (row == LOW_ADDRESS && solomon) {
		sim->chip.awaited = byte == SELECT_ROM || byte == SELECT_COEFFICIENT ? byte : 0;
		return sim->chip.awaited;
	} else if (row == LOW_ADDRESS) {
		memory_seek(sim, SEGRAM, byte & 15);
	} else if (sim->model == RW1073) {
		return false;
	} else {
		r->scroll_dots = byte & 0x3f;
	}
	return true;
}

int instruction_execute(struct sim *sim, uint8_t byte)
{
	int row = byte ? 31 - __builtin_clz(byte) : -1;
	int brief = times[sim->model].instruction;

	sim->chip.awaited = 0;
	if (oled_execute(sim, byte))
		return brief;
	if (row == CLEAR || (row == HOME && !sim->chip.r.re)) {
		(row == CLEAR ? clear : home)(sim);
		return times[sim->model].clear;
	}
	if (row < 0)
		sim->violations[UNDEFINED]++;
	else if (row == FUNCTION)
		function_set(sim, byte);
	else if (!sim->chip.r.re)
		basic(sim, row, byte);
	else
		sim->violations[UNDEFINED] += !extended(sim, row, byte);
	return brief;
}

void instruction_parameter(struct sim *sim, uint8_t byte)
{
	if (sim->chip.awaited == SELECT_ROM) {
		sim->chip.r.rom = byte >> 2 & 3;
		sim->violations[UNDEFINED] += sim->chip.r.rom == 3;
	} else if (sim->chip.awaited == SELECT_COEFFICIENT) {
		sim->chip.r.coefficient = byte & 7;
	}
	sim->chip.awaited = 0;
}
