#include "content/flow.h"

#include "content/draw.h"

enum { ELLIPSIS = 0x2026 };

struct span span_trim_end(struct span span)
{
	while (span.length && span.cells[span.length - 1] == ' ')
		span.length--;
	return span;
}

int box_indent(const struct box *box, size_t length)
{
	int spare = MAX(box->columns - (int)length, 0);

	return box->align == ALIGN_RIGHT ? spare : box->align == ALIGN_CENTER ? spare / 2 : 0;
}

/* A lap rests at 0 and then counts to `steps` - 1. */
static nanos lap_time(const struct box *box, size_t steps)
{
	return SCROLL_PAUSE + (nanos)(steps - 1) * box->step;
}

static size_t step_in_lap(const struct box *box, size_t steps)
{
	nanos moving = box->shown_for % lap_time(box, steps) - SCROLL_PAUSE;

	frame_changes_at(box->frame,
			 box->now + (moving < 0 ? -moving : box->step - moving % box->step));
	return moving < 0 ? 0 : 1 + (size_t)(moving / box->step);
}

static size_t scroll_offset(const struct box *box, size_t length)
{
	size_t hidden = length - (size_t)box->columns;

	if (box->overflow == OVERFLOW_SCROLL)
		return step_in_lap(box, length + SCROLL_GAP);
	if (box->overflow != OVERFLOW_BOUNCE)
		return 0;
	size_t step = step_in_lap(box, hidden);

	return box->shown_for / lap_time(box, hidden) % 2 ? hidden - step : step;
}

void flow_line(const struct box *box, struct span text)
{
	if (box->columns <= 0)
		return;
	if (text.length > (size_t)box->columns)
		text = span_trim_end(text); /* padding is no reason to scroll */
	if (text.length <= (size_t)box->columns) {
		draw_cells(box->frame, box->row, box->column + box_indent(box, text.length),
			   text.cells, text.length);
		return;
	}
	size_t offset = scroll_offset(box, text.length);

	for (int x = 0; x < box->columns; x++) {
		size_t at = (offset + (size_t)x) % (text.length + SCROLL_GAP);

		frame_put(box->frame, box->row, box->column + x,
			  at < text.length ? text.cells[at] : ' ');
	}
	if (box->overflow == OVERFLOW_ELLIPSIS)
		frame_put(box->frame, box->row, box->column + box->columns - 1, ELLIPSIS);
}

/* Takes one row off the front. A word that is wider than the box is cut. */
static struct span take_row(struct span *text, size_t columns)
{
	size_t end = MIN(text->length, columns);

	if (end < text->length) {
		while (end && text->cells[end] != ' ')
			end--;
		if (!span_trim_end((struct span){ text->cells, end }).length)
			end = columns;
	}
	struct span row = span_trim_end((struct span){ text->cells, end });

	while (end < text->length && text->cells[end] == ' ')
		end++;
	*text = (struct span){ text->cells + end, text->length - end };
	return row;
}

int flow_wrapped_rows(struct span text, int columns)
{
	int rows = 0;

	for (; text.length; rows++)
		take_row(&text, (size_t)columns);
	return rows;
}

void flow_wrapped(const struct box *box, struct span text)
{
	int pages = (flow_wrapped_rows(text, box->columns) + box->rows - 1) / box->rows;
	int first = 0;

	if (pages > 1) {
		first = (int)(box->shown_for / WRAP_PAGE_TIME % pages) * box->rows;
		frame_changes_at(box->frame,
				 box->now + WRAP_PAGE_TIME - box->shown_for % WRAP_PAGE_TIME);
	}
	for (int y = -first; y < box->rows && text.length; y++) {
		struct span row = take_row(&text, (size_t)box->columns);

		if (y >= 0)
			draw_cells(box->frame, box->row + y,
				   box->column + box_indent(box, row.length), row.cells,
				   row.length);
	}
}
