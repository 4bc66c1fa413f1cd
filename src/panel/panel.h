/*
 * Keeps the display showing what the source renders: decides when to draw, runs each plan in
 * slices, repairs, and reopens a device that has failed. One timer serves all of that.
 */
#pragma once

#include <event2/event.h>
#include <sys/queue.h>

#include "panel/image.h"

struct panel;

/* Fills the frame for this monotonic moment. */
typedef void panel_source(void *arg, nanos now, struct frame *frame);

/* A callback, to be embedded in its owner. Call panel_unhook() before it is freed. */
struct panel_hook {
	void (*call)(struct panel_hook *hook);
	bool listed;
	LIST_ENTRY(panel_hook) link;
};

struct panel *panel_new(struct event_base *base, panel_source *source, void *arg);

/*
 * Opens the device, or reopens it if the settings differ. A device that cannot be opened is tried
 * again and again; this fails only to report that another daemon has it.
 */
bool panel_configure(struct panel *panel, const struct panel_settings *settings,
		     struct error *error);

/* Accepts NULL. */
void panel_free(struct panel *panel);

const struct panel_settings *panel_settings(const struct panel *panel);

/* The module's features, and FEATURE_BACKLIGHT if one is wired. */
unsigned panel_features(const struct panel_settings *settings);

/* The source has changed. Cheap: drawing happens later, from the loop. */
void panel_invalidate(struct panel *panel);

/*
 * Rewrites everything as soon as the bus is free. Unlike the periodic repair this may be visible,
 * since a controller that can need a restart gets one.
 */
void panel_repair(struct panel *panel);

/* A bit for each pin of the expander whose button is pressed; none while it is offline. */
unsigned panel_read_buttons(struct panel *panel);

/* Why the display is offline, or NULL if it is not. */
const char *panel_fault(const struct panel *panel);

/* What the display will show once pending changes are drawn. Borrowed until the next call. */
const struct image *panel_image(struct panel *panel);

/* What the display shows now. On the virtual display, that is read out of the model. */
void panel_glass(const struct panel *panel, struct image *image);

/*
 * Calls the hook once, when all pending changes have been drawn or the display is found offline.
 * Returns false instead if either is already the case.
 */
bool panel_await(struct panel *panel, struct panel_hook *hook);

/* Calls the hook after each frame, changed or not, and when the display goes online or offline. */
void panel_observe(struct panel *panel, struct panel_hook *hook);

/*
 * Cancels panel_await() or panel_observe(). A hook may cancel itself, and cancelling twice is
 * harmless.
 */
void panel_unhook(struct panel_hook *hook);

/* Draws what is pending without returning to the loop, for the last frame. */
void panel_flush(struct panel *panel);
