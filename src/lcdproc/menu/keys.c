/* What each key does in a menu, at a slider and in an editor. */
#include <string.h>

#include "lcdproc/menu/menu.h"
#include "util/parse.h"

enum menu_key menu_key_named(const char *name)
{
	static const char *const names[MENU_NO_KEY] = {
		[MENU_UP] = "Up",         [MENU_DOWN] = "Down", [MENU_ENTER] = "Enter",
		[MENU_ESCAPE] = "Escape", [MENU_LEFT] = "Left", [MENU_RIGHT] = "Right",
	};
	int key = names_find(NAMES(names), name);

	return key < 0 ? MENU_NO_KEY : (enum menu_key)key;
}

/* Follows a -prev or -next. One that is not set, or whose item is gone, counts as `otherwise`. */
static void follow(struct menu *menu, const char *target, const char *otherwise)
{
	struct item *open = menu->open;

	if (!target)
		target = otherwise;
	if (strcmp(target, "_none_") == 0)
		return;
	if (strcmp(target, "_quit_") == 0)
		menu_go(menu, NULL);
	else if (strcmp(target, "_close_") == 0)
		menu_go(menu, open == menu->main ? NULL : open->parent);
	else if (open->client && item_find(open->client, target))
		menu_go(menu, item_find(open->client, target));
	else
		follow(menu, NULL, otherwise);
}

static void go_back(struct menu *menu)
{
	const struct item *selected = menu->list.selected;
	bool has_own = selected && !item_opens(selected) && selected->previous;

	follow(menu, has_own ? selected->previous : menu->open->previous, "_close_");
}

/* Steps a checkbox or a ring, and leaves other items alone. */
static void cycle(struct item *item, int direction)
{
	if (item->type != ITEM_CHECKBOX && item->type != ITEM_RING)
		return;
	int size = item->type == ITEM_RING ? item_ring_size(item) : item->allow_gray ? 3 : 2;

	item->value = (item->value + direction + size) % size;
	item_report(item, "update");
}

static void press_in_list(struct menu *menu, enum menu_key key)
{
	struct item *item = menu->list.selected;

	if (!item)
		return;
	if (key == MENU_UP || key == MENU_DOWN) {
		list_move(&menu->list, menu->open, key == MENU_DOWN ? 1 : -1);
		list_scroll(&menu->list, menu->open, menu->content->rows);
	} else if (key != MENU_LEFT && item_opens(item)) {
		menu_go(menu, item);
	} else if (key != MENU_ENTER) {
		cycle(item, key == MENU_RIGHT ? 1 : -1);
	} else {
		if (item->type == ITEM_ACTION)
			item_event(item, "select");
		else
			cycle(item, 1);
		follow(menu, item->next, "_none_");
	}
}

static void press_at_slider(struct menu *menu, enum menu_key key)
{
	struct item *item = menu->open;
	bool plus = key == MENU_UP || key == MENU_RIGHT;
	int64_t value = item->value + (plus ? 1 : -1) * (int64_t)item->step;

	if (key == MENU_ENTER) {
		follow(menu, item->next, "_close_");
		return;
	}
	item->value = (int)CLAMP(value, item->minimum, item->maximum);
	item_report(item, plus ? "plus" : "minus");
}

static void press_in_editor(struct menu *menu, enum menu_key key)
{
	struct editor *editor = &menu->editor;
	struct item *item = menu->open;

	editor->error[0] = '\0';
	if (key == MENU_UP || key == MENU_DOWN) {
		editor_turn(editor, item, key == MENU_UP ? 1 : -1);
	} else if (key != MENU_ENTER) {
		editor_move(editor, item, key == MENU_RIGHT ? 1 : -1);
	} else if (!editor_move(editor, item, 1) && editor_confirm(editor, item)) {
		item_report(item, "update");
		editor_start(editor, item);
		follow(menu, item->next, "_close_");
	}
}

static bool press_while_closed(struct menu *menu, enum menu_key key)
{
	if (key != MENU_ESCAPE ||
	    (menu->main == &menu->top && !item_neighbour(&menu->top, NULL, 1)))
		return false;
	menu_go(menu, menu->main);
	return true;
}

bool menu_press(struct menu *menu, enum menu_key key)
{
	if (!menu->open)
		return press_while_closed(menu, key);
	if (key == MENU_NO_KEY)
		return false;
	if (key == MENU_ESCAPE)
		go_back(menu);
	else if (menu->open->type == ITEM_MENU)
		press_in_list(menu, key);
	else if (menu->open->type == ITEM_SLIDER)
		press_at_slider(menu, key);
	else
		press_in_editor(menu, key);
	menu->still_since = NEVER;
	content_changed(menu->content);
	return true;
}
