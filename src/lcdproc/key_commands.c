/* client_add_key, client_del_key, key_add and key_del. */
#include <string.h>

#include "lcdproc/commands.h"
#include "lcdproc/screen.h"

void command_client_add_key(struct client *client, int count, char **words)
{
	bool has_option = words[1][0] == '-';
	enum key_scope scope = strcmp(words[1], "-exclusively") == 0 ? KEY_EXCLUSIVE : KEY_SHARED;

	if (has_option && scope == KEY_SHARED && strcmp(words[1], "-shared") != 0)
		reply_error(client, "unknown option; use -shared or -exclusively");
	for (int i = 1 + has_option; i < count; i++) {
		const struct key *held = keys_find_reservation(client->server, words[i]);

		if (held && (held->scope == KEY_EXCLUSIVE || scope == KEY_EXCLUSIVE))
			reply_error(client, "key %d of this line is already held", i - has_option);
		else
			keys_add(&client->keys, client, words[i], scope);
	}
	reply_success(client);
}

void command_client_del_key(struct client *client, int count, char **words)
{
	for (int i = 1; i < count; i++) {
		struct key *key = keys_find(&client->keys, words[i]);

		if (key)
			keys_remove(&client->keys, client, key);
	}
	reply_success(client);
}

void command_key_add(struct client *client, int count, char **words)
{
	struct client_screen *screen = command_find_screen(client, words[1]);

	if (!screen)
		return;
	for (int i = 2; i < count; i++)
		if (!keys_add(&screen->keys, client, words[i], KEY_FOR_SCREEN))
			return;
	reply_success(client);
}

void command_key_del(struct client *client, int count, char **words)
{
	struct client_screen *screen = command_find_screen(client, words[1]);

	for (int i = 2; screen && i < count; i++) {
		struct key *key = keys_find(&screen->keys, words[i]);

		if (key) {
			keys_remove(&screen->keys, client, key);
			reply_success(client);
		} else {
			reply_error(client, "the screen does not have that key");
		}
	}
}
