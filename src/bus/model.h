/* A controller in software, byte by byte and without timing. The virtual display runs on it. */
#pragma once

#include "bus/op.h"

enum model_ram { MODEL_DDRAM, MODEL_CGRAM, MODEL_SEGRAM, MODEL_ROM_CHOICE, MODEL_OTHER_PARAMETER };

struct model {
	enum family family;
	uint8_t ddram[128], cgram[64], segram[16];
	enum model_ram ram; /* where data goes */
	int address;
	bool re, is, sd;  /* the bits that select an instruction bank */
	uint8_t awaiting; /* the US2066 instruction whose parameter comes next, or 0 */
	bool two_lines, four_lines, wide_font;
	bool display, cursor, cursor_blinks, cursor_inverts, reversed, double_height;
	bool ram_blinks; /* the top bits of CGRAM and SEGRAM make dots blink */
	bool powered_down, low_power, booster, follower, graphics;
	bool counts_up, shifts_on_write, shifts_by_row;
	/* A bit for each row that moves by cells, or by dots. */
	unsigned shifting_rows, scrolling_rows;
	int rotation[4]; /* an HD44780 has only the first */
	int dot_scroll, scan, contrast, rom;
	unsigned misuses; /* writes to addresses that do not exist */
};

/* As after power-up, with noise in CGRAM and SEGRAM. */
void model_init(struct model *model, enum family family);

void model_instruction(struct model *model, uint8_t byte);
void model_write(struct model *model, uint8_t byte);
uint8_t model_read(struct model *model);

/* Whether the present modes would give readable text on a module with this many lines. */
bool model_is_lit(const struct model *model, int lines);

/* By how many dots a row is scrolled to the left. */
int model_dot_scroll(const struct model *model, int row);

/* The DDRAM address that is now shown in the cell where an unshifted display shows `address`. */
int model_address_at(const struct model *model, int address);
