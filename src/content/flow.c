/* Fits text into a box: aligned, scrolled, cut or wrapped. */
#include "content/flow.h"

#include "content/draw.h"
#include "content/reading.h"

enum { ELLIPSIS = 0x2026 };

int box_room(const struct box *box)
{
	return box->columns - (box->marked && box->row == box->mark_row);
}

int box_indent(const struct box *box, size_t length)
{
	int spare = MAX(box->columns - (int)length, 0);

	return box->align == ALIGN_RIGHT ? spare : box->align == ALIGN_CENTER ? spare / 2 : 0;
}

/* How long one round of scrolling takes: a pause at position 0, then positions 1 to `steps` - 1. */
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

	if (box->overflow == OVERFLOW_SCROLL || box->overflow == OVERFLOW_SMOOTH)
		return step_in_lap(box, length + SCROLL_GAP);
	if (box->overflow != OVERFLOW_BOUNCE)
		return 0;
	size_t step = step_in_lap(box, hidden);

	return box->shown_for / lap_time(box, hidden) % 2 ? hidden - step : step;
}

static void draw_span(const struct box *box, int indent, struct span text)
{
	draw_cells(box->frame, box->row, box->column + indent, text.cells, text.length);
}

static struct span first_word(struct span text)
{
	size_t length = 0;

	while (length < text.length && text.cells[length] != ' ')
		length++;
	return (struct span){ text.cells, length };
}

/* The word that starts the text, if it is a number that rounding would shorten; else nothing. */
static struct span decimal_word(struct span text)
{
	struct span word = first_word(text);
	struct number number;

	if (!reading_number(word, &number) || !number_decimals(number))
		word.length = 0;
	return word;
}

/* As much as fits. A number at the edge is rounded, or left out. */
static void draw_trimmed(const struct box *box, struct span text)
{
	struct span kept = span_cut(text, (size_t)box->columns);
	struct text number = { 0 };

	draw_span(box, 0, kept);
	if (span_word_start(text, kept.length) == kept.length)
		reading_fit(&number, decimal_word(span_after(text, kept.length)),
			    box->columns - (int)kept.length);
	draw_span(box, (int)kept.length, span_of(&number));
	text_free(&number);
}

/*
 * Draws text that is one cell too long by dropping a leading or a doubled blank, if there is one.
 */
static void draw_squeezed(const struct box *box, struct span text)
{
	for (size_t at = text.length; at-- > 0;) {
		if (text.cells[at] == ' ' && (!at || text.cells[at - 1] == ' ')) {
			draw_span(box, 0, (struct span){ text.cells, at });
			draw_span(box, (int)at, span_after(text, at + 1));
			return;
		}
	}
	draw_trimmed(box, text);
}

/* Draws the text from cell `offset` on, followed by a gap and then its start again. */
static void draw_ring(const struct box *box, struct span text, size_t offset)
{
	for (int x = 0; x < box->columns; x++) {
		size_t at = (offset + (size_t)x) % (text.length + SCROLL_GAP);

		frame_put(box->frame, box->row, box->column + x,
			  at < text.length ? text.cells[at] : ' ');
	}
}

static void draw_overflowing(const struct box *box, struct span text)
{
	draw_ring(box, text, scroll_offset(box, text.length));
	if (box->overflow == OVERFLOW_ELLIPSIS)
		frame_put(box->frame, box->row, box->column + box->columns - 1, ELLIPSIS);
}

/*
 * The controller shifts all smooth rows by the same number of dots, so a row with another speed
 * moves by whole cells.
 */
static void scroll_by_dots(const struct box *box, nanos into_step)
{
	struct frame *frame = box->frame;
	int dots = (int)(into_step * CELL_WIDTH / box->step);
	nanos next = box->step;

	if (!frame->scroll_step || frame->scroll_step == box->step) {
		frame->scroll_step = box->step;
		frame->controls.scroll.rows |= 1u << box->row;
		frame->controls.scroll.dots = dots;
		next = ((dots + 1) * box->step + CELL_WIDTH - 1) / CELL_WIDTH;
	}
	frame_changes_at(frame, box->now - into_step + next);
}

