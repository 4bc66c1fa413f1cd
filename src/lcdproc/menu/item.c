/* The tree of a client's menu items, and their events. */
#include "lcdproc/menu/item.h"

#include <stdio.h>
#include <string.h>

#include "lcdproc/client.h"
#include "lcdproc/server.h"
#include "text/rom.h"

const char *const item_type_names[ITEM_TYPES] = {
	[ITEM_MENU] = "menu",   [ITEM_ACTION] = "action", [ITEM_CHECKBOX] = "checkbox",
	[ITEM_RING] = "ring",   [ITEM_SLIDER] = "slider", [ITEM_NUMERIC] = "numeric",
	[ITEM_ALPHA] = "alpha", [ITEM_IP] = "ip",
};

const char *const checkbox_names[3] = { "off", "on", "gray" };

static bool set_defaults(struct item *item)
{
	struct client *client = item->client;

	item->value = item->type == ITEM_SLIDER ? 25 : 0;
	item->maximum = item->type == ITEM_ALPHA ? 10 : 100;
	item->step = 1;
	item->allow_caps = item->allow_numbers = true;
	if (item->type == ITEM_ALPHA)
		return account_set_text(&client->account, &item->choices,
					server_decode(client->server, "-./"));
	if (item->type == ITEM_IP)
		return account_set_text(&client->account, &item->string,
					server_decode(client->server, "192.168.1.245"));
	return true;
}

struct item *item_add(struct client *client, struct item *parent, const char *id,
		      enum item_type type, const struct text *text)
{
	size_t size = strlen(id) + 1;
	struct item *item = account_alloc(&client->account, sizeof *item + size);

	if (!item)
		return NULL;
	item->client = client;
	item->parent = parent;
	item->type = type;
	TAILQ_INIT(&item->children);
	TAILQ_INSERT_TAIL(&parent->children, item, link);
	index_add(&client->item_index, &item->entry, memcpy(item + 1, id, size));
	if (account_set_text(&client->account, &item->text, text) && set_defaults(item))
		return item;
	item_delete(item);
	return NULL;
}

void item_delete(struct item *item)
{
	struct client *client = item->client;
	struct account *account = &client->account;

	while (!TAILQ_EMPTY(&item->children))
		item_delete(TAILQ_FIRST(&item->children));
	if (item == client->root)
		client->root = NULL;
	TAILQ_REMOVE(&item->parent->children, item, link);
	index_remove(&client->item_index, &item->entry);
	account_set_string(account, &item->previous, NULL);
	account_set_string(account, &item->next, NULL);
	account_free_text(account, &item->text);
	account_free_text(account, &item->string);
	account_free_text(account, &item->choices);
	account_free_text(account, &item->minimum_text);
	account_free_text(account, &item->maximum_text);
	account_free(account, item, sizeof *item + strlen(item->entry.id) + 1);
}

struct item *item_find(const struct client *client, const char *id)
{
	struct index_entry *entry = index_find(&client->item_index, id);

	return entry ? CONTAINER_OF(entry, struct item, entry) : NULL;
}

bool item_is_within(const struct item *item, const struct item *ancestor)
{
	while (item && item != ancestor)
		item = item->parent;
	return item;
}

int item_depth(const struct item *item)
{
	int depth = 0;

	while ((item = item->parent) && item->client)
		depth++;
	return depth;
}

bool item_opens(const struct item *item)
{
	return item->type == ITEM_MENU || item->type >= ITEM_SLIDER;
}

struct item *item_neighbour(const struct item *menu, const struct item *from, int direction)
{
	struct item *item;

	if (direction > 0)
		item = from ? TAILQ_NEXT(from, link) : TAILQ_FIRST(&menu->children);
	else
		item = from ? TAILQ_PREV(from, item_list, link)
			    : TAILQ_LAST(&menu->children, item_list);
	while (item && item->hidden)
		item = direction > 0 ? TAILQ_NEXT(item, link) : TAILQ_PREV(item, item_list, link);
	return item;
}

int item_ring_size(const struct item *ring)
{
	int size = 1;

	for (size_t i = 0; i < ring->choices.length; i++)
		size += ring->choices.cells[i] == '\t';
	return size;
}

struct text item_ring_string(const struct item *ring)
{
	struct text string = { 0 };
	int index = 0;

	for (size_t i = 0; i < ring->choices.length && index <= ring->value; i++) {
		if (ring->choices.cells[i] == '\t')
			index++;
		else if (index == ring->value && string.length++ == 0)
			string.cells = &ring->choices.cells[i];
	}
	return string;
}

static void send_event(const struct item *item, const char *kind, const char *value)
{
	char words[24];

	snprintf(words, sizeof words, "menuevent %s", kind);
	if (item->client)
		client_event(item->client, words, item->entry.id, value);
}

void item_event(const struct item *item, const char *kind)
{
	send_event(item, kind, NULL);
}

static void encode_string(struct buf *out, const struct item *item)
{
	if (item->utf8) {
		text_encode(out, item->string.cells, item->string.length);
		return;
	}
	for (size_t i = 0; i < item->string.length; i++) {
		uint32_t ch = item->string.cells[i];

		if (ch >= ROM_CELL)
			buf_add(out, &(uint8_t){ (uint8_t)(ch - ROM_CELL) }, 1);
		else if (ch > UINT8_MAX)
			buf_add_utf8(out, ch);
		else
			buf_add(out, &(uint8_t){ (uint8_t)ch }, 1);
	}
}

void item_report(const struct item *item, const char *kind)
{
	struct buf value = { 0 };

	if (item->type == ITEM_CHECKBOX)
		buf_puts(&value, checkbox_names[item->value]);
	else if (item->type == ITEM_ALPHA || item->type == ITEM_IP)
		encode_string(&value, item);
	else
		buf_printf(&value, "%d", item->value);
	send_event(item, kind, buf_string(&value));
	buf_free(&value);
}
