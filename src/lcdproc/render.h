/*
 * Draws screens and their widgets. The time that takes does not depend on the sizes that clients
 * give.
 */
#pragma once

#include "lcdproc/motion.h"
#include "text/text.h"

struct client_screen;

/* A screen that is taller than the frame scrolls through in about `scroll_ticks`. */
void render_screen(struct frame *frame, const struct client_screen *screen, int scroll_ticks,
		   struct ticker ticker);
void render_heartbeat(struct frame *frame, struct ticker ticker);

/* The menu is drawn with these too. Cells count from 0. */

/*
 * With fewer columns than this, titles and menus leave out their decoration to make room for text.
 */
enum { NARROW_BELOW = 16 };

/* A stretch of one row. */
struct strip {
	int row, column, width;
};

/* The text from cell `from` on, as far as the strip has room. It is not padded. */
void render_text(struct frame *frame, struct strip strip, const struct text *text, int from);

void render_title(struct frame *frame, struct strip strip, const struct text *text,
		  struct ticker ticker);

/* A bar between two labels, which are left out if the bar would be too short. */
void render_progress(struct frame *frame, struct strip strip, int promille,
		     const struct text *begin, const struct text *end);
