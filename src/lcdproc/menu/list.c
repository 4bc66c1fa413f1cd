/* Moves the selector of a menu, and scrolls to keep it in view. */
#include "lcdproc/menu/list.h"

int list_first_row(int display_rows)
{
	return display_rows > 1;
}

void list_fix_selection(struct list *list, const struct item *menu)
{
	if (!list->selected || list->selected->hidden)
		list->selected = item_neighbour(menu, list->selected, 1);
	if (!list->selected)
		list->selected = item_neighbour(menu, NULL, -1);
}

void list_move(struct list *list, const struct item *menu, int direction)
{
	struct item *next = item_neighbour(menu, list->selected, direction);

	list->selected = next ? next : item_neighbour(menu, NULL, direction);
}

const struct item *list_scroll(struct list *list, const struct item *menu, int display_rows)
{
	const struct item *item = NULL;
	int rows = display_rows - list_first_row(display_rows), count = 0, selected = 0;

	for (; (item = item_neighbour(menu, item, 1)); count++)
		if (item == list->selected)
			selected = count;
	list->scrolled = CLAMP(list->scrolled, selected - rows + 1, selected);
	list->scrolled = MAX(MIN(list->scrolled, count - rows), 0);
	for (int i = 0; i <= list->scrolled; i++)
		item = item_neighbour(menu, item, 1);
	return item;
}
