/*
 * Shapes: the parts of bars and big characters. In a cell they have numbers above Unicode's range.
 */
#pragma once

#include "util/base.h"

enum shape {
	SHAPE_FIRST = 0x110000,
	/* Add n - 1 for n columns, 1 to 5, from the left. Seven rows high, like the ROM's bars. */
	SHAPE_HBAR = SHAPE_FIRST,
	/* Add n - 1 for n rows, 1 to 8, from the bottom. */
	SHAPE_VBAR = SHAPE_HBAR + 5,
	/* The pieces of big characters follow. */
	SHAPE_BIG = SHAPE_VBAR + 8,
};

/* The character that stands for a shape in text; any other cell is returned as it is. */
uint32_t shape_character(uint32_t cell);

enum { BIG_MAX_ROWS = 4, BIG_MAX_WIDTH = 3 };

struct big_character {
	int width; /* digits are 3 wide, the colon and the point 1 */
	uint32_t cells[BIG_MAX_ROWS][BIG_MAX_WIDTH];
};

/* A digit, a space or one of : . - % ° drawn 2 or 4 rows high. False for any other character. */
bool shape_big_character(uint32_t ch, int rows, struct big_character *big);
