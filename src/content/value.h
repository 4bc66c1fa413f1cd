/* Named values, for `format` rows. */
#pragma once

#include "content/store.h"
#include "text/text.h"
#include "util/error.h"

struct value {
	uint64_t serial;
	char name[NAME_SIZE];
	struct text text;
	nanos sent_at;
};

struct value *value_find(const struct content *content, const char *name);

/* Empty text takes the value away. */
bool value_set(struct content *content, const char *name, const struct text *text, nanos now,
	       struct error *error);

void value_remove(struct content *content, struct value *value);
