/* Changes to a value. Changing one that no template uses costs a look-up, and draws no frame. */
#include "content/value_change.h"

#include "content/name.h"
#include "content/page.h"

_Static_assert(MAX_PAGES <= 64, "a value has a bit for each page");

static uint64_t pages_naming(const struct content *content, struct value *value)
{
	if (value->pages_as_of != content->layout_changes) {
		value->pages_as_of = content->layout_changes;
		value->pages = 0;
		for (size_t i = 0; i < content->page_count; i++)
			if (page_names_value(content->pages[i], value->name))
				value->pages |= UINT64_C(1) << i;
	}
	return value->pages;
}

/* Takes the first page out of a set. NULL once it is empty. */
static struct page *next_page(const struct content *content, uint64_t *pages)
{
	struct page *page = *pages ? content->pages[__builtin_ctzll(*pages)] : NULL;

	*pages &= *pages - 1;
	return page;
}

static void drop_if_unused(struct content *content, struct value *value)
{
	if (!value->text.length && !value->ttl)
		value_remove(content, value);
}

bool value_set(struct content *content, const char *name, const struct text *text, nanos now,
	       struct error *error)
{
	struct value *value =
		text->length ? value_open(content, name, error) : value_find(content, name);

	if (!value)
		return !text->length && name_check(name, "value", "", error);
	bool changed = !text_equal(&value->text, text);
	uint64_t pages = changed || text->length ? pages_naming(content, value) : 0;

	/*
	 * A value with a ttl is updated often. If that woke the backlight, it would never turn off.
	 */
	if (changed && !value->ttl && (pages || content->backlight.rules.idle_off))
		content_changed(content);
	text_copy(&value->text, text);
	value->sent_at = now;
	for (struct page *page; (page = next_page(content, &pages));)
		page_take_value(page, value, now);
	drop_if_unused(content, value);
	return true;
}

bool value_set_ttl(struct content *content, const char *name, nanos ttl, struct error *error)
{
	struct value *value = ttl ? value_open(content, name, error) : value_find(content, name);

	if (!value)
		return !ttl && name_check(name, "value", "", error);
	if (value->ttl != ttl)
		content_refresh(content);
	value->ttl = ttl;
	drop_if_unused(content, value);
	return true;
}

void value_renew(struct content *content, struct value *value, nanos now)
{
	uint64_t pages = pages_naming(content, value);

	if (!value->text.length || value->sent_at == LONG_AGO || now >= value_stale_at(value, 0))
		return;
	value->sent_at = now;
	for (struct page *page; (page = next_page(content, &pages));)
		page_touch(page, now);
}
