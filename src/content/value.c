#include "content/value.h"

#include <stdlib.h>
#include <string.h>

#include "content/name.h"

struct value *value_find(const struct content *content, const char *name)
{
	for (size_t i = 0; i < content->value_count; i++)
		if (strcasecmp(content->values[i]->name, name) == 0)
			return content->values[i];
	return NULL;
}

bool value_set(struct content *content, const char *name, const struct text *text, nanos now,
	       struct error *error)
{
	struct value *value = value_find(content, name);

	if (!value && !name_check(name, "value", "", error))
		return false;
	if (!text->length) {
		if (value)
			value_remove(content, value);
		return true;
	}
	if (!value) {
		if (content->value_count == MAX_VALUES)
			return fail(error, ERR_LIMIT,
				    "there are %d values already; `set NAME` alone removes one",
				    MAX_VALUES);
		value = content->values[content->value_count++] = xzalloc(sizeof *value);
		value->serial = ++content->made;
		copy_string(value->name, sizeof value->name, name);
	}
	if (!text_equal(&value->text, text)) {
		text_copy(&value->text, text);
		content_changed(content);
	}
	value->sent_at = now;
	content_refresh(content);
	return true;
}

void value_remove(struct content *content, struct value *value)
{
	REMOVE_FROM(content->values, content->value_count, value);
	text_free(&value->text);
	free(value);
	content_changed(content);
}
