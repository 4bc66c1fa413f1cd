/* Keeps key reservations, both in their owner's set and in the server's index. */
#include "lcdproc/keys.h"

#include <string.h>

#include "lcdproc/client.h"
#include "lcdproc/server.h"

struct key *keys_find(const struct key_set *set, const char *name)
{
	struct index_entry *entry = index_find(&set->index, name);

	return entry ? CONTAINER_OF(entry, struct key, in_set) : NULL;
}

const struct key *keys_find_reservation(const struct lcdproc *server, const char *name)
{
	struct index_entry *entry = index_find(&server->keys, name);

	return entry ? CONTAINER_OF(entry, struct key, in_server) : NULL;
}

bool keys_add(struct key_set *set, struct client *client, const char *name, enum key_scope scope)
{
	size_t size = strlen(name) + 1;

	if (keys_find(set, name))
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
	key->scope = scope;
	LIST_INSERT_HEAD(&set->list, key, link);
	index_add(&set->index, &key->in_set, key->name);
	if (scope != KEY_FOR_SCREEN)
		index_add(&client->server->keys, &key->in_server, key->name);
	return true;
}

void keys_remove(struct key_set *set, struct client *client, struct key *key)
{
	if (key->scope != KEY_FOR_SCREEN)
		index_remove(&client->server->keys, &key->in_server);
	index_remove(&set->index, &key->in_set);
	LIST_REMOVE(key, link);
	account_free(&client->account, key, sizeof *key + strlen(key->name) + 1);
}

void keys_clear(struct key_set *set, struct client *client)
{
	while (!LIST_EMPTY(&set->list))
		keys_remove(set, client, LIST_FIRST(&set->list));
}
