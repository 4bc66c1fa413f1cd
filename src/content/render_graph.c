/* The layouts that draw numbers: bar and spark. */
#include <math.h>
#include <stdio.h>

#include "content/draw.h"
#include "content/render.h"

enum { NARROWEST_GRAPH = 5, TRACK = U'·' };

/* Room for any whole number on the scale, so that the graph keeps its size as the number moves. */
static int number_width(const struct canvas *canvas, struct span number)
{
	const struct layout *layout = &canvas->row->layout;
	int whole = 0, widest = 3;

	if (canvas->reading.form == READING_FRACTION)
		return (int)number.length;
	while (is_one_of(span_at(number, (size_t)whole), "0123456789+-eE?"))
		whole++;
	if (!isnan(layout->max) && !layout->template.has_si)
		widest = MAX(snprintf(NULL, 0, "%.0f", layout->max),
			     isnan(layout->min) ? 0 : snprintf(NULL, 0, "%.0f", layout->min));
	return MAX(widest, whole) + (int)number.length - whole;
}

/* Leaves `out` empty if no number is to be shown, or none fits. */
static void write_number(const struct canvas *canvas, int room, struct text *out)
{
	const struct reading *reading = &canvas->reading;
	enum show_value show = canvas->row->layout.show_value;

	/*
	 * The "-" for no reading is shown even without a label, or the empty bar would read as
	 * zero.
	 */
	if (reading->form == READING_NONE)
		text_append(out, &(uint32_t){ canvas->has_stale_value ? '?' : '-' }, 1);
	else if (show == VALUE_ON || (show == VALUE_WITH_LABEL && reading->label_length))
		reading_fit(out,
			    (struct span){ canvas->text.cells + reading->number_at,
					   reading->number_length },
			    room);
}

/* Draws the label on the left and the number on the right, and returns the room between. */
static struct box draw_captions(const struct canvas *canvas)
{
	struct box box = canvas->box;
	int graph = box.columns >= 16 ? NARROWEST_GRAPH : box.columns / 4;
	int room = box.columns - graph - 1;
	struct text number = { 0 };

	write_number(canvas, room, &number);
	if (number.length) {
		int start = box_room(&box) - (int)number.length;

		draw_cells(box.frame, box.row, start, number.cells, number.length);
		box.columns -= MIN(number_width(canvas, span_of(&number)), room) + 1;
		graph -= box.columns >= start;
		box.columns = MIN(box.columns, start - 1);
		box.marked = false;
	}
	text_free(&number);
	struct span label =
		span_cut((struct span){ canvas->text.cells, canvas->reading.label_length },
			 (size_t)MAX(box.columns - graph - 1, 0));

	if (label.length) {
		draw_cells(box.frame, box.row, 0, label.cells, label.length);
		box.column = (int)label.length + 1;
		box.columns -= box.column;
	}
	return box;
}

double graph_value(const struct layout *layout, const struct reading *reading)
{
	double min = isnan(layout->min) ? 0 : layout->min;
	double max = isnan(layout->max) ? min + 100 : layout->max;

	return reading->form == READING_FRACTION ? min + reading->value * (max - min)
						 : reading->value;
}

static int scale(double value, double min, double max, int steps)
{
	return isnan(value) ? 0 : (int)lround(CLAMP((value - min) / (max - min), 0.0, 1.0) * steps);
}

void render_bar(const struct canvas *canvas)
{
	const struct layout *layout = &canvas->row->layout;
	struct box box = draw_captions(canvas);

	for (int x = 0; x < box.columns && layout->track; x++)
		frame_put(box.frame, box.row, box.column + x, TRACK);
	draw_hbar(box.frame, box.row, box.column,
		  scale(graph_value(layout, &canvas->reading), layout->min, layout->max,
			box.columns * CELL_WIDTH));
}

static double value_back(const struct row *row, int age)
{
	return age ? row->past.values[row->past_count - age]
		   : graph_value(&row->layout, &row->reading);
}

/* The lowest value is one dot high, to tell it from the gap for a missing reading. */
void render_spark(const struct canvas *canvas)
{
	const struct row *row = canvas->row;
	struct box box = draw_captions(canvas);
	int columns = box_room(&box), count = MIN(row->past_count + 1, columns);
	double low = NAN, high = NAN;

	for (int age = 0; age < count; age++) {
		low = fmin(low, value_back(row, age));
		high = fmax(high, value_back(row, age));
	}
	if (row->reading.form == READING_FRACTION) {
		low = graph_value(&row->layout, &(struct reading){ READING_FRACTION, .value = 0 });
		high = graph_value(&row->layout, &(struct reading){ READING_FRACTION, .value = 1 });
	}
	double min = isnan(row->layout.min) ? low : row->layout.min;
	double max = isnan(row->layout.max) ? high : row->layout.max;
	int flat = isnan(row->layout.max) ? 0 : CELL_HEIGHT - 1;

	for (int age = 0; age < count; age++) {
		double value = value_back(row, age);
		int level = min < max ? scale(value, min, max, CELL_HEIGHT - 1) : flat;

		if (!isnan(value))
			draw_vbar(box.frame, box.row, box.column + columns - 1 - age, 1 + level);
	}
}
