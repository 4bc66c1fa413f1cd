/* Drawing on a frame, for layouts and widgets alike. Cells count from 0, and edges clip. */
#pragma once

#include "panel/frame.h"

void draw_cells(struct frame *frame, int row, int column, const uint32_t *cells, size_t count);

/* A bar of so many dot columns, rightwards. Cells past its end stay as they are. */
void draw_hbar(struct frame *frame, int row, int column, int dots);

/* A bar of so many dot rows, upwards from the bottom of the row. */
void draw_vbar(struct frame *frame, int row, int column, int dots);

/* A big character, 2 or 4 rows high, by its top left cell. Returns its width; 0 if it has none. */
int draw_big(struct frame *frame, int row, int column, uint32_t ch, int rows);
