#include "content/row.h"

#include <string.h>

#include "content/render.h"
#include "content/value.h"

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

/* The number is the last word, or the last two in "73 %". */
static bool take_reading(const struct text *text, struct reading *reading, struct error *error)
{
	struct span all = span_trim_end((struct span){ text->cells, text->length }), digits = all;
	struct buf word = { 0 };

	if (digits.length > 1 && digits.cells[digits.length - 1] == '%')
		digits = span_trim_end((struct span){ digits.cells, digits.length - 1 });
	size_t start = digits.length;

	while (start && digits.cells[start - 1] != ' ')
		start--;
	text_encode(&word, digits.cells + start, digits.length - start);
	bool parsed = parse_number(buf_string(&word), "the last word", &reading->value, error);

	buf_free(&word);
	reading->number_at = start;
	reading->number_length = all.length - start;
	reading->label_length =
		span_trim_end((struct span){ text->cells, start }).length ? start - 1 : 0;
	return parsed;
}

static bool takes_numbers(const struct row *row)
{
	return row->layout.kind->input == INPUT_NUMBER || row->layout.kind->input == INPUT_NUMBERS;
}

void row_set_layout(struct row *row, struct layout *layout)
{
	struct error ignored;

	if (layout->kind != row->layout.kind)
		forget_past(row);
	layout_free(&row->layout);
	row->layout = *layout;
	row->laid_out = true;
	if (layout->kind->input == INPUT_NONE || (!row->text.length && !row->past_count) ||
	    (takes_numbers(row) && !take_reading(&row->text, &row->reading, &ignored)))
		row_clear(row);
}

static void remember_value(struct row *row)
{
	double *values = row->past.values;

	if (row->past_count == LENGTH(row->past.values))
		memmove(values, values + 1, (size_t)--row->past_count * sizeof *values);
	values[row->past_count++] = row->reading.value;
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

bool row_set_text(struct row *row, const struct text *text, bool *changed, struct error *error)
{
	enum input input = row->layout.kind->input;
	struct text kept = *text;
	struct reading reading = { 0 };

	if (input == INPUT_LINES) {
		kept.length = MIN(kept.length, MAX_LOG_LINE);
	} else if (!text->length) {
		*changed = row->filled;
		row_clear(row);
		return true;
	}
	if (input == INPUT_NONE)
		return fail(error, ERR_STATE, "it takes no text; `layout ROW left` changes that");
	if (takes_numbers(row) && !take_reading(text, &reading, error)) {
		error_prefix(error, "send [LABEL] NUMBER; ");
		return false;
	}
	*changed = input == INPUT_LINES || input == INPUT_NUMBERS || !text_equal(&row->text, text);
	if (row->filled && input == INPUT_LINES)
		remember_line(row);
	if (row->filled && input == INPUT_NUMBERS)
		remember_value(row);
	if (*changed)
		text_copy(&row->text, &kept);
	row->reading = reading;
	row->filled = true;
	return true;
}

static bool text_is_stale(const struct row *row, nanos now)
{
	return row->filled && now >= row_stale_at(row, row->sent_at);
}

bool row_is_stale(const struct row *row, const struct content *content, nanos now)
{
	const struct template *template = &row->layout.template;

	for (size_t i = 0; i < template->count; i++) {
		const struct value *value = value_find(content, template->parts[i].name);

		if (value && now >= row_stale_at(row, value->sent_at))
			return true;
	}
	return text_is_stale(row, now);
}

bool row_is_empty(const struct row *row, nanos now)
{
	if (row->layout.kind->input == INPUT_NONE)
		return false;
	return !row->filled || (row->layout.stale_clears && text_is_stale(row, now));
}

bool row_uses_value(const struct row *row, const char *name)
{
	for (size_t i = 0; i < row->layout.template.count; i++)
		if (strcasecmp(row->layout.template.parts[i].name, name) == 0)
			return true;
	return false;
}

/* Steady for the first half of each period, counted in airtime so that rows blink together. */
static bool is_blinked_off(const struct layout *layout, nanos airtime, struct frame *frame,
			   nanos now)
{
	if (!layout->blink)
		return false;
	frame_changes_at(frame, now + layout->blink - airtime % layout->blink);
	return airtime / layout->blink % 2;
}

/* Rows of double height push the lowest ones off the glass. */
static int last_row_seen(const struct box *box)
{
	enum tall tall = box->frame->controls.tall;
	int seen = tall == TALL_OFF ? MAX_ROWS : tall == TALL_BOTH ? 2 : 3;

	return MAX(box->row, MIN(box->row + box->rows, seen) - 1);
}

void row_render(const struct row *row, const struct content *content, int index, nanos airtime,
		struct frame *frame, struct moment at)
{
	const struct layout *layout = &row->layout;
	struct canvas canvas = {
		.row = row,
		.content = content,
		.wall = at.wall,
		.text = { row->text.cells, row->text.length },
		.box = { .frame = frame,
			 .row = index,
			 .rows = MIN(layout->rows, frame->rows - index),
			 .columns = frame->columns,
			 .align = layout->align,
			 .overflow = layout->overflow,
			 .step = layout->step,
			 .now = at.now,
			 .shown_for = MAX(airtime - row->changed_at, 0) },
	};

	if (row_is_empty(row, at.now))
		return;
	if (!is_blinked_off(layout, airtime, frame, at.now))
		layout->kind->render(&canvas);
	if (text_is_stale(row, at.now))
		frame_put(frame, last_row_seen(&canvas.box), frame->columns - 1, '?');
	else if (row->filled)
		frame_changes_at(frame, row_stale_at(row, row->sent_at));
}
