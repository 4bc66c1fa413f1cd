/* The keys that clients and screens have reserved. */
#pragma once

#include <sys/queue.h>

#include "lcdproc/index.h"

enum { MAX_KEYS = 256 }; /* for a client, and for a screen */

struct client;
struct lcdproc;

enum key_scope { KEY_SHARED, KEY_EXCLUSIVE, KEY_FOR_SCREEN };

struct key {
	struct index_entry in_set;
	struct index_entry in_server; /* unless it is reserved for a screen */
	LIST_ENTRY(key) link;
	struct client *client;
	enum key_scope scope;
	char name[];
};

/* All zeros is an empty set. */
struct key_set {
	LIST_HEAD(, key) list;
	struct index index;
};

/* Adds to the keys of a client or of one of its screens. False after a `huh?`. */
bool keys_add(struct key_set *set, struct client *client, const char *name, enum key_scope scope);
void keys_remove(struct key_set *set, struct client *client, struct key *key);
void keys_clear(struct key_set *set, struct client *client);

/* NULL if the set lacks it. */
struct key *keys_find(const struct key_set *set, const char *name);

/* Some client's reservation of the key, or NULL. If it is exclusive there is no other. */
const struct key *keys_find_reservation(const struct lcdproc *server, const char *name);
