/* menu_add_item, menu_set_item, menu_del_item, menu_goto and menu_set_main. */
#include <string.h>

#include "lcdproc/commands.h"
#include "lcdproc/menu/item_options.h"
#include "lcdproc/server.h"

static const char root_id[] = "_client_menu_";

/* If there is no such item, sends a `huh?` and returns NULL. */
static struct item *find_item(struct client *client, const char *id)
{
	struct item *item = item_find(client, id);

	if (!item)
		reply_error(client, "no such menu item; menu_add_item makes one");
	return item;
}

/* The same where "" stands for the client's root. */
static struct item *find_menu(struct client *client, const char *id)
{
	return find_item(client, *id ? id : root_id);
}

/* Whether an item may be added under the parent, which is NULL for a root yet to be made. */
static bool check_new_item(struct client *client, const struct item *parent, const char *id,
			   int type)
{
	if (!client->named)
		reply_error(client, "a menu needs a name; send client_set -name first");
	else if (type < 0)
		reply_error(client,
			    "use menu, action, checkbox, ring, slider, numeric, alpha or ip");
	else if (item_find(client, id) || strcmp(id, root_id) == 0)
		reply_error(client, "there is already a menu item with that id");
	else if (parent && parent->type != ITEM_MENU)
		reply_error(client, "items can only be added to an item of type menu");
	else if (parent && item_depth(parent) >= MAX_MENU_DEPTH)
		reply_error(client, "the limit is %d menus deep", MAX_MENU_DEPTH);
	else if (client->item_index.count > MAX_ITEMS) /* the root is one of them */
		reply_error(client, "the limit is %d menu items for a client", MAX_ITEMS);
	else
		return client_check_id(client, id);
	return false;
}

/* Makes the client's root too if there is no parent. NULL if there is no room. */
static struct item *add_item(struct client *client, struct item *parent, const char *id, int type,
			     const char *text)
{
	struct menu *menu = &client->server->menu;

	if (parent)
		return item_add(client, parent, id, type, server_decode(client->server, text));
	client->root = item_add(client, &menu->top, root_id, ITEM_MENU, &client->name);
	if (!client->root)
		return NULL;
	struct item *item = add_item(client, client->root, id, type, text);

	if (item)
		menu_item_changed(menu, client->root);
	else
		item_delete(client->root);
	return item;
}

void command_menu_add_item(struct client *client, int count, char **words)
{
	bool in_root = !words[1][0] || strcmp(words[1], root_id) == 0;
	struct item *parent = in_root ? client->root : find_item(client, words[1]);
	int type = word_choice(words[3], NAMES(item_type_names));
	bool has_text = count > 4 && words[4][0] != '-';

	if ((!in_root && !parent) || !check_new_item(client, parent, words[2], type))
		return;
	struct item *item = add_item(client, parent, words[2], type, has_text ? words[4] : "");

	if (!item) {
		reply_no_room(client);
		return;
	}
	item_set_options(item, count - 4 - has_text, words + 4 + has_text);
	menu_item_changed(&client->server->menu, item);
	reply_success(client);
}

/* The parent has to exist, but ids are found from anywhere in the tree. */
static struct item *find_under(struct client *client, const char *parent, const char *id)
{
	return find_menu(client, parent) ? find_item(client, id) : NULL;
}

void command_menu_set_item(struct client *client, int count, char **words)
{
	struct item *item = find_under(client, words[1], words[2]);

	if (!item)
		return;
	item_set_options(item, count - 3, words + 3);
	menu_item_changed(&client->server->menu, item);
	reply_success(client);
}

void command_menu_del_item(struct client *client, int count, char **words)
{
	struct item *item = find_under(client, count > 2 ? words[1] : "", words[count - 1]);

	if (!item)
		return;
	menu_delete_item(&client->server->menu, item);
	reply_success(client);
}

void command_menu_goto(struct client *client, int count, char **words)
{
	struct menu *menu = &client->server->menu;

	if (strcmp(words[1], "_quit_") == 0) {
		/* A client may not close another client's menu. */
		if (menu->open && (!menu->open->client || menu->open->client == client))
			menu_go(menu, NULL);
		reply_success(client);
		return;
	}
	struct item *item = find_menu(client, words[1]);

	if (!item)
		return;
	if (!item_opens(item)) {
		reply_error(client, "this %s cannot be opened; go to its menu",
			    item_type_names[item->type]);
		return;
	}
	if (count > 2)
		item_set_link(item, &item->previous, words[2]);
	menu_go(menu, item);
	reply_success(client);
}

void command_menu_set_main(struct client *client, UNUSED int count, char **words)
{
	struct menu *menu = &client->server->menu;
	bool to_top = strcmp(words[1], "_main_") == 0 || (!words[1][0] && !client->root);
	struct item *item = to_top ? &menu->top : find_menu(client, words[1]);

	if (!item)
		return;
	menu->main = item;
	reply_success(client);
}
