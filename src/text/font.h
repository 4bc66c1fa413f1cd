/* The project's own 5x8 font. */
#pragma once

#include "util/base.h"

enum { CELL_WIDTH = 5, CELL_HEIGHT = 8 };

/* One cell's dots: byte 0 is the top row, and bit 4 of a row is its left dot, as in CGRAM. */
typedef uint64_t bitmap;

static inline uint8_t bitmap_row(bitmap dots, int row)
{
	return (uint8_t)(dots >> (8 * row));
}

/* How a character or a shape (see shape.h) is drawn. False if the font lacks it. */
bool font_bitmap(uint32_t ch, bitmap *dots);
