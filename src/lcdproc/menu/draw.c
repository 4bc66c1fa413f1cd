/* How the open menu looks: a title over a list, a slider or an editor. */
#include <stdio.h>
#include <string.h>

#include "lcdproc/menu/menu.h"
#include "lcdproc/render.h"

enum { SHORTEST_LABEL = 6, LABEL_SPEED = 2 };

/* A few cells that need no allocation. */
struct scrap {
	uint32_t cells[2 * MAX_COLUMNS];
};

static struct text ascii_text(struct scrap *scrap, const char *string)
{
	struct text text = { scrap->cells, MIN(strlen(string), LENGTH(scrap->cells)), 0 };

	for (size_t i = 0; i < text.length; i++)
		text.cells[i] = (unsigned char)string[i];
	return text;
}

static struct text number_text(struct scrap *scrap, int number)
{
	char digits[16];

	snprintf(digits, sizeof digits, "%d", number);
	return ascii_text(scrap, digits);
}

static struct text repeated_text(struct scrap *scrap, uint32_t cell, size_t count)
{
	struct text text = { scrap->cells, MIN(count, LENGTH(scrap->cells)), 0 };

	for (size_t i = 0; i < text.length; i++)
		text.cells[i] = cell;
	return text;
}

/* What stands at the right of an entry. It is borrowed from the item or the scrap. */
static struct text value_text(struct scrap *scrap, const struct item *item)
{
	static const uint32_t boxes[] = { U'☐', U'☑', U'▣' };

	switch (item->type) {
	case ITEM_CHECKBOX:
		return repeated_text(scrap, boxes[item->value], 1);
	case ITEM_RING:
		return item_ring_string(item);
	case ITEM_SLIDER:
	case ITEM_NUMERIC:
		return number_text(scrap, item->value);
	default:
		return item->password ? repeated_text(scrap, item->password, item->string.length)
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

/* The first column is the selector's and the last the arrows'. `ticker` is NULL unless selected. */
static void draw_entry(struct frame *frame, int row, const struct item *item,
		       const struct ticker *ticker)
{
	struct scrap scrap;
	struct text value = value_text(&scrap, item);
	int room = frame->columns - 2, label_length = (int)item->text.length;
	int value_width = MIN((int)value.length, room - 1 - MIN(label_length, SHORTEST_LABEL));
	int label_room =
		item->type == ITEM_MENU ? room - 2 : room - value_width - (value_width > 0);

	if (ticker)
		frame_put(frame, row, 0, U'▶');
	draw_part(frame, (struct strip){ row, 1, label_room }, &item->text, ticker);
	draw_part(frame, (struct strip){ row, 1 + room - value_width, value_width }, &value,
		  ticker);
	if (item->type == ITEM_MENU)
		frame_put(frame, row, 2 + MIN(label_length, label_room), '>');
}

static void draw_list(struct menu *menu, struct frame *frame, struct ticker ticker)
{
	const struct item *item = menu_scroll(menu);

	for (int row = 1; item && row < frame->rows; row++) {
		draw_entry(frame, row, item, item == menu->selected ? &ticker : NULL);
		item = item_neighbour(menu->open, item, 1);
	}
	if (menu->scrolled > 0)
		frame_put(frame, 1, frame->columns - 1, U'↑');
	if (item)
		frame_put(frame, frame->rows - 1, frame->columns - 1, U'↓');
}

static void draw_slider(const struct item *item, struct frame *frame)
{
	struct scrap scrap;
	struct text value = number_text(&scrap, item->value);
	int width = (int)value.length;
	int64_t range = (int64_t)item->maximum - item->minimum;
	int64_t promille = range > 0 ? ((int64_t)item->value - item->minimum) * 1000 / range : 1000;
	struct strip number = { 1, (frame->columns - width) / 2, width };
	struct strip bar = { 2, 0, frame->columns };

	if (frame->rows <= bar.row) {
		number.column = frame->columns - width;
		bar = (struct strip){ 1, 0, number.column - 1 };
	}
	render_text(frame, number, &value, 0);
	render_progress(frame, bar, (int)promille, &item->minimum_text, &item->maximum_text);
}

static void draw_editor(const struct editor *editor, const struct item *item, struct frame *frame)
{
	int at = (int)editor->at, length = (int)editor_length(editor);
	int room = frame->columns - 1;
	int from = MAX(at - room + 1, 0);

	for (int i = from; i < MIN(length, from + room); i++)
		frame_put(frame, 1, 1 + i - from,
			  item->password && i != at ? item->password : editor->text.cells[i]);
	frame->controls.cursor = (struct cursor){ CURSOR_LINE, 1, 1 + at - from };
}

void menu_draw(struct menu *menu, struct frame *frame, nanos now)
{
	const struct item *open = menu->open;
	struct scrap scrap;
	struct text complaint =
		ascii_text(&scrap, open->type >= ITEM_NUMERIC ? menu->editor.complaint : "");
	int complaint_row = frame->rows > 2 ? frame->rows - 1 : 0;

	menu->still_since = MIN(menu->still_since, now);
	struct ticker ticker = ticker_at(menu->still_since, now);

	if (!complaint.length || complaint_row > 0)
		render_title(frame, (struct strip){ 0, 0, frame->columns }, &open->text, ticker);
	draw_part(frame, (struct strip){ complaint_row, 0, frame->columns }, &complaint, &ticker);
	if (open->type == ITEM_MENU)
		draw_list(menu, frame, ticker);
	else if (open->type == ITEM_SLIDER)
		draw_slider(open, frame);
	else
		draw_editor(&menu->editor, open, frame);
}
