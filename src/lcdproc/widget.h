/* The widgets of a screen: a list in drawing order, in which each frame has a list of its own. */
#pragma once

#include <sys/queue.h>

#include "lcdproc/index.h"
#include "text/text.h"

enum {
	MAX_WIDGETS = 1024, /* on a screen, counting those in frames */
	MAX_FRAME_DEPTH = 16,
	MAX_COORDINATE = 1000000, /* larger ones count as this, so that sums stay within an int */
};

enum widget_type {
	WIDGET_STRING,
	WIDGET_TITLE,
	WIDGET_HBAR,
	WIDGET_VBAR,
	WIDGET_PBAR,
	WIDGET_ICON,
	WIDGET_NUM,
	WIDGET_SCROLLER,
	WIDGET_FRAME,
	WIDGET_TYPES,
};

/* The numbers of a widget_set. Cells count from 1, and a widget at 0 or not yet set is hidden. */
struct placement {
	int left, top, right, bottom;
	int value;     /* a length, an icon, a digit, a frame's height or a scroller's speed */
	int detail;    /* a frame's speed, or how much of a pbar's text is its first label */
	int direction; /* 'h', 'v' or 'm' */
};

TAILQ_HEAD(widget_list, widget);

struct widget {
	struct index_entry entry;
	TAILQ_ENTRY(widget) link;
	struct widget *frame; /* that it is in, or NULL */
	struct widget_list children;
	struct text text;
	struct placement place;
	uint8_t type;
	/*
	 * Repeated widget_add commands with this id. A repeat takes the widget's place when that is
	 * deleted.
	 */
	uint8_t repeat_type;
	uint16_t repeats;
	char id[];
};

struct client_screen;

/* NULL if the client's account has no room. The id must be new; the frame may be NULL. */
struct widget *widget_add(struct client_screen *screen, struct widget *frame, const char *id,
			  enum widget_type type);

/* Deleting a frame also deletes the widgets in it. */
void widget_delete(struct client_screen *screen, struct widget *widget);
void widgets_clear(struct client_screen *screen, struct widget_list *widgets);

/* NULL if there is none. */
struct widget *widget_find(const struct client_screen *screen, const char *id);

/* How many frames it is in. */
int widget_depth(const struct widget *widget);
