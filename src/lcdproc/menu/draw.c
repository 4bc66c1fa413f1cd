/* How the open menu looks: a title over a list, a slider or an editor. */
#include "lcdproc/menu/draw.h"

#include <stdio.h>
#include <string.h>

#include "lcdproc/render.h"

enum { SHORTEST_LABEL = 6, LABEL_SPEED = 2 };

/* Room for a short text, which then needs no allocation. */
struct cell_buffer {
	uint32_t cells[2 * MAX_COLUMNS];
};

static struct text ascii_text(struct cell_buffer *buffer, const char *string)
{
	struct text text = { buffer->cells, MIN(strlen(string), LENGTH(buffer->cells)), 0 };

	for (size_t i = 0; i < text.length; i++)
		text.cells[i] = (unsigned char)string[i];
	return text;
}

static struct text number_text(struct cell_buffer *buffer, int number)
{
	char digits[16];

	snprintf(digits, sizeof digits, "%d", number);
	return ascii_text(buffer, digits);
}

static struct text repeated_text(struct cell_buffer *buffer, uint32_t cell, size_t count)
{
	struct text text = { buffer->cells, MIN(count, LENGTH(buffer->cells)), 0 };

	for (size_t i = 0; i < text.length; i++)
		text.cells[i] = cell;
	return text;
}

/* What stands at the right of an entry. It is borrowed from the item or the buffer. */
static struct text value_text(struct cell_buffer *buffer, const struct item *item)
{
	static const uint32_t boxes[] = { U'☐', U'☑', U'▣' };

	switch (item->type) {
	case ITEM_CHECKBOX:
		return repeated_text(buffer, boxes[item->value], 1);
	case ITEM_RING:
		return item_ring_string(item);
	case ITEM_SLIDER:
	case ITEM_NUMERIC:
		return number_text(buffer, item->value);
	default:
		return item->password ? repeated_text(buffer, item->password, item->string.length)
				      : item->string;
	}
}

/* Text that is too long is cut off, but on the selected row it moves so that all can be read. */
static void draw_part(struct frame *frame, struct strip strip, const struct text *text,
		      const struct ticker *ticker)
{
	int excess = (int)text->length - strip.width;

	render_text(frame, strip, text,
		    ticker ? motion_position(frame, *ticker, PATH_LINGER, LABEL_SPEED, excess) : 0);
}

static void draw_title(struct frame *frame, const struct item *item, struct ticker ticker)
{
	render_title(frame, (struct strip){ 0, 0, frame->columns }, &item->text, ticker);
}

/* The label at the left, and the value at the right. `ticker` is NULL unless it is selected. */
static void draw_entry(struct frame *frame, struct strip strip, const struct item *item,
		       const struct ticker *ticker)
{
	struct cell_buffer buffer;
	struct text value = value_text(&buffer, item);
	int label_length = (int)item->text.length;
	int label_minimum = MIN(label_length, MIN(SHORTEST_LABEL, (strip.width - 2) / 2));
	int value_width = CLAMP(strip.width - 1 - label_minimum, 0, (int)value.length);

	/*
	 * Part of a number would be a wrong number, so it is left out. The item's editor shows it.
	 */
	if (value_width < (int)value.length &&
	    (item->type == ITEM_SLIDER || item->type == ITEM_NUMERIC))
		value_width = 0;
	struct strip label = strip;
	struct strip right = { strip.row, strip.column + strip.width - value_width, value_width };

	label.width -= item->type == ITEM_MENU ? 2 : value_width + (value_width > 0);
	draw_part(frame, label, &item->text, ticker);
	if (value_width)
		draw_part(frame, right, &value, ticker);
	if (item->type == ITEM_MENU)
		frame_put(frame, strip.row, strip.column + MIN(label_length, label.width) + 1, '>');
}

static void draw_arrows(struct frame *frame, int first_row, bool more_above, bool more_below)
{
	int last_row = frame->rows - 1, column = frame->columns - 1;

	if (more_above)
		frame_put(frame, first_row, column, U'↑');
	if (more_below)
		frame_put(frame, last_row, column, U'↓');
}

void draw_list(struct frame *frame, const struct item *menu, struct list *list,
	       struct ticker ticker)
{
	const struct item *item = list_scroll(list, menu, frame->rows);
	int first_row = list_first_row(frame->rows);
	/* The selector and the arrows take a column each, which a lone narrow row cannot spare. */
	int margin = frame->columns >= NARROW_BELOW || frame->rows - first_row > 1;

	if (first_row > 0 || !item)
		draw_title(frame, menu, ticker);
	for (int row = first_row; item && row < frame->rows; row++) {
		bool selected = item == list->selected;

		if (selected && margin)
			frame_put(frame, row, 0, U'▶');
		draw_entry(frame, (struct strip){ row, margin, frame->columns - 2 * margin }, item,
			   selected ? &ticker : NULL);
		item = item_neighbour(menu, item, 1);
	}
	if (margin)
		draw_arrows(frame, first_row, list->scrolled > 0, item);
}

void draw_slider(struct frame *frame, const struct item *slider, struct ticker ticker)
{
	struct cell_buffer buffer;
	struct text value = number_text(&buffer, slider->value);
	int width = (int)value.length <= frame->columns ? (int)value.length : 0;
	int row = list_first_row(frame->rows);
	int64_t range = (int64_t)slider->maximum - slider->minimum;
	int64_t above_minimum = (int64_t)slider->value - slider->minimum;
	struct strip number = { row, (frame->columns - width) / 2, width };
	struct strip bar = { row + 1, 0, frame->columns };

	if (row > 0)
		draw_title(frame, slider, ticker);
	if (frame->rows <= bar.row) {
		number.column = frame->columns - width;
		bar = (struct strip){ row, 0, number.column - (width > 0) };
	}
	render_text(frame, number, &value, 0);
	render_progress(frame, bar, range > 0 ? (int)(above_minimum * 1000 / range) : 1000,
			&slider->minimum_text, &slider->maximum_text);
}

void draw_editor(struct frame *frame, const struct item *item, const struct editor *editor,
		 struct ticker ticker)
{
	struct cell_buffer buffer;
	struct text error = ascii_text(&buffer, editor->error);
	/* Where the error has no row of its own, it covers the top one until the next key. */
	int error_row = frame->rows > 2 ? frame->rows - 1 : 0;
	bool top_is_covered = error.length && error_row == 0;
	int row = list_first_row(frame->rows);
	int at = (int)editor->at, length = (int)editor_length(editor);
	int room = frame->columns - 1;
	int from = MAX(at - room + 1, 0);

	draw_part(frame, (struct strip){ error_row, 0, frame->columns }, &error, &ticker);
	if (row == 0 && top_is_covered)
		return;
	if (row > 0 && !top_is_covered)
		draw_title(frame, item, ticker);
	for (int i = from; i < MIN(length, from + room); i++)
		frame_put(frame, row, 1 + i - from,
			  item->password && i != at ? item->password : editor->text.cells[i]);
	frame->controls.cursor = (struct cursor){ CURSOR_LINE, row, 1 + at - from };
}
