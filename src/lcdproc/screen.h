/* A client's screen: its options, its widgets, and its part in the scheduler. */
#pragma once

#include "lcdproc/client.h"
#include "lcdproc/lcdproc.h"
#include "lcdproc/widget.h"

enum { MAX_SCREENS = 256 }; /* for a client */

struct client_screen {
	struct screen screen;
	struct index_entry entry;
	LIST_ENTRY(client_screen) link;
	struct client *client;
	struct widget_list widgets;
	struct index widget_index; /* those in frames too */
	struct key_set keys;
	int width, height;
	int duration; /* in ticks; 0 until the client sets one */
	enum heartbeat heartbeat;
	enum light_request backlight;
	struct cursor cursor; /* on the screen, which may be larger than the display */
	char id[];
};

/* NULL if the client's account has no room. The id must be new. */
struct client_screen *screen_add(struct client *client, const char *id);
void screen_delete(struct client_screen *screen);

/* NULL if there is none. */
struct client_screen *screen_find(const struct client *client, const char *id);

/* The client's screen that is on display, or NULL if something else is. */
struct client_screen *screen_showing(const struct lcdproc *server);

void screen_set_schedule(struct client_screen *screen, int priority, int duration);

/* To be called when the server's settings have changed. */
void screens_apply_settings(struct lcdproc *server);

/* Its picture has changed, which needs a frame only if it is showing. */
void screen_changed(const struct client_screen *screen);
