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
	OVERFLOW_TRIM, /* clips where nobody asked for that, so it leaves no part of a number */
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

/* The columns of the box's first row that the stale mark leaves. */
int box_room(const struct box *box);

/* Blanks in front of a text of this length. */
int box_indent(const struct box *box, size_t length);

/* On the box's first row. */
void flow_line(const struct box *box, struct span text);

/* Broken at words, and a boxful at a time if it is too long. */
void flow_wrapped(const struct box *box, struct span text);

int flow_wrapped_rows(const struct box *box, struct span text);
