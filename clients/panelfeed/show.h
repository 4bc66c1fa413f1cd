/* Sends `show`, or else the dashboard, and takes away the rows that an earlier one had. */
#pragma once

#include "feed.h"

struct show;

/* All three are borrowed. Create it after the feeds, so that values are sent before their rows. */
struct show *show_new(const struct settings *settings, struct display *display,
		      struct feeds *feeds);
void show_free(struct show *show);

/*
 * Call it once the dashboard's sources have reported. Until then the dashboard is incomplete, so no
 * row is taken away, or a reload would blank the display for a moment.
 */
void show_settle(struct show *show);

/* Takes the dashboard off the display for good. */
void show_withdraw(struct show *show);
