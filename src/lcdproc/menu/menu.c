/* Opening and closing the menu, and keeping it right while clients change their items. */
#include "lcdproc/menu/menu.h"

#include "lcdproc/client.h"
#include "lcdproc/menu/draw.h"

static void render(struct screen *screen, struct frame *frame, struct moment at)
{
	struct menu *menu = CONTAINER_OF(screen, struct menu, screen);

	menu->still_since = MIN(menu->still_since, at.now);
	struct ticker ticker = ticker_at(menu->still_since, at.now);

	if (menu->open->type == ITEM_MENU)
		draw_list(frame, menu->open, &menu->list, ticker);
	else if (menu->open->type == ITEM_SLIDER)
		draw_slider(frame, menu->open, ticker);
	else
		draw_editor(frame, menu->open, &menu->editor, ticker);
}

static const struct screen_ops ops = { .render = render };

void menu_init(struct menu *menu, struct content *content)
{
	static const char title[] = "Menu";

	*menu = (struct menu){ .content = content, .main = &menu->top };
	menu->top.entry.id = "_main_";
	TAILQ_INIT(&menu->top.children);
	text_decode(&menu->top.text, title, sizeof title - 1);
}

void menu_destroy(struct menu *menu)
{
	text_free(&menu->top.text);
	text_free(&menu->editor.text);
}

/* Brings the selector, and if asked the editor, up to date with the open item. */
static void refresh(struct menu *menu, bool restart_editor)
{
	list_fix_selection(&menu->list, menu->open);
	if (restart_editor && menu->open->type >= ITEM_NUMERIC)
		editor_start(&menu->editor, menu->open);
	content_changed(menu->content);
}

static void open_item(struct menu *menu, struct item *item)
{
	struct scheduler *scheduler = &menu->content->scheduler;
	struct item *left = menu->open;

	if (!left) {
		menu->screen =
			(struct screen){ .ops = &ops, .kind = "menu", .priority = PRIORITY_MENU };
		scheduler_add(scheduler, &menu->screen);
	} else {
		item_event(left, "leave");
	}
	item_event(item, "enter");
	menu->screen.name = item->entry.id;
	menu->open = item;
	menu->list = (struct list){ .selected = left && left->parent == item ? left : NULL };
	menu->still_since = NEVER;
	refresh(menu, true);
}

static void close_menu(struct menu *menu)
{
	if (!menu->open)
		return;
	item_event(menu->open, "leave");
	menu->open = menu->list.selected = NULL;
	scheduler_remove(&menu->content->scheduler, &menu->screen);
	content_changed(menu->content);
}

void menu_go(struct menu *menu, struct item *item)
{
	if (!item) {
		close_menu(menu);
	} else if (item_opens(item)) {
		open_item(menu, item);
	} else {
		if (menu->open != item->parent)
			open_item(menu, item->parent);
		menu->list.selected = item;
		refresh(menu, false);
	}
}

void menu_item_changed(struct menu *menu, struct item *item)
{
	if (menu->open && (item == menu->open || item->parent == menu->open))
		refresh(menu, true);
}

void menu_delete_item(struct menu *menu, struct item *item)
{
	struct item *parent = item->parent;

	if (item_is_within(menu->main, item))
		menu->main = &menu->top;
	if (item_is_within(menu->open, item))
		open_item(menu, parent);
	/* Hiding it first moves the selector off it. */
	item->hidden = true;
	menu_item_changed(menu, item);
	item_delete(item);
	if (!TAILQ_EMPTY(&parent->children))
		return;
	if (parent == &menu->top)
		close_menu(menu);
	else if (parent->parent == &menu->top)
		menu_delete_item(menu, parent);
}

void menu_forget_client(struct menu *menu, struct client *client)
{
	if (menu->open && menu->open->client == client)
		close_menu(menu);
	if (client->root)
		menu_delete_item(menu, client->root);
}
