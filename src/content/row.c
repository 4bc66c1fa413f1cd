/* One row of a page: takes its content, and draws it through its layout. */
#include "content/row.h"

#include <string.h>

#include "content/render.h"

void row_init(struct row *row)
{
	memset(row, 0, sizeof *row);
	layout_init(&row->layout);
}

static void forget_past(struct row *row)
{
	for (int i = 0; i < row->past_count && row->layout.kind->input == INPUT_LINES; i++)
		text_free(&row->past.lines[i]);
	row->past_count = 0;
}

void row_clear(struct row *row)
{
	forget_past(row);
	text_free(&row->text);
	row->filled = false;
}

void row_reset(struct row *row)
{
	row_clear(row);
	layout_free(&row->layout);
	row_init(row);
}

/* Succeeds for the layouts that take any text. */
static bool take_reading(const struct layout *layout, const struct text *text,
			 struct reading *reading, struct error *error)
{
	if (layout->input == INPUT_DURATION)
		return reading_parse_duration(span_of(text), reading, error) ||
		       fail(error, ERR_VALUE, "send [LABEL] DURATION; %s", error->message);
	if (layout->input == INPUT_NUMBER || layout->input == INPUT_NUMBERS)
		return reading_parse(span_of(text), layout->template.has_si, reading, error) ||
		       fail(error, ERR_VALUE, "send [LABEL] NUMBER; %s", error->message);
	return true;
}

static bool same_template(const struct template *a, const struct template *b)
{
	return a->source && b->source ? strcmp(a->source, b->source) == 0 : a->source == b->source;
}

void row_set_layout(struct row *row, struct layout *layout)
{
	bool same_source = same_template(&row->layout.template, &layout->template);
	struct error ignored;

	if (layout->kind != row->layout.kind)
		forget_past(row);
	layout_free(&row->layout);
	row->layout = *layout;
	row->laid_out = true;
	if (layout->input == INPUT_NONE || !same_source ||
	    (!row->text.length && !row->past_count) ||
	    !take_reading(layout, &row->text, &row->reading, &ignored))
		row_clear(row);
}

static void remember_value(struct row *row)
{
	double *values = row->past.values;

	if (row->past_count == LENGTH(row->past.values))
		memmove(values, values + 1, (size_t)--row->past_count * sizeof *values);
	values[row->past_count++] = graph_value(&row->layout, &row->reading);
}

static void remember_line(struct row *row)
{
	struct text *lines = row->past.lines, spare = { 0 };

	if (row->past_count == LENGTH(row->past.lines)) {
		spare = lines[0];
		memmove(lines, lines + 1, (size_t)--row->past_count * sizeof *lines);
	}
	lines[row->past_count++] = row->text;
	row->text = spare;
}

bool row_set_text(struct row *row, const struct text *text, nanos now, bool *changed,
		  struct error *error)
{
	enum input input = row->layout.input;
	struct text kept = *text;
	struct reading reading = { 0 };

	if (input == INPUT_LINES) {
		kept.length = span_cut(span_of(text), MAX_LOG_LINE).length;
	} else if (!text->length) {
		*changed = row->filled;
		row_clear(row);
		return true;
	}
	if (input == INPUT_NONE)
		return fail(error, ERR_STATE, "it takes no text");
	if (input != INPUT_TEXT && !take_reading(&row->layout, text, &reading, error))
		return false;
	*changed = (input != INPUT_TEXT && input != INPUT_NUMBER) || !text_equal(&row->text, text);
	if (row->filled && input == INPUT_LINES)
		remember_line(row);
	if (row->filled && input == INPUT_NUMBERS)
		remember_value(row);
	if (*changed)
		text_copy(&row->text, &kept);
	row->reading = reading;
	row->filled = true;
	row->sent_at = row->started_at = now;
	return true;
}

/* Sets `reading` if the layout is a graph. The caller frees the text. */
static void fill_template(const struct layout *layout, const struct content *content, nanos now,
			  struct filled *filled, struct reading *reading)
{
	bool graph = layout->kind->input == INPUT_NUMBER || layout->kind->input == INPUT_NUMBERS;