/*
 * Steps begin when the clock is at a multiple of the step time, so that rows which were set at
 * different moments still move together. The first cell stays blank, because the controller may
 * bring it back in at the right edge.
 */
static void draw_smoothly(const struct box *box, struct span text)
{
	nanos into_step = box->now % box->step;
	/* The number of steps that have begun since the text appeared. */
	nanos steps = (box->shown_for - into_step + box->step - 1) / box->step;
	nanos resting = (SCROLL_PAUSE + box->step - 1) / box->step;
	nanos moved = steps % (resting + (nanos)(text.length + SCROLL_GAP)) - resting;
	struct box rest = *box;

	rest.column++;
	rest.columns--;
	draw_ring(&rest, text, (size_t)MAX(moved, 0));
	if (moved >= 0)
		scroll_by_dots(box, into_step);
	else
		frame_changes_at(box->frame, box->now - into_step - moved * box->step);
}

void flow_line(const struct box *box, struct span text)
{
	struct span visible = span_trim_end(text);
	struct box room = *box;

	room.columns = box_room(box);
	if (room.columns <= 0)
		return;
	if (text.length > (size_t)box->columns)
		text = visible; /* trailing blanks alone do not make it scroll */
	int spare = room.columns - (int)visible.length;

	if (spare >= 0)
		draw_span(box, MIN(box_indent(box, text.length), spare), text);
	else if (text.length == (size_t)box->columns) /* it would fit but for the stale mark */
		draw_squeezed(&room, text);
	else if (box->overflow == OVERFLOW_TRIM ||
		 (box->overflow == OVERFLOW_CLIP && room.columns < box->columns))
		draw_trimmed(&room, text);
	else if (box->overflow == OVERFLOW_SMOOTH && box->by_dots &&
		 room.columns == box->frame->columns)
		draw_smoothly(&room, text);
	else
		draw_overflowing(&room, text);
}

/*
 * Where to break a word that is wider than the box. A number with decimals stays in one piece, to
 * be rounded. Other digits, which may be a serial number, continue in the next row, unless the
 * stale mark or a frozen last frame might hide their end.
 */
static size_t break_word(struct span text, const struct box *box)
{
	struct span kept = span_cut(text, (size_t)box->columns),
		    rest = span_after(text, kept.length);

	if (span_trim_end(kept).length)
		return kept.length;
	rest = box->marked || box->overflow == OVERFLOW_TRIM ? first_word(rest)
							     : decimal_word(rest);
	return MAX(kept.length + rest.length, (size_t)box->columns);
}

/* Removes one row's worth of text from the front, and returns it. */
static struct span take_row(struct span *text, const struct box *box)
{
	size_t end = MIN(text->length, (size_t)box->columns);

	if (end < text->length) {
		while (end && text->cells[end] != ' ')
			end--;
		if (!span_trim_end((struct span){ text->cells, end }).length)
			end = break_word(*text, box);
	}
	struct span row = span_trim_end((struct span){ text->cells, end });

	while (end < text->length && text->cells[end] == ' ')
		end++;
	*text = (struct span){ text->cells + end, text->length - end };
	return row;
}

int flow_wrapped_rows(const struct box *box, struct span text)
{
	int rows = 0;

	for (; text.length; rows++)
		take_row(&text, box);
	return rows;
}

void flow_wrapped(const struct box *box, struct span text)
{
	int pages = (flow_wrapped_rows(box, text) + box->rows - 1) / box->rows;
	int first = 0;
	struct box line = *box;

	if (pages > 1) {
		first = (int)(box->shown_for / WRAP_PAGE_TIME % pages) * box->rows;
		frame_changes_at(box->frame,
				 box->now + WRAP_PAGE_TIME - box->shown_for % WRAP_PAGE_TIME);
	}
	line.overflow = OVERFLOW_TRIM;
	for (line.row -= first; line.row < box->row + box->rows && text.length; line.row++) {
		struct span row = take_row(&text, box);

		if (line.row >= box->row)
			flow_line(&line, row);
	}
}
