/* The editors of numeric, alpha and ip items. */
#include "lcdproc/menu/editor.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lcdproc/client.h"

enum { V4_FIELDS = 4, V4_DIGITS = 3, V6_BYTES = 16 };

static const char decimal_digits[] = "0123456789";
static const char hex_digits[] = "0123456789abcdef";

static void append_ascii(struct text *text, const char *string)
{
	for (; *string; string++)
		text_append(text, &(uint32_t){ (unsigned char)*string }, 1);
}

/* For numbers and addresses: whatever is not ASCII becomes '?'. */
static void copy_ascii(char *to, size_t size, const struct text *text, size_t length)
{
	length = MIN(length, size - 1);
	for (size_t i = 0; i < length; i++)
		to[i] = (char)(text->cells[i] < 0x80 ? text->cells[i] : '?');
	to[length] = '\0';
}

/* Decimal even with leading zeros, and what is missing is 0. */
static void read_v4(const char *address, int fields[V4_FIELDS])
{
	for (int i = 0; i < V4_FIELDS; i++) {
		char *end;
		long field = strtol(address, &end, 10);

		fields[i] = (int)CLAMP(field, 0, 255);
		address = end + (*end == '.');
	}
}

/* Writes an address out in full, so that every digit has a place. */
static void spell_address(struct text *to, const struct text *from, bool v6)
{
	char address[INET6_ADDRSTRLEN], part[8];
	uint8_t bytes[V6_BYTES];
	int fields[V4_FIELDS];

	copy_ascii(address, sizeof address, from, from->length);
	to->length = 0;
	if (v6) {
		if (inet_pton(AF_INET6, address, bytes) != 1)
			memset(bytes, 0, sizeof bytes);
		for (int i = 0; i < V6_BYTES; i += 2) {
			snprintf(part, sizeof part, ":%02x%02x", bytes[i], bytes[i + 1]);
			append_ascii(to, part + (i == 0));
		}
		return;
	}
	read_v4(address, fields);
	for (int i = 0; i < V4_FIELDS; i++) {
		snprintf(part, sizeof part, ".%03d", (uint8_t)fields[i]);
		append_ascii(to, part + (i == 0));
	}
}

void editor_start(struct editor *editor, const struct item *item)
{
	char number[16];

	*editor = (struct editor){ .text = editor->text };
	editor->text.length = 0;
	if (item->type == ITEM_NUMERIC) {
		snprintf(number, sizeof number, "%d", item->value);
		append_ascii(&editor->text, number);
	} else if (item->type == ITEM_IP) {
		spell_address(&editor->text, &item->string, item->v6);
	} else {
		text_copy(&editor->text, &item->string);
	}
}

size_t editor_length(const struct editor *editor)
{
	return editor->ends_here ? editor->at : editor->text.length;
}

static size_t longest(const struct item *item)
{
	if (item->type == ITEM_ALPHA)
		return (size_t)item->maximum;
	int lowest = snprintf(NULL, 0, "%d", item->minimum);
	int highest = snprintf(NULL, 0, "%d", item->maximum);

	return (size_t)MAX(lowest, highest);
}

static int find_cell(const struct text *text, uint32_t cell)
{
	for (size_t i = 0; i < text->length; i++)
		if (text->cells[i] == cell)
			return (int)i;
	return -1;
}

/* The digits that keep an IPv4 field within 255, given those to the left. */
static size_t v4_choices(const struct editor *editor)
{
	size_t place = editor->at % (V4_DIGITS + 1);
	const uint32_t *field = &editor->text.cells[editor->at - place];

	if (place == 0)
		return 3;
	return field[0] == '2' && (place == 1 || field[1] == '5') ? 6 : 10;
}

/*
 * Lists the characters that can be chosen at the cursor, each once. 0 is the mark that ends the
 * value.
 */
