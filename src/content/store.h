/* Everything that may be shown, and the calls that announce a change to it. */
#pragma once

#include "content/backlight.h"
#include "content/scheduler.h"

enum { MAX_PAGES = 64, MAX_ALERTS = 64, MAX_VALUES = 256, MAX_GLYPHS = 64 };
enum { VALUE_BUCKETS = MAX_VALUES };

struct page;
struct alert;
struct value;

struct content {
	int rows, columns;
	bool scrolls_by_dots; /* the module can scroll smoothly */
	bool restoring; /* saved commands are running, perhaps from a display with more rows */
	struct scheduler scheduler;
	struct page *pages[MAX_PAGES]; /* oldest first; the first is `main` */
	struct alert *alerts[MAX_ALERTS];
	struct value *values[MAX_VALUES];
	struct value *value_buckets[VALUE_BUCKETS]; /* the same, by a hash of the name */
	struct glyph glyphs[MAX_GLYPHS];
	size_t page_count, alert_count, value_count, glyph_count;
	/*
	 * Counts the pages, alerts and values created so far. Each has its number as its `serial`.
	 */
	uint64_t made;
	uint64_t edits; /* commands so far that changed something worth saving */
	/* Goes up when a page is removed or its templates may have changed. */
	uint64_t layout_changes;
	struct controls controls;
	struct backlight backlight;
	/* Called when a new frame is needed. It must be cheap, and may be NULL. */
	void (*on_change)(void *arg);
	void *on_change_arg;
};

/* When a ttl that began at this moment runs out. A ttl of 0 never does. */
static inline nanos ttl_end(nanos start, nanos ttl)
{
	return ttl ? start + ttl : NEVER;
}

/* Asks for a new frame after a change. It also restarts the backlight's idle timer. */
void content_changed(struct content *content);

/* The same for a change to the alerts, which `wake_on` treats separately. */
void content_alerts_changed(struct content *content);

/* Asks for a new frame without waking the backlight, as when the same text is sent again. */
void content_refresh(struct content *content);

/* Any key press, whoever acts on it, wakes the backlight. */
void content_wake(struct content *content, nanos now);
