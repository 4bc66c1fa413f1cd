/* Named pages of rows. Rows count from 0 here, and from 1 in messages. */
#pragma once

#include "content/row.h"
#include "content/value.h"

#define DEFAULT_PAGE_TURN (5 * SECOND)

struct page {
	struct screen screen;
	struct content *content;
	uint64_t serial;
	char name[NAME_SIZE];
	struct row rows[MAX_ROWS];
	nanos ttl;     /* it is emptied if nothing is sent for this long; 0 for never */
	nanos sent_at; /* when anything was last sent to it */
};

struct page *page_find(const struct content *content, const char *name);

/*
 * Finds or creates a page. At the limit, the page whose ttl ran out first is removed to make room.
 */
struct page *page_open(struct content *content, const char *name, nanos now, struct error *error);

/* `main` cannot be removed, so it is reset instead. */
void page_remove(struct page *page);
void page_free(struct page *page);

/* Whether this screen is a page. */
bool page_owns(const struct screen *screen);

bool page_set_text(struct page *page, int row, const struct text *text, nanos now,
		   struct error *error);

/* Overwrites from a column on, as far as the row goes. */
bool page_put(struct page *page, int row, int column, const struct text *text, nanos now,
	      struct error *error);

/*
 * Takes ownership of the layout. A new sparkline or log starts with its template's present values.
 */
void page_set_layout(struct page *page, int index, struct layout *layout, nanos now);

/* Starts its ttl again. */
void page_touch(struct page *page, nanos now);

bool page_names_value(const struct page *page, const char *name);

/*
 * Call it when a value in one of the page's templates is set or removed. Sparklines and logs append
 * it.
 */
void page_take_value(struct page *page, const struct value *value, nanos now);

/* Ends its ttl now, if it has one. */
void page_expire(struct page *page, nanos now);

/* Whether its ttl has run out. It then stays empty until it is sent something. */
bool page_is_expired(const struct page *page, nanos now);

/* The row whose layout draws on this one: itself, or one above that is several rows high. */
int page_row_owner(const struct page *page, int row);

int page_stale_rows(const struct page *page, nanos now);