	template_fill(&layout->template,
		      &(struct filling){ content, now, layout->ttl, layout->stale_clears, graph },
		      filled);
	if (graph)
		filled_read(filled, layout->template.has_si, reading);
}

void row_append_template(struct row *row, const struct content *content, nanos now)
{
	struct reading reading;
	struct filled filled;
	struct error never;
	bool changed;

	fill_template(&row->layout, content, now, &filled, &reading);
	row_set_text(row, &filled.text, now, &changed, &never);
	text_free(&filled.text);
}

nanos row_text_stale_at(const struct row *row)
{
	return row->filled ? ttl_end(row->sent_at, row->layout.ttl) : NEVER;
}

static nanos stale_at(const struct row *row, const struct content *content)
{
	return MIN(row_text_stale_at(row),
		   template_stale_at(&row->layout.template, content, row->layout.ttl));
}

bool row_is_stale(const struct row *row, const struct content *content, nanos now)
{
	return now >= stale_at(row, content);
}

bool row_is_empty(const struct row *row, const struct content *content, nanos now)
{
	/*
	 * A row of text can leave out one stale value and show the rest, but a bar has nothing else
	 * to show.
	 */
	if (row->layout.input == INPUT_NONE && row->layout.kind->input != INPUT_NUMBER)
		return false;
	return (row->layout.input != INPUT_NONE && !row->filled) ||
	       (row->layout.stale_clears && row_is_stale(row, content, now));
}

/*
 * The row is visible for the first half of each period. The time is the page's time on display, so
 * that its rows blink together.
 */
static bool is_blinked_off(const struct layout *layout, nanos time_shown, struct frame *frame,
			   nanos now)
{
	if (!layout->blink)
		return false;
	frame_changes_at(frame, now + layout->blink - time_shown % layout->blink);
	return time_shown / layout->blink % 2;
}

/*
 * The last row of the box that is visible: double-height rows push the lowest ones off the display.
 */
static int last_row_seen(const struct box *box)
{
	enum tall tall = box->frame->controls.tall;
	int seen = tall == TALL_OFF ? MAX_ROWS : tall == TALL_BOTH ? 2 : 3;

	return MAX(box->row, MIN(box->row + box->rows, seen) - 1);
}

static void draw(struct canvas canvas, const struct content *content)
{
	const struct layout *layout = &canvas.row->layout;
	struct filled filled;

	if (!layout->template.count || layout_has_history(layout)) {
		layout->kind->render(&canvas);
		return;
	}
	fill_template(layout, content, canvas.box.now, &filled, &canvas.reading);
	frame_changes_at(canvas.box.frame, filled.changes_at);
	canvas.text = span_of(&filled.text);
	canvas.filled = &filled;
	layout->kind->render(&canvas);
	text_free(&filled.text);
}

void row_render(const struct row *row, const struct content *content, int index, nanos time_shown,
		struct frame *frame, struct moment at)
{
	const struct layout *layout = &row->layout;
	struct canvas canvas = {
		.row = row,
		.wall = at.wall,
		.text = span_of(&row->text),
		.reading = row->reading,
		.box = { .frame = frame,
			 .row = index,
			 .rows = MIN(layout->rows, frame->rows - index),
			 .columns = frame->columns,
			 .align = layout->align,
			 .overflow = layout->overflow,
			 .by_dots = content->scrolls_by_dots && frame->controls.tall == TALL_OFF,
			 .step = layout->step,
			 .now = at.now,
			 .shown_for = MAX(time_shown - row->changed_at, 0) },
	};

	if (row_is_empty(row, content, at.now))
		return;
	nanos turns_stale = stale_at(row, content);

	/*
	 * In a row that shows a template, the stale mark replaces each stale value instead of the
	 * last cell.
	 */
	canvas.box.marked = row->filled && at.now >= turns_stale;
	canvas.box.mark_row = last_row_seen(&canvas.box);
	if (at.now < turns_stale)
		frame_changes_at(frame, turns_stale);
	canvas.has_stale_value = !row->filled && at.now >= turns_stale;
	if (!is_blinked_off(layout, time_shown, frame, at.now))
		draw(canvas, content);
	if (canvas.box.marked)
		frame_put(frame, canvas.box.mark_row, frame->columns - 1, '?');
}
