/* Changes to a value, and what they do to the pages whose templates use it. */
#pragma once

#include "content/value.h"

/* Empty text takes the value away, but not its ttl. */
bool value_set(struct content *content, const char *name, const struct text *text, nanos now,
	       struct error *error);

/* The ttl counts from the last value_set(), and may be given before the first. 0 is none. */
bool value_set_ttl(struct content *content, const char *name, nanos ttl, struct error *error);

/* Starts its ttl again, and that of its pages, unless it is stale already. */
void value_renew(struct content *content, struct value *value, nanos now);
