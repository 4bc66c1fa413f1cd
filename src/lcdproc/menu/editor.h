/* Edits a number, a text or an address, one character at a time. */
#pragma once

#include "lcdproc/menu/item.h"

/* The item keeps its value until the new one is confirmed. */
struct editor {
	struct text text;
	size_t at;      /* the cursor; it may be just past the text */
	bool ends_here; /* the end mark has been chosen at the cursor */
	char error[32]; /* why the value was not taken, until the next key */
};

/* Starts from the value of a numeric, alpha or ip item. */
void editor_start(struct editor *editor, const struct item *item);

/* Changes the character at the cursor to the next (1) or the previous (-1) one that is allowed. */
void editor_turn(struct editor *editor, const struct item *item, int direction);

/* Moves the cursor right (1) or left (-1). False if it can go no further. */
bool editor_move(struct editor *editor, const struct item *item, int direction);

/* Gives the item the new value. False, with `error` set, if it is not allowed. */
bool editor_confirm(struct editor *editor, struct item *item);

/* The length of the text up to the end mark. */
size_t editor_length(const struct editor *editor);
