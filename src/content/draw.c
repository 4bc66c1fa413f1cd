/* Draws cells, bars and big characters on a frame. */
#include "content/draw.h"

#include "text/shape.h"

void draw_cells(struct frame *frame, int row, int column, const uint32_t *cells, size_t count)
{
	for (int at = MAX(column, 0); at < frame->columns; at++)
		if ((int64_t)at - column < (int64_t)count)
			frame_put(frame, row, at, cells[at - column]);
}

void draw_hbar(struct frame *frame, int row, int column, int dots)
{
	for (int at = MAX(column, 0); at < frame->columns; at++) {
		int64_t left = dots - ((int64_t)at - column) * CELL_WIDTH;

		if (left > 0)
			frame_put(frame, row, at, SHAPE_HBAR + (uint32_t)MIN(left, CELL_WIDTH) - 1);
	}
}

void draw_vbar(struct frame *frame, int row, int column, int dots)
{
	for (int at = MIN(row, frame->rows - 1); at >= 0; at--) {
		int64_t left = dots - ((int64_t)row - at) * CELL_HEIGHT;

		if (left > 0)
			frame_put(frame, at, column,
				  SHAPE_VBAR + (uint32_t)MIN(left, CELL_HEIGHT) - 1);
	}
}

int draw_big(struct frame *frame, int row, int column, uint32_t ch, int rows)
{
	struct big_character big;

	if (!shape_big_character(ch, rows, &big))
		return 0;
	for (int y = 0; y < rows && row < frame->rows; y++)
		draw_cells(frame, row + y, column, big.cells[y], (size_t)big.width);
	return big.width;
}
