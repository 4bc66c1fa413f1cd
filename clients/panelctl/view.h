/* The display as `get` and `watch` describe it, drawn in a frame. */
#pragma once

#include "lib/blocking.h"
#include "output.h"

enum { VIEW_ROWS = 4, VIEW_CELLS = 40 };

/* All zeros is an empty one. Whatever does not fit is left out. */
struct view {
	uint32_t cells[VIEW_ROWS][VIEW_CELLS];
	int rows, columns;
	char icons[400], state[400], alerts[1024];
	int alerts_left_out;
	bool offline, is_virtual;
	char fault[400]; /* why it is offline */
};

/* Adds one data line of a reply to the view. */
void view_add(struct view *view, const char *line);

/* Sends `get` on an idle link, and takes in the reply. */
bool view_fetch(struct view *view, struct link *link, int64_t deadline, struct problem *problem);

/* If the display is offline, says so on standard error, with the cause. */
void view_warn_if_offline(const struct view *view);

/* Each line ends with `newline`. */
void view_print(const struct view *view, FILE *out, const char *newline);
