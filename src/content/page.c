/* Named pages of rows, each of which is a screen for the scheduler. */
#include "content/page.h"

#include <stdlib.h>
#include <string.h>

#include "content/name.h"

static const struct page *page_of(const struct screen *screen)
{
	return CONTAINER_OF(screen, struct page, screen);
}

static nanos airtime(const struct page *page, nanos now)
{
	return scheduler_airtime(&page->content->scheduler, &page->screen, now);
}

static int row_after(const struct page *page, int row)
{
	return row + page->rows[row].layout.rows;
}

static void render(struct screen *screen, struct frame *frame, struct moment at)
{
	const struct page *page = page_of(screen);

	for (int row = 0; row < frame->rows; row = row_after(page, row))
		row_render(&page->rows[row], page->content, row, airtime(page, at.now), frame, at);
}

bool page_is_expired(const struct page *page, nanos now)
{
	return page->ttl && now >= page->sent_at + page->ttl;
}

static bool is_empty(const struct screen *screen, nanos now)
{
	const struct page *page = page_of(screen);

	/* Clocks and templates need no text, so emptying the rows does not hide them. */
	if (page_is_expired(page, now))
		return true;
	for (int row = 0; row < page->content->rows; row = row_after(page, row))
		if (!row_is_empty(&page->rows[row], now))
			return false;
	return true;
}

static bool is_main(const struct page *page)
{
	return page == page->content->pages[0];
}

static void expired(struct screen *screen)
{
	struct page *page = CONTAINER_OF(screen, struct page, screen);

	for (int row = 0; row < MAX_ROWS; row++)
		row_clear(&page->rows[row]);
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
	for (struct row *row = page->rows; row < page->rows + MAX_ROWS; row++) {
		bool had_layout = row->laid_out || row->layout_removed;

		row_reset(row);
		row->layout_removed = had_layout;
	}
	page->screen.priority = PRIORITY_INFO;
	page->screen.turn = DEFAULT_PAGE_TURN;
	page->screen.expires_at = NEVER;
	page->ttl = 0;
}

void page_touch(struct page *page, nanos now)
{
	page->sent_at = now;
	page->screen.expires_at = page->ttl ? now + page->ttl : NEVER;
	content_refresh(page->content);
}

void pages_value_sent(struct content *content, const char *name, nanos now)
{
	for (size_t i = 0; i < content->page_count; i++)
		for (int row = 0; row < MAX_ROWS && content->pages[i]->ttl; row++)
			if (row_uses_value(&content->pages[i]->rows[row], name))
				page_touch(content->pages[i], now);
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
	page->rows[row].changed_at = airtime(page, now);
	content_changed(page->content);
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
	if (!row_set_text(&page->rows[row], text, &changed, error)) {
		error_prefix(error, "row %d is a %s: ", row + 1, kind);
		return false;
	}
	if (changed)
		restart_row(page, row, now);
	page->rows[row].sent_at = now;
	page_touch(page, now);
	return true;
}

bool page_put(struct page *page, int row, int column, const struct text *text, nanos now,
	      struct error *error)
{
	static const uint32_t blank = ' ';
	const struct row *old = &page->rows[row];
	size_t kept = row_is_empty(old, now) ? 0 : old->text.length; /* none if stale and cleared */
	struct box box = { .columns = page->content->columns, .align = old->layout.align };
	struct text line = { 0 };

	if (!layout_is_plain(&old->layout))
		return fail(
			error, ERR_STATE,
			"row %d is a %s, which has no columns; use `line`, or `layout ROW left`",
			row + 1, old->layout.kind->name);

	/* Columns are those of the display, so alignment is turned into blanks. */
	size_t width = MAX(kept, (size_t)box.columns);
	size_t end = MIN((size_t)column + text->length, width);

	for (int indent = box_indent(&box, kept); indent > 0; indent--)
		text_append(&line, &blank, 1);
	text_append(&line, old->text.cells, kept);
	while (line.length < (box.align == ALIGN_LEFT ? end : width))
		text_append(&line, &blank, 1);
	for (size_t at = (size_t)column; at < end; at++)
		line.cells[at] = text->cells[at - (size_t)column];
	bool set = page_set_text(page, row, &line, now, error);

	text_free(&line);
	return set;
}

static bool same_layout(const struct layout *a, const struct layout *b)
{
	return a->kind == b->kind &&
	       strcmp(a->source ? a->source : "", b->source ? b->source : "") == 0;
}

void page_set_layout(struct page *page, int row, struct layout *layout, nanos now)
{
	/* Scripts send their layouts on every run, which must not restart scrolling. */
	if (!same_layout(&page->rows[row].layout, layout))
		restart_row(page, row, now);
	row_set_layout(&page->rows[row], layout);
	page_touch(page, now);
}

int page_stale_rows(const struct page *page, nanos now)
{
	int count = 0;

	for (int row = 0; row < page->content->rows; row = row_after(page, row))
		count += row_is_stale(&page->rows[row], page->content, now);
	return count;
}
