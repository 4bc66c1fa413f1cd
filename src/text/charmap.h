/* A small sorted index from characters to numbers, for tables that are laid out for the reader. */
#pragma once

#include "util/base.h"

enum { CHARMAP_VALUE_BITS = 11 };

/* All zeros is an empty one. It lasts as long as the process. */
struct charmap {
	uint32_t *entries;
	size_t count;
};

/* Does nothing if the character is there already: the first value wins. */
void charmap_add(struct charmap *map, uint32_t ch, unsigned value);

/* Gives each missing look-alike of a character in the map that character's value. */
void charmap_add_lookalikes(struct charmap *map);

/* The character's value, or -1. */
int charmap_get(const struct charmap *map, uint32_t ch);
