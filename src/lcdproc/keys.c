#include "lcdproc/keys.h"

#include <string.h>

#include "lcdproc/commands.h"
#include "lcdproc/screen.h"
#include "lcdproc/server.h"

enum hold { HOLD_SHARED, HOLD_EXCLUSIVE, HOLD_FOR_SCREEN };

struct key {
	struct index_entry in_set;
	struct index_entry in_server; /* unless it is held for a screen */
	LIST_ENTRY(key) link;
	struct client *client;
	enum hold hold;
	char name[];
};

static struct key *find_key(const struct key_set *set, const char *name)
{
	struct index_entry *entry = index_find(&set->index, name);

	return entry ? CONTAINER_OF(entry, struct key, in_set) : NULL;
}

/* Any client's reservation. If it is exclusive there is no other. */
static const struct key *find_reservation(const struct lcdproc *server, const char *name)
{
	struct index_entry *entry = index_find(&server->keys, name);

	return entry ? CONTAINER_OF(entry, struct key, in_server) : NULL;
}

/* False after a `huh?`. */
static bool add_key(struct key_set *set, struct client *client, const char *name, enum hold hold)
{
	size_t size = strlen(name) + 1;

	if (find_key(set, name))
		return true;
	if (!client_check_id(client, name))
		return false;
	if (set->index.count >= MAX_KEYS) {
		reply_error(client, "the limit is %d keys", MAX_KEYS);
		return false;
	}
	struct key *key = account_alloc(&client->account, sizeof *key + size);

	if (!key) {
		reply_no_room(client);
		return false;
	}
	memcpy(key->name, name, size);
	key->client = client;
	key->hold = hold;
	LIST_INSERT_HEAD(&set->list, key, link);
	index_add(&set->index, &key->in_set, key->name);
	if (hold != HOLD_FOR_SCREEN)
		index_add(&client->server->keys, &key->in_server, key->name);
	return true;
}

static void remove_key(struct key_set *set, struct client *client, struct key *key)
{
	if (key->hold != HOLD_FOR_SCREEN)
		index_remove(&client->server->keys, &key->in_server);
	index_remove(&set->index, &key->in_set);
	LIST_REMOVE(key, link);
	account_free(&client->account, key, sizeof *key + strlen(key->name) + 1);
}

void keys_clear(struct key_set *set, struct client *client)
{
	while (!LIST_EMPTY(&set->list))
		remove_key(set, client, LIST_FIRST(&set->list));
}

void command_client_add_key(struct client *client, int count, char **words)
{
	bool has_option = words[1][0] == '-';
	enum hold hold = strcmp(words[1], "-exclusively") == 0 ? HOLD_EXCLUSIVE : HOLD_SHARED;

	if (has_option && hold == HOLD_SHARED && strcmp(words[1], "-shared") != 0)
		reply_error(client, "unknown option; use -shared or -exclusively");
	for (int i = 1 + has_option; i < count; i++) {
		const struct key *held = find_reservation(client->server, words[i]);

		if (held && (held->hold == HOLD_EXCLUSIVE || hold == HOLD_EXCLUSIVE))
			reply_error(client, "key %d of this line is already held", i - has_option);
		else
			add_key(&client->keys, client, words[i], hold);
	}
	reply_success(client);
}

void command_client_del_key(struct client *client, int count, char **words)
{
	for (int i = 1; i < count; i++) {
		struct key *key = find_key(&client->keys, words[i]);

		if (key)
			remove_key(&client->keys, client, key);
	}
	reply_success(client);
}

void command_key_add(struct client *client, int count, char **words)
{
	struct client_screen *screen = command_find_screen(client, words[1]);

	if (!screen)
		return;
	for (int i = 2; i < count; i++)
		if (!add_key(&screen->keys, client, words[i], HOLD_FOR_SCREEN))
			return;
	reply_success(client);
}

void command_key_del(struct client *client, int count, char **words)
{
	struct client_screen *screen = command_find_screen(client, words[1]);

	for (int i = 2; screen && i < count; i++) {
		struct key *key = find_key(&screen->keys, words[i]);

		if (key) {
			remove_key(&screen->keys, client, key);
			reply_success(client);
		} else {
			reply_error(client, "the screen does not have that key");
		}
	}
}

/* `showing` may be NULL. */
static bool send_to_holder(struct lcdproc *server, const struct client_screen *showing,
			   const char *name)
{
	const struct key *key = find_reservation(server, name);

	if (showing && find_key(&showing->keys, name)) {
		client_event(showing->client, "key", name, showing->id);
		return true;
	}
	if (key && key->hold == HOLD_SHARED)
		key = showing ? find_key(&showing->client->keys, name) : NULL;
	if (key)
		client_event(key->client, "key", name, NULL);
	return key;
}

bool lcdproc_key(struct lcdproc *server, const char *name)
{
	struct menu *menu = &server->menu;
	enum menu_key key = menu_key_named(name);

	/* The key is meant for what the last commands put up, even if that is not drawn yet. */
	scheduler_update(&server->content->scheduler, clock_now());
	if (content_has_alert(server->content))
		return send_to_holder(server, NULL, name);
	/* No client may leave the user in a menu without the four keys that work it. */
	if (menu->open && key <= MENU_ESCAPE)
		return menu_press(menu, key);
	return send_to_holder(server, screen_showing(server), name) || menu_press(menu, key);
}
