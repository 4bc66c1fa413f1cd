/* The items of clients' menus: one tree for each client, its root an entry of the top menu. */
#pragma once

#include <sys/queue.h>

#include "lcdproc/index.h"
#include "text/text.h"

enum {
	MAX_ITEMS = 4096, /* for a client */
	MAX_MENU_DEPTH = 32,
	MAX_ALPHA_LENGTH = 1000,
};

enum item_type {
	ITEM_MENU,
	/* These are operated directly in their menu's list. */
	ITEM_ACTION,
	ITEM_CHECKBOX,
	ITEM_RING,
	/* These open an editor. */
	ITEM_SLIDER,
	ITEM_NUMERIC,
	ITEM_ALPHA,
	ITEM_IP,
	ITEM_TYPES,
};

extern const char *const item_type_names[ITEM_TYPES];
extern const char *const checkbox_names[3];

struct client;

struct item {
	struct index_entry entry; /* has its id */
	TAILQ_ENTRY(item) link;
	TAILQ_HEAD(item_list, item) children;
	struct item *parent;   /* NULL for the top menu */
	struct client *client; /* likewise */
	enum item_type type;
	struct text text;
	char *previous, *next;             /* an id, _close_, _quit_, _none_ or NULL */
	int value, minimum, maximum, step; /* an alpha's limits are on its length */
	struct text string;                /* the value of an alpha or an ip */
	/* A ring's strings with tabs between them, or an alpha's extra characters. */
	struct text choices;
	struct text minimum_text, maximum_text;
	uint32_t password; /* shown in place of each character, or 0 */
	bool hidden, allow_gray, allow_caps, allow_noncaps, allow_numbers, v6;
	bool utf8; /* the client wrote its characters in UTF-8, so they go back that way */
};

/* With the protocol's defaults. NULL if the client's account has no room. The id must be new. */
struct item *item_add(struct client *client, struct item *parent, const char *id,
		      enum item_type type, const struct text *text);

/* Deletes its children too. See menu_delete_item(), which also updates an open menu. */
void item_delete(struct item *item);

/* NULL if there is none. */
struct item *item_find(const struct client *client, const char *id);

/* Whether the item is `ancestor`, or somewhere below it. The item may be NULL. */
bool item_is_within(const struct item *item, const struct item *ancestor);

/* How many menus it is in, the top menu not counted. */
int item_depth(const struct item *item);

/* Whether it is a menu or has an editor. */
bool item_opens(const struct item *item);

/* The next (1) or previous (-1) visible entry, if any; from NULL, the first or the last. */
struct item *item_neighbour(const struct item *menu, const struct item *from, int direction);

int item_ring_size(const struct item *ring);

/* The string that a ring is set to, borrowed from it. */
struct text item_ring_string(const struct item *ring);

/* Tells its client "menuevent KIND ID". */
void item_event(const struct item *item, const char *kind);

/* The same with the item's value at the end. */
void item_report(const struct item *item, const char *kind);
