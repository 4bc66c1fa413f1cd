/* Keys that clients and screens have asked for. keys.c also decides who gets a press. */
#pragma once

#include <sys/queue.h>

#include "lcdproc/index.h"

enum { MAX_KEYS = 256 }; /* for a client, and for a screen */

struct client;

/* All zeros is an empty set. */
struct key_set {
	LIST_HEAD(, key) list;
	struct index index;
};

/* Gives up the keys of a client or of one of its screens. */
void keys_clear(struct key_set *set, struct client *client);
