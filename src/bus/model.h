/* A controller in software, byte by byte and without timing. It is the virtual display. */
#pragma once

#include "bus/op.h"

enum model_ram { MODEL_DDRAM, MODEL_CGRAM, MODEL_SEGRAM, MODEL_ROM_CHOICE, MODEL_TEMPERATURE };

struct model {
	enum family family;
	uint8_t ddram[128], cgram[64], segram[16];
	enum model_ram ram; /* where data goes */
	int address;
	bool re, is; /* the banks */
	bool two_lines, four_lines, wide_font;
	bool display, cursor, cursor_blinks, reversed, icons_blink, double_height;
	bool powered_down, low_power, booster, follower;
	bool counts_up, shifts_on_write, shifts_by_row;
	unsigned shifting_rows;
	int rotation[4]; /* an HD44780 has only the first */
	int dot_scroll, scan, contrast, rom;
	unsigned misuses; /* writes to addresses that do not exist */
};

/* As after power-up, with noise in CGRAM and SEGRAM. */
void model_init(struct model *model, enum family family);

void model_instruction(struct model *model, uint8_t byte);
void model_write(struct model *model, uint8_t byte);
uint8_t model_read(struct model *model);

/* Whether the modes are such that text can be read on glass that is made for so many lines. */
bool model_is_lit(const struct model *model, int lines);

/* The DDRAM address that shows where `address` does while the display is not shifted. */
int model_address_at(const struct model *model, int address);
