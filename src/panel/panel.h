/*
 * Keeps the glass showing what the source renders: decides when to draw, runs each plan in
 * slices, repairs, and reopens a device that has failed. One timer serves all of that.
 */
#pragma once

#include <event2/event.h>
#include <sys/queue.h>

#include "panel/image.h"

struct panel;

/* Fills the frame for this monotonic moment. */
typedef void panel_source(void *arg, nanos now, struct frame *frame);

/* Embed one in whatever wants to be called. It must be taken off its list before it is freed. */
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
 * Has everything rewritten as soon as the bus is free. Unlike the periodic repair this may show,
 * since a controller that can need it goes through its whole start-up.
 */
void panel_repair(struct panel *panel);

/* A bit for each pin of the expander whose button is pressed; none while it is offline. */
unsigned panel_read_buttons(struct panel *panel);

/* Why the display is offline, or NULL if it is not. */
const char *panel_fault(const struct panel *panel);

/* What the glass shows once it has caught up. Borrowed until the next call. */
const struct image *panel_image(struct panel *panel);

/* What the glass shows now. On the virtual display, that is read out of the model. */
void panel_glass(const struct panel *panel, struct image *image);

/*
 * Calls the hook once, when the glass has caught up or the display is found offline. Returns false
 * instead if one of the two is so already.
 */
bool panel_await(struct panel *panel, struct panel_hook *hook);

/* Calls the hook after each frame, changed or not, and when the display goes on or off line. */
void panel_observe(struct panel *panel, struct panel_hook *hook);

/* Ends either of the two. A hook may do this to itself, and it is harmless if it is not listed. */
void panel_unhook(struct panel_hook *hook);

/* Draws what is pending without returning to the loop, for the last frame. */
void panel_flush(struct panel *panel);
