/* Fitting text into a box: aligned, scrolled, cut or wrapped. */
#pragma once

#include "content/span.h"
#include "panel/frame.h"

enum align { ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };
enum overflow {
	OVERFLOW_SCROLL,
	OVERFLOW_BOUNCE,
	OVERFLOW_CLIP,
	OVERFLOW_ELLIPSIS,
	OVERFLOW_SMOOTH,
	/* Clips, but never shows part of a number. Used where the user did not ask for clipping. */
	OVERFLOW_TRIM,
};

#define SCROLL_PAUSE (1500 * MILLISECOND)
#define WRAP_PAGE_TIME (3 * SECOND)
enum { SCROLL_GAP = 3 };

struct box {
	struct frame *frame;
	int row, column, rows, columns;
	enum align align;
	enum overflow overflow;
	bool by_dots; /* the controller can scroll a whole row by dots */
	nanos step;   /* of scrolling */
	nanos now;
	nanos shown_for; /* how long this text has been on display */
	bool marked;     /* the stale mark takes the last cell of the frame's row `mark_row` */
	int mark_row;
};

/* How many columns of the box's first row are left beside the stale mark. */
int box_room(const struct box *box);

/* Blanks in front of a text of this length. */
int box_indent(const struct box *box, size_t length);

/* Draws one line of text on the box's first row. */
void flow_line(const struct box *box, struct span text);

/* Draws text wrapped at words. If it does not fit, it is shown in parts, one after the other. */
void flow_wrapped(const struct box *box, struct span text);

int flow_wrapped_rows(const struct box *box, struct span text);
