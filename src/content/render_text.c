/* The layouts that show text. */
#include "content/render.h"

#include "content/value.h"

void render_line(const struct canvas *canvas)
{
	flow_line(&canvas->box, canvas->text);
}

void render_wrap(const struct canvas *canvas)
{
	flow_wrapped(&canvas->box, canvas->text);
}

/* At the last bar, since the left part is the one more likely to be free text. */
void render_split(const struct canvas *canvas)
{
	struct span text = canvas->text;
	struct box left = canvas->box, right = canvas->box;
	size_t after = text.length;

	while (after && text.cells[after - 1] != '|')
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

static struct span field_text(const struct canvas *canvas, const char *name)
{
	static const uint32_t unset = '-', stale = '?';
	const struct value *value = value_find(canvas->content, name);

	if (!value)
		return (struct span){ &unset, *name ? 1 : 0 };
	nanos stale_at = row_stale_at(canvas->row, value->sent_at);

	if (canvas->box.now >= stale_at)
		return (struct span){ &stale, !canvas->row->layout.stale_clears };
	frame_changes_at(canvas->box.frame, stale_at);
	return (struct span){ value->text.cells, value->text.length };
}

void render_format(const struct canvas *canvas)
{
	const struct template *template = &canvas->row->layout.template;
	struct text filled = { 0 };

	for (size_t i = 0; i < template->count; i++)
		template_append(&filled, &template->parts[i],
				field_text(canvas, template->parts[i].name));
	flow_line(&canvas->box, (struct span){ filled.cells, filled.length });
	text_free(&filled);
}

void render_log(const struct canvas *canvas)
{
	const struct row *row = canvas->row;
	struct box box = canvas->box;

	for (int i = MAX(row->past_count + 1 - box.rows, 0); i < row->past_count; i++, box.row++)
		flow_line(&box,
			  (struct span){ row->past.lines[i].cells, row->past.lines[i].length });
	flow_line(&box, canvas->text);
}
