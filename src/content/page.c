/* Named pages of rows, each of which is a screen for the scheduler. */
#include "content/page.h"

#include <stdlib.h>
#include <string.h>

#include "content/name.h"

static const struct page *page_of(const struct screen *screen)
{
	return CONTAINER_OF(screen, struct page, screen);
}

static nanos time_shown(const struct page *page, nanos now)
{
	return scheduler_time_shown(&page->content->scheduler, &page->screen, now);
}

static int row_after(const struct page *page, int row)
{
	return row + page->rows[row].layout.rows;
}

static void render(struct screen *screen, struct frame *frame, struct moment at)
{
	const struct page *page = page_of(screen);

	for (int row = 0; row < frame->rows; row = row_after(page, row))
		row_render(&page->rows[row], page->content, row, time_shown(page, at.now), frame,
			   at);
}

bool page_is_expired(const struct page *page, nanos now)
{
	return now >= ttl_end(page->sent_at, page->ttl);
}

static bool is_empty(const struct screen *screen, nanos now)
{
	const struct page *page = page_of(screen);

	/*
	 * Clocks and templates show something even in an emptied row, so an expired page needs its
	 * own check.
	 */
	if (page_is_expired(page, now))
		return true;
	for (int row = 0; row < page->content->rows; row = row_after(page, row))
		if (!row_is_empty(&page->rows[row], page->content, now))
			return false;
	return true;
}

static bool is_main(const struct page *page)
{
	return page == page->content->pages[0];
}

static void empty(struct page *page)
{
	for (int row = 0; row < MAX_ROWS; row++)
		row_clear(&page->rows[row]);
}

static void expired(struct screen *screen)
{
	struct page *page = CONTAINER_OF(screen, struct page, screen);

	empty(page);
	scheduler_add(&page->content->scheduler, screen);
}

static const struct screen_ops ops = { .render = render, .is_empty = is_empty, .expired = expired };

bool page_owns(const struct screen *screen)
{
	return screen->ops == &ops;
}

struct page *page_find(const struct content *content, const char *name)
{
	for (size_t i = 0; i < content->page_count; i++)
		if (strcasecmp(content->pages[i]->name, name) == 0)
			return content->pages[i];
	return NULL;
}

static bool make_room(struct content *content, nanos now, struct error *error)
{
	struct page *first = NULL;

	if (content->page_count < MAX_PAGES)
		return true;
	for (size_t i = 1; i < content->page_count; i++) {
		struct page *page = content->pages[i];

		if (page_is_expired(page, now) &&
		    (!first || page->sent_at + page->ttl < first->sent_at + first->ttl))
			first = page;
	}
	if (!first)
		return fail(error, ERR_LIMIT,
			    "there are %d pages already; `page NAME remove` makes room", MAX_PAGES);
	page_free(first);
	return true;
}

struct page *page_open(struct content *content, const char *name, nanos now, struct error *error)
{
	struct page *page = page_find(content, name);

	if (page || !name_check(name, "page", "", error) || !make_room(content, now, error))
		return page;
	page = content->pages[content->page_count++] = xzalloc(sizeof *page);
	page->content = content;
	page->serial = ++content->made;
	page->sent_at = now;
	copy_string(page->name, sizeof page->name, name);
	for (int row = 0; row < MAX_ROWS; row++)
		row_init(&page->rows[row]);
	page->screen = (struct screen){ &ops, "page", page->name, .turn = DEFAULT_PAGE_TURN };
	scheduler_add(&content->scheduler, &page->screen);
	return page;
}

void page_free(struct page *page)
{
	scheduler_remove(&page->content->scheduler, &page->screen);
	REMOVE_FROM(page->content->pages, page->content->page_count, page);
	page->content->layout_changes++;
	for (int row = 0; row < MAX_ROWS; row++)
		row_reset(&page->rows[row]);
	free(page);
}

void page_remove(struct page *page)
{
	content_changed(page->content);
	if (!is_main(page)) {
		page_free(page);
		return;
	}
	for (int row = 0; row < MAX_ROWS; row++)
		row_reset(&page->rows[row]);
	page->content->layout_changes++;
	page->screen.priority = PRIORITY_INFO;
	page->screen.turn = DEFAULT_PAGE_TURN;
	page->screen.expires_at = NEVER;
	page->ttl = 0;
}

void page_touch(struct page *page, nanos now)
{
	page->sent_at = now;
	page->screen.expires_at = ttl_end(now, page->ttl);
	content_refresh(page->content);
}

void page_expire(struct page *page, nanos now)
{
	if (!page->ttl || page_is_expired(page, now))
		return;
	page_touch(page, now - page->ttl);
	empty(page);
}

bool page_names_value(const struct page *page, const char *name)
{
	for (int row = 0; row < MAX_ROWS; row++)
		if (template_names(&page->rows[row].layout.template, name))
			return true;
	return false;
}

