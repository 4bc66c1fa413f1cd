/* The table of named values. */
#include "content/value.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "content/name.h"

static size_t bucket_of(const char *name)
{
	char folded[NAME_SIZE];
	size_t length = 0;

	for (; name[length] && length < sizeof folded; length++)
		folded[length] = (char)tolower((unsigned char)name[length]);
	return hash_bytes(folded, length) % VALUE_BUCKETS;
}

struct value *value_find(const struct content *content, const char *name)
{
	struct value *value = content->value_buckets[bucket_of(name)];

	while (value && strcasecmp(value->name, name) != 0)
		value = value->next_in_bucket;
	return value;
}

struct value *value_open(struct content *content, const char *name, struct error *error)
{
	struct value *value = value_find(content, name);

	if (value || !name_check(name, "value", "", error))
		return value;
	if (content->value_count == MAX_VALUES) {
		error_set(error, ERR_LIMIT,
			  "there are %d values already; `set NAME` alone removes one, after "
			  "`value NAME ttl=off` if it has a ttl",
			  MAX_VALUES);
		return NULL;
	}
	struct value **bucket = &content->value_buckets[bucket_of(name)];

	value = content->values[content->value_count++] = xzalloc(sizeof *value);
	value->serial = ++content->made;
	copy_string(value->name, sizeof value->name, name);
	value->next_in_bucket = *bucket;
	*bucket = value;
	return value;
}

void value_remove(struct content *content, struct value *value)
{
	struct value **link = &content->value_buckets[bucket_of(value->name)];

	while (*link != value)
		link = &(*link)->next_in_bucket;
	*link = value->next_in_bucket;
	REMOVE_FROM(content->values, content->value_count, value);
	text_free(&value->text);
	free(value);
}

nanos value_stale_at(const struct value *value, nanos row_ttl)
{
	if (!value || !value->text.length)
		return NEVER;
	return MIN(ttl_end(value->sent_at, value->ttl), ttl_end(value->sent_at, row_ttl));
}
