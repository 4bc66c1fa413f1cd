/* Draws an open menu item on a blank frame, with a title if there is more than one row. */
#pragma once

#include "lcdproc/menu/editor.h"
#include "lcdproc/menu/list.h"
#include "lcdproc/motion.h"

/* This also scrolls the list to the selector. */
void draw_list(struct frame *frame, const struct item *menu, struct list *list,
	       struct ticker ticker);
void draw_slider(struct frame *frame, const struct item *slider, struct ticker ticker);
void draw_editor(struct frame *frame, const struct item *item, const struct editor *editor,
		 struct ticker ticker);
