/* The dots and the fallback of each shape; only font.c and fallback.c need them. */
#pragma once

#include "text/fallback.h"
#include "text/font.h"

struct piece {
	uint32_t character; /* stands for it in text */
	struct fallback fallback;
	uint8_t rows[CELL_HEIGHT];
};

/* NULL if the cell is not a shape. */
const struct piece *shape_piece(uint32_t cell);
