/* Everything that may be shown, and the frame it makes. No I/O: the time is an argument. */
#pragma once

#include "content/backlight.h"
#include "content/scheduler.h"
#include "util/error.h"

enum { MAX_PAGES = 64, MAX_ALERTS = 64, MAX_VALUES = 256, MAX_GLYPHS = 64 };

struct page;
struct alert;
struct value;

struct content {
	int rows, columns;
	struct scheduler scheduler;
	struct page *pages[MAX_PAGES]; /* oldest first; the first is `main` */
	struct alert *alerts[MAX_ALERTS];
	struct value *values[MAX_VALUES];
	struct glyph glyphs[MAX_GLYPHS];
	size_t page_count, alert_count, value_count, glyph_count;
	uint64_t made; /* pages, alerts and values so far; each has its number as its `serial` */
	struct controls controls;
	struct backlight backlight;
	bool active; /* content_changed() was called since the last frame */
	/* Called when a new frame is needed. It must be cheap, and may be NULL. */
	void (*on_change)(void *arg);
	void *on_change_arg;
};

struct content *content_new(int rows, int columns, nanos now);

/* Screens that others added must have been removed. Accepts NULL. */
void content_free(struct content *content);

/* Asks for a new frame after a change, which also keeps the backlight from idling. */
void content_changed(struct content *content);

/* Asks for a new frame although nothing new was said, as when the same text comes again. */
void content_refresh(struct content *content);

void content_render(struct content *content, struct moment at, struct frame *frame);

/* True while an alert covers the screens. */
bool content_has_alert(const struct content *content);

/* Any key press, whoever acts on it, wakes the backlight. */
void content_wake(struct content *content, nanos now);

/* Acts on a key that nobody holds: arrows step through screens, Enter and Escape dismiss. */
void content_key(struct content *content, const char *name, nanos now);

/*
 * A copy with the same pages, layouts and names but none of the text: enough to find out whether
 * commands would succeed. The caller frees it.
 */
struct content *content_outline(const struct content *content, nanos now);

/*
 * For the last frame: takes away or marks whatever would look alive on a frozen display. With
 * `make_room`, only the plain text rows of `main` stay, so that any farewell can be written.
 */
void content_retire(struct content *content, bool make_room);

/* Draws a character from these dots wherever it appears. */
bool content_set_glyph(struct content *content, uint32_t ch, bitmap dots, struct error *error);
void content_remove_glyph(struct content *content, uint32_t ch);
