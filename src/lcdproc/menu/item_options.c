/* The table of options for menu_add_item and menu_set_item. */
#include "lcdproc/menu/item_options.h"

#include <string.h>

#include "lcdproc/client.h"
#include "lcdproc/server.h"
#include "lcdproc/words.h"

/* Each setter is given the field of the item that its row names. */
typedef void setter(struct item *item, void *field, char *value);

static void store_text(struct item *item, struct text *field, const struct text *text)
{
	if (!account_set_text(&item->client->account, field, text))
		reply_no_room(item->client);
}

static void set_text(struct item *item, void *field, char *value)
{
	store_text(item, field, server_decode(item->client->server, value));
}

/* Text that can come back to the client in an event. */
static void set_characters(struct item *item, void *field, char *value)
{
	struct text *text = server_decode(item->client->server, value);

	item->utf8 |= text->length < strlen(value);
	text->length = MIN(text->length, MAX_ALPHA_LENGTH);
	store_text(item, field, text);
}

static void set_strings(struct item *item, void *field, char *value)
{
	struct lcdproc *server = item->client->server;

	server->joined.length = 0;
	while (value) {
		const struct text *string = server_decode(server, strsep(&value, "\t"));

		text_append(&server->joined, string->cells, string->length);
		if (value)
			text_append(&server->joined, &(uint32_t){ '\t' }, 1);
	}
	store_text(item, field, &server->joined);
	item->value %= item_ring_size(item);
}

static void set_password(struct item *item, void *field, char *value)
{
	const struct text *text = server_decode(item->client->server, value);

	*(uint32_t *)field = text->length ? text->cells[0] : 0;
}

static void set_boolean(struct item *item, void *field, char *value)
{
	if (strcmp(value, "true") == 0 || strcmp(value, "false") == 0)
		*(bool *)field = value[0] == 't';
	else
		reply_error(item->client, "the value must be true or false");
}

static void set_checkbox(struct item *item, void *field, char *value)
{
	int choice = word_choice(value, NAMES(checkbox_names));

	if (choice >= 0)
		*(int *)field = choice;
	else
		reply_error(item->client, "the value must be off, on or gray");
}

static void set_integer(struct item *item, void *field, char *value)
{
	if (!word_integer(value, field))
		reply_error(item->client, "the value must be an integer");
}

static void set_ring_index(struct item *item, void *field, char *value)
{
	int size = item_ring_size(item);

	set_integer(item, field, value);
	item->value = (item->value % size + size) % size;
}

static void set_longest(struct item *item, void *field, char *value)
{
	int length;

	if (word_integer(value, &length) && length >= 0 && length <= MAX_ALPHA_LENGTH)
		*(int *)field = length;
	else
		reply_error(item->client, "-maxlength must be 0 to %d", MAX_ALPHA_LENGTH);
}

void item_set_link(struct item *item, char **link, const char *target)
{
	static const char *const special[] = { "_close_", "_quit_", "_none_" };
	struct client *client = item->client;

	if (link == &item->next && item->type == ITEM_MENU)
		reply_error(client, "a menu cannot have -next");
	else if (word_choice(target, NAMES(special)) < 0 && !item_find(client, target))
		reply_error(client, "use the id of an item, _close_, _quit_ or _none_");
	else if (!account_set_string(&client->account, link, target))
		reply_no_room(client);
}

static void set_link(struct item *item, void *field, char *value)
{
	item_set_link(item, field, value);
}

static const struct result {
	const char *name, *target;
} results[] = { { "none", "_none_" }, { "close", "_close_" }, { "quit", "_quit_" } };

static void set_result(struct item *item, void *field, char *value)
{
	item_set_link(item, field, results[word_choice(value, NAMES(results))].target);
}

#define ANY_TYPE ITEM_TYPES
#define FIELD(name) offsetof(struct item, name)

static const struct option {
	const char *name;
	enum item_type type;
	setter *set;
	size_t field;
} options[] = {
	{ "-text", ANY_TYPE, set_text, FIELD(text) },
	{ "-is_hidden", ANY_TYPE, set_boolean, FIELD(hidden) },
	{ "-prev", ANY_TYPE, set_link, FIELD(previous) },
	{ "-next", ANY_TYPE, set_link, FIELD(next) },
	{ "-menu_result", ITEM_ACTION, set_result, FIELD(next) },
	{ "-value", ITEM_CHECKBOX, set_checkbox, FIELD(value) },
	{ "-allow_gray", ITEM_CHECKBOX, set_boolean, FIELD(allow_gray) },
	{ "-value", ITEM_RING, set_ring_index, FIELD(value) },
	{ "-strings", ITEM_RING, set_strings, FIELD(choices) },
	{ "-value", ITEM_SLIDER, set_integer, FIELD(value) },
	{ "-minvalue", ITEM_SLIDER, set_integer, FIELD(minimum) },
	{ "-maxvalue", ITEM_SLIDER, set_integer, FIELD(maximum) },
	{ "-stepsize", ITEM_SLIDER, set_integer, FIELD(step) },
	{ "-mintext", ITEM_SLIDER, set_text, FIELD(minimum_text) },
	{ "-maxtext", ITEM_SLIDER, set_text, FIELD(maximum_text) },
	{ "-value", ITEM_NUMERIC, set_integer, FIELD(value) },
	{ "-minvalue", ITEM_NUMERIC, set_integer, FIELD(minimum) },
	{ "-maxvalue", ITEM_NUMERIC, set_integer, FIELD(maximum) },
	{ "-value", ITEM_ALPHA, set_characters, FIELD(string) },
	{ "-minlength", ITEM_ALPHA, set_integer, FIELD(minimum) },
	{ "-maxlength", ITEM_ALPHA, set_longest, FIELD(maximum) },
	{ "-password_char", ITEM_ALPHA, set_password, FIELD(password) },
	{ "-allow_caps", ITEM_ALPHA, set_boolean, FIELD(allow_caps) },
	{ "-allow_noncaps", ITEM_ALPHA, set_boolean, FIELD(allow_noncaps) },
	{ "-allow_numbers", ITEM_ALPHA, set_boolean, FIELD(allow_numbers) },
	{ "-allowed_extra", ITEM_ALPHA, set_characters, FIELD(choices) },
	{ "-value", ITEM_IP, set_characters, FIELD(string) },
	{ "-v6", ITEM_IP, set_boolean, FIELD(v6) },
};

static const struct option *find_option(const struct item *item, const char *name)
{
	for (const struct option *option = options; option < options + LENGTH(options); option++)
		if ((option->type == ANY_TYPE || option->type == item->type) &&
		    strcmp(option->name, name) == 0)
			return option;
	return NULL;
}

void item_set_options(struct item *item, int count, char **words)
{
	struct client *client = item->client;

	/* A word that is refused here leaves the next one to be read as an option, as in LCDd. */
	for (int i = 0; i < count; i++) {
		const struct option *option = find_option(item, words[i]);

		if (!option)
			reply_error(client, "not an option of this %s",
				    item_type_names[item->type]);
		else if (i + 1 == count)
			reply_error(client, "%s needs a value", option->name);
		else if (option->set == set_result && word_choice(words[i + 1], NAMES(results)) < 0)
			reply_error(client, "-menu_result must be none, close or quit");
		else
			option->set(item, (char *)item + option->field, words[++i]);
	}
	/* The limits are applied last, so that -value may come before the options that set them. */
	if (item->type == ITEM_SLIDER)
		item->value = CLAMP(item->value, item->minimum, item->maximum);
	if (item->type == ITEM_ALPHA)
		item->string.length = MIN(item->string.length, (size_t)item->maximum);
}
