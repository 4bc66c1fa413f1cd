/* The one menu on the display: which item is open, and what the keys do to it. */
#pragma once

#include "content/content.h"
#include "lcdproc/menu/editor.h"
#include "lcdproc/menu/list.h"

/* The first four keys are enough to operate every menu. */
enum menu_key { MENU_UP, MENU_DOWN, MENU_ENTER, MENU_ESCAPE, MENU_LEFT, MENU_RIGHT, MENU_NO_KEY };

struct menu {
	struct screen screen; /* in the scheduler while an item is open */
	struct content *content;
	struct item top;   /* lists the clients' menus */
	struct item *main; /* what Escape opens */
	struct item *open; /* a menu or an editor's item; NULL while closed */
	struct list list;
	struct editor editor;
	nanos still_since; /* when long text began to scroll; NEVER to start at the next frame */
};

void menu_init(struct menu *menu, struct content *content);

/* The clients must be gone. */
void menu_destroy(struct menu *menu);

/* Opens the item, or selects it in its menu if it cannot be opened. NULL closes the menu. */
void menu_go(struct menu *menu, struct item *item);

/* To be called when an item has been added or changed. */
void menu_item_changed(struct menu *menu, struct item *item);

/*
 * If the item or one below it is open, its parent opens. A client's root is deleted with its last
 * item.
 */
void menu_delete_item(struct menu *menu, struct item *item);

/* Deletes the client's items, and closes the menu if one of them is open. */
void menu_forget_client(struct menu *menu, struct client *client);

enum menu_key menu_key_named(const char *name);

/* False if the key does nothing in the menu's present state. */
bool menu_press(struct menu *menu, enum menu_key key);
