/* The layouts that show text. */
#include "content/render.h"

void render_line(const struct canvas *canvas)
{
	flow_line(&canvas->box, canvas->text);
}

void render_wrap(const struct canvas *canvas)
{
	flow_wrapped(&canvas->box, canvas->text);
}

static bool is_divider(const struct canvas *canvas, size_t index)
{
	return canvas->text.cells[index] == '|' &&
	       (!canvas->filled || filled_is_literal(canvas->filled, index));
}

/* Splits at the last '|', since the left part is more likely to be free text that contains one. */
void render_split(const struct canvas *canvas)
{
	struct span text = canvas->text;
	struct box left = canvas->box, right = canvas->box;
	size_t after = text.length;

	while (after && !is_divider(canvas, after - 1))
		after--;
	if (!after) {
		flow_line(&left, text);
		return;
	}
	size_t right_length = text.length - after;

	right.align = ALIGN_RIGHT;
	flow_line(&right, (struct span){ text.cells + after, right_length });
	left.columns -= right_length ? (int)right_length + 1 : 0;
	flow_line(&left, (struct span){ text.cells, after - 1 });
}

void render_log(const struct canvas *canvas)
{
	const struct row *row = canvas->row;
	struct box box = canvas->box;

	for (int i = MAX(row->past_count + 1 - box.rows, 0); i < row->past_count; i++, box.row++)
		flow_line(&box, span_of(&row->past.lines[i]));
	flow_line(&box, canvas->text);
}
