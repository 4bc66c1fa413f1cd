/*
 * The connection to paneld: reconnects, reports frames and keys to observers, and takes commands.
 */
#pragma once

#include <event2/event.h>

#include "picture.h"
#include "queue.h"
#include "settings.h"

enum display_event {
	DISPLAY_CONNECTED, /* it may have lost all that it was sent before */
	DISPLAY_LOST,      /* also after each failed attempt to connect */
	DISPLAY_FRAME,
	DISPLAY_KEY, /* from a button or from the `key` command */
	DISPLAY_BUTTON_DOWN,
	DISPLAY_BUTTON_UP,
};

/* Observers are called in the order in which they were added, and stay for the display's life. */
struct display_observer {
	void (*call)(struct display_observer *observer, enum display_event event, const char *key);
	STAILQ_ENTRY(display_observer) link;
};

struct display;

/* The settings are borrowed. It starts to connect when the loop runs. */
struct display *display_new(struct event_base *base, const struct settings *settings);
void display_free(struct display *display);

void display_observe(struct display *display, struct display_observer *observer);

/* What it shows, or NULL while it is not connected. */
const struct picture *display_picture(const struct display *display);

/*
 * The values that it had when this connection was made, as the `set` and `expire` commands of
 * `dump`. Each has a line break on either side.
 */
const char *display_values(const struct display *display);

/* Queues a command or a script; see sender_add(). */
bool display_order(struct display *display, struct order order, const char *text);

/* The same for a command whose reply is not needed. An error is logged. */
bool display_send(struct display *display, enum order_kind kind, const char *format, ...) PRINTF(3);
