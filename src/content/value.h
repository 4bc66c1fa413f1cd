/* The table of named values, which templates show. value_change.h is how commands change them. */
#pragma once

#include "content/store.h"
#include "text/text.h"
#include "util/error.h"

struct value {
	uint64_t serial;
	char name[NAME_SIZE];
	struct text text; /* empty if it is not set, and exists only to keep its ttl */
	nanos sent_at;
	nanos ttl; /* its own; 0 for none */
	struct value *next_in_bucket;
	/*
	 * A cache: a bit for each page whose templates use it. Valid while `pages_as_of` equals the
	 * content's `layout_changes`.
	 */
	uint64_t pages, pages_as_of;
};

struct value *value_find(const struct content *content, const char *name);

/* Finds it, or makes it without text. */
struct value *value_open(struct content *content, const char *name, struct error *error);

void value_remove(struct content *content, struct value *value);

/* When it turns stale on a row with this ttl (0 for none), or NEVER. Accepts NULL. */
nanos value_stale_at(const struct value *value, nanos row_ttl);