void page_take_value(struct page *page, const struct value *value, nanos now)
{
	for (struct row *row = page->rows; row < page->rows + MAX_ROWS; row++) {
		/* Removing a value adds a gap to a sparkline, and nothing to a log. */
		bool appends = value->text.length
				       ? layout_has_history(&row->layout)
				       : row->layout.input == INPUT_NUMBERS && row->filled;

		if (appends && template_names(&row->layout.template, value->name)) {
			row_append_template(row, page->content, now);
			row->changed_at = time_shown(page, now);
		}
	}
	if (value->text.length)
		page_touch(page, now);
	content_refresh(page->content);
}

int page_row_owner(const struct page *page, int row)
{
	int owner = 0;

	while (row_after(page, owner) <= row)
		owner = row_after(page, owner);
	return owner;
}

static void restart_row(struct page *page, int row, nanos now)
{
	page->rows[row].changed_at = time_shown(page, now);
	content_changed(page->content);
}

/* For a row whose layout refuses text: says what the row is, and how to make it a plain one. */
static bool explain_refusal(const struct page *page, int row, struct error *error)
{
	const struct layout *layout = &page->rows[row].layout;
	const char *kind = layout->input == layout->kind->input ? layout->kind->name : "template";

	return fail(error, error->code,
		    "row %d is a %s: %s; to show text, send `layout %s%s%d left` first", row + 1,
		    kind, error->message, is_main(page) ? "" : page->name, is_main(page) ? "" : ":",
		    row + 1);
}

bool page_set_text(struct page *page, int row, const struct text *text, nanos now,
		   struct error *error)
{
	int owner = page_row_owner(page, row);
	const char *kind = page->rows[owner].layout.kind->name;
	bool changed;

	if (owner != row && text->length)
		return fail(
			error, ERR_STATE,
			"row %d is covered by the %s layout of row %d; send to that row, or give "
			"it another layout",
			row + 1, kind, owner + 1);
	if (!row_set_text(&page->rows[row], text, now, &changed, error))
		return explain_refusal(page, row, error);
	if (changed)
		restart_row(page, row, now);
	page_touch(page, now);
	return true;
}

bool page_put(struct page *page, int row, int column, const struct text *text, nanos now,
	      struct error *error)
{
	static const uint32_t blank = ' ';
	const struct row *old = &page->rows[row];
	/* Stale text that `stale=clear` has hidden must not reappear. */
	size_t kept = row_is_empty(old, page->content, now) ? 0 : old->text.length;
	struct box box = { .columns = page->content->columns, .align = old->layout.align };
	struct text line = { 0 };

	if (!layout_is_plain(&old->layout)) {
		error_set(error, ERR_STATE, "it has no columns for `put`");
		return explain_refusal(page, row, error);
	}

	/*
	 * `put` counts the display's columns, so the row's alignment is turned into leading blanks.
	 */
	size_t width = MAX(kept, (size_t)box.columns);
	size_t end = MIN((size_t)column + text->length, width);
	struct span fitting = span_cut(span_of(text), end - (size_t)column);

	for (int indent = box_indent(&box, kept); indent > 0; indent--)
		text_append(&line, &blank, 1);
	text_append(&line, old->text.cells, kept);
	while (line.length < (box.align == ALIGN_LEFT ? end : width))
		text_append(&line, &blank, 1);
	for (size_t at = 0; (size_t)column + at < end; at++)
		line.cells[(size_t)column + at] = at < fitting.length ? fitting.cells[at] : blank;
	bool set = page_set_text(page, row, &line, now, error);

	text_free(&line);
	return set;
}

static bool same_layout(const struct layout *a, const struct layout *b)
{
	return a->kind == b->kind &&
	       strcmp(a->source ? a->source : "", b->source ? b->source : "") == 0;
}

static bool names_a_live_value(const struct layout *layout, const struct content *content,
			       nanos now)
{
	const struct template *template = &layout->template;

	for (size_t i = 0; i + 1 < template->count; i++) {
		const struct value *value = value_find(content, template->parts[i].name);

		if (value && value->text.length && now < value_stale_at(value, layout->ttl))
			return true;
	}
	return false;
}

void page_set_layout(struct page *page, int index, struct layout *layout, nanos now)
{
	struct row *row = &page->rows[index];
	bool is_new = !same_layout(&row->layout, layout);

	row_set_layout(row, layout);
	page_touch(page, now);
	if (!is_new) /* scripts send their layouts on every run, which must not restart scrolling */
		return;
	restart_row(page, index, now);
	page->content->layout_changes++;
	if (layout_has_history(layout) && !row->filled &&
	    names_a_live_value(layout, page->content, now))
		row_append_template(row, page->content, now);
}

int page_stale_rows(const struct page *page, nanos now)
{
	int count = 0;

	for (int row = 0; row < page->content->rows; row = row_after(page, row))
		count += row_is_stale(&page->rows[row], page->content, now);
	return count;
}
