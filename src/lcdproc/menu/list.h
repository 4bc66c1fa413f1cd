/* The entries of an open menu: which one is selected, and how far they have scrolled. */
#pragma once

#include "lcdproc/menu/item.h"

struct list {
	struct item *selected; /* a visible entry, or NULL if the menu has none */
	int scrolled;          /* how many entries are above the first row */
};

/* The row of the first entry: below the title, unless the display has only one row. */
int list_first_row(int display_rows);

/* Puts the selector on a visible entry, if it is on none. */
void list_fix_selection(struct list *list, const struct item *menu);

/* Selects the next (1) or the previous (-1) entry, wrapping round at the ends. */
void list_move(struct list *list, const struct item *menu, int direction);

/* Scrolls just enough to show the selector and fill the rows. Returns the top entry, or NULL. */
const struct item *list_scroll(struct list *list, const struct item *menu, int display_rows);
