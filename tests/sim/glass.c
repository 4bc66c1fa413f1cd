/* What the controller's state looks like, and a count of every change to that. */
#include "sim.h"

#include <string.h>

enum { TOP_VIEW = 1, BOTTOM_VIEW = 2, SIXTH_BIAS = 3, DOGM204_GAIN = 6, TWO_TALL_LINES = 2 };

static bool is_upright(const struct registers *r)
{
	return r->view == TOP_VIEW || r->view == BOTTOM_VIEW;
}

static bool readable(const struct sim *sim)
{
	const struct registers *r = &sim->chip.r;

	if (sim->model == WS0010 && (!r->booster || r->graphics || r->font_table))
		return false;
	if (sim->model == US2066 &&
	    (r->nw != (sim->rows > 2) || r->fw || r->fade || !is_upright(r) ||
	     r->alternating_segments == sim->sequential_segments))
		return false;
	if (is_plain(sim) || sim->model == US2066)
		return r->display && r->n == (sim->rows > 1 || sim->split);
	if (!r->display || !r->nw || r->pd || r->fw)
		return false;
	if (sim->model == SSD1803A)
		return r->n && r->booster && r->divider && r->bias == SIXTH_BIAS &&
		       r->gain == DOGM204_GAIN && is_upright(r);
	return !r->lp && !r->bid && (r->dl || sim->wiring != SPI);
}

static int address_at(const struct sim *sim, int row, int column)
{
	const int *rotation = sim->chip.r.rotation;

	if (sim->split && column >= sim->columns / 2) {
		column -= sim->columns / 2;
		row = 1;
	}
	if (!sim->chip.r.nw)
		return row % 2 * 0x40 +
		       (row / 2 * sim->columns + column + rotation[0]) % memory_ring(sim);
	return row * 0x20 + (column + rotation[row]) % 20;
}

static uint8_t dots(const struct sim *sim, uint8_t byte)
{
	return byte & 0x1f ? byte & (sim->chip.r.be ? 0xdf : 0x1f) : 0;
}

static void look_at_cell(struct sim *sim, struct glass *glass, int row, int column)
{
	int address = address_at(sim, row, column);
	uint8_t code = sim->chip.ddram[address];

	glass->codes[row][column] = code;
	for (int y = 0; code < 16 && y < 8; y++)
		glass->glyphs[code % 8][y] = dots(sim, sim->chip.cgram[code % 8 * 8 + y]);
	if (sim->chip.ram == DDRAM && sim->chip.ac == address) {
		sim->cursor_row = row;
		sim->cursor_column = column;
	}
}

static void look(struct sim *sim, struct glass *glass)
{
	const struct registers *r = &sim->chip.r;

	glass->lit = 1;
	glass->inverted = r->rev;
	glass->rom = sim->model == HD44780 ? sim->mask_rom : r->rom;
	glass->top_view = r->view == TOP_VIEW;
	glass->contrast = r->contrast;
	glass->tall = r->tall ? 1 + r->tall_layout : 0;
	glass->lines = !r->tall ? sim->rows : r->tall_layout == TWO_TALL_LINES ? 2 : 3;
	for (int row = 0; row < glass->lines; row++)
		for (int column = 0; column < sim->columns; column++)
			look_at_cell(sim, glass, row, column);
	for (int row = 0; row < glass->lines && !r->shift_per_line; row++)
		glass->scrolled[row] = r->scroll_lines >> row & 1 ? r->scroll_dots : 0;
	for (int i = 0; sim->has_icons && i < 16; i++)
		glass->icons[i] = dots(sim, sim->chip.segram[i]);
}

void glass_update(struct sim *sim)
{
	struct glass glass = { 0 };

	sim->cursor_row = sim->cursor_column = -1;
	if (readable(sim))
		look(sim, &glass);
	if (sim->glass.lit) {
		sim->darkenings += !glass.lit;
		sim->inversions += glass.lit && glass.inverted != sim->glass.inverted;
		sim->changes += memcmp(&glass, &sim->glass, sizeof glass) != 0;
	}
	sim->glass = glass;
}