static void list_choices(struct text *choices, const struct editor *editor, const struct item *item)
{
	if (item->type == ITEM_IP) {
		append_ascii(choices, hex_digits);
		if (!item->v6)
			choices->length = v4_choices(editor);
		return;
	}
	text_append(choices, &(uint32_t){ 0 }, 1);
	if (editor->at >= longest(item))
		return;
	if (item->type == ITEM_NUMERIC) {
		append_ascii(choices, decimal_digits);
		append_ascii(choices, editor->at == 0 && item->minimum < 0 ? "-" : "");
		return;
	}
	append_ascii(choices, item->allow_caps ? "ABCDEFGHIJKLMNOPQRSTUVWXYZ" : "");
	append_ascii(choices, item->allow_noncaps ? "abcdefghijklmnopqrstuvwxyz" : "");
	append_ascii(choices, item->allow_numbers ? decimal_digits : "");
	for (size_t i = 0; i < item->choices.length; i++)
		if (find_cell(choices, item->choices.cells[i]) < 0)
			text_append(choices, &item->choices.cells[i], 1);
}

void editor_turn(struct editor *editor, const struct item *item, int direction)
{
	struct text *text = &editor->text, choices = { 0 };

	list_choices(&choices, editor, item);
	int size = (int)choices.length;
	int now = editor->at < editor_length(editor) ? find_cell(&choices, text->cells[editor->at])
						     : 0;
	uint32_t cell = choices.cells[(MAX(now, 0) + direction + size) % size];

	text_free(&choices);
	editor->ends_here = cell == 0;
	if (cell && editor->at == text->length)
		text_append(text, &cell, 1);
	else if (cell)
		text->cells[editor->at] = cell;
	if (item->type == ITEM_IP)
		spell_address(text, text, item->v6); /* brings a field of 299 down to 255 */
}

/* Drops the text after the end mark. */
static void cut(struct editor *editor)
{
	editor->text.length = editor_length(editor);
	editor->ends_here = false;
}

bool editor_move(struct editor *editor, const struct item *item, int direction)
{
	size_t last = editor_length(editor) - (item->type == ITEM_IP);

	if (editor->at == (direction > 0 ? last : 0))
		return false;
	cut(editor);
	do
		editor->at = direction > 0 ? editor->at + 1 : editor->at - 1;
	while (item->type == ITEM_IP && !strchr(hex_digits, (int)editor->text.cells[editor->at]));
	return true;
}

static bool confirm_number(struct editor *editor, struct item *item)
{
	char digits[16], *end;

	copy_ascii(digits, sizeof digits, &editor->text, editor->text.length);
	long long number = strtoll(digits, &end, 10);

	if (end == digits || *end || number < item->minimum || number > item->maximum) {
		snprintf(editor->error, sizeof editor->error, "Use %d to %d", item->minimum,
			 item->maximum);
		editor->at = 0;
		return false;
	}
	item->value = (int)number;
	return true;
}

static bool store_string(struct editor *editor, struct item *item, const struct text *string)
{
	if (account_set_text(&item->client->account, &item->string, string))
		return true;
	copy_string(editor->error, sizeof editor->error, "Out of memory");
	return false;
}

static bool confirm_address(struct editor *editor, struct item *item)
{
	char address[INET6_ADDRSTRLEN];
	uint8_t bytes[V6_BYTES];
	int fields[V4_FIELDS];
	struct text shortened = { 0 };

	copy_ascii(address, sizeof address, &editor->text, editor->text.length);
	if (item->v6) {
		inet_pton(AF_INET6, address, bytes);
	} else {
		read_v4(address, fields);
		for (int i = 0; i < V4_FIELDS; i++)
			bytes[i] = (uint8_t)fields[i];
	}
	inet_ntop(item->v6 ? AF_INET6 : AF_INET, bytes, address, sizeof address);
	append_ascii(&shortened, address);
	bool stored = store_string(editor, item, &shortened);

	text_free(&shortened);
	return stored;
}

bool editor_confirm(struct editor *editor, struct item *item)
{
	cut(editor);
	if (item->type == ITEM_NUMERIC)
		return confirm_number(editor, item);
	if (item->type == ITEM_IP)
		return confirm_address(editor, item);
	if ((int)editor->text.length < item->minimum) {
		snprintf(editor->error, sizeof editor->error, "At least %d long", item->minimum);
		return false;
	}
	return store_string(editor, item, &editor->text);
}
