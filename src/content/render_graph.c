/* The layouts that draw numbers: bar and spark. */
#include <math.h>
#include <stdio.h>

#include "content/draw.h"
#include "content/render.h"

enum { NARROWEST_GRAPH = 5 };

/* Room for any whole number on the scale, so that the graph keeps its size as the number moves. */
static int number_width(const struct canvas *canvas, struct span number)
{
	const struct layout *layout = &canvas->row->layout;
	int fraction = 0, widest = 3;

	while (fraction < (int)number.length && number.cells[fraction] != '.' &&
	       number.cells[fraction] != ',' && number.cells[fraction] != '%' &&
	       number.cells[fraction] != ' ')
		fraction++;
	if (!isnan(layout->max))
		widest = MAX(snprintf(NULL, 0, "%.0f", layout->max),
			     isnan(layout->min) ? 0 : snprintf(NULL, 0, "%.0f", layout->min));
	return MAX(widest, fraction) + (int)number.length - fraction;
}

/* Draws the label on the left and the number on the right, and returns the room between. */
static struct box draw_captions(const struct canvas *canvas)
{
	const struct reading *reading = &canvas->row->reading;
	enum show_value show = canvas->row->layout.show_value;
	struct span number = { canvas->text.cells + reading->number_at, reading->number_length };
	struct box box = canvas->box;

	if (show == VALUE_ON || (show == VALUE_WITH_LABEL && reading->label_length)) {
		int room = box.columns - NARROWEST_GRAPH - 1;

		if ((int)number.length <= room) { /* part of a number would mislead */
			draw_cells(box.frame, box.row, box.columns - (int)number.length,
				   number.cells, number.length);
			box.columns -= MIN(number_width(canvas, number), room) + 1;
		}
	}
	int label = MIN((int)reading->label_length, box.columns - NARROWEST_GRAPH - 1);

	if (label > 0) {
		draw_cells(box.frame, box.row, 0, canvas->text.cells, (size_t)label);
		box.column = label + 1;
		box.columns -= box.column;
	}
	return box;
}

static int scale(double value, double min, double max, int steps)
{
	return (int)lround(CLAMP((value - min) / (max - min), 0.0, 1.0) * steps);
}

void render_bar(const struct canvas *canvas)
{
	const struct row *row = canvas->row;
	struct box box = draw_captions(canvas);

	draw_hbar(box.frame, box.row, box.column,
		  scale(row->reading.value, row->layout.min, row->layout.max,
			box.columns * CELL_WIDTH));
}

static double value_back(const struct row *row, int age)
{
	return age ? row->past.values[row->past_count - age] : row->reading.value;
}

/* The lowest value is one dot high, so that it differs from having none. */
void render_spark(const struct canvas *canvas)
{
	const struct row *row = canvas->row;
	struct box box = draw_captions(canvas);
	int count = MIN(row->past_count + 1, box.columns);
	double low = row->reading.value, high = low;

	for (int age = 1; age < count; age++) {
		low = fmin(low, value_back(row, age));
		high = fmax(high, value_back(row, age));
	}
	double min = isnan(row->layout.min) ? low : row->layout.min;
	double max = isnan(row->layout.max) ? high : row->layout.max;
	int flat = isnan(row->layout.max) ? 0 : CELL_HEIGHT - 1;

	for (int age = 0; age < count; age++) {
		int level =
			min < max ? scale(value_back(row, age), min, max, CELL_HEIGHT - 1) : flat;

		draw_vbar(box.frame, box.row, box.column + box.columns - 1 - age, 1 + level);
	}
}
