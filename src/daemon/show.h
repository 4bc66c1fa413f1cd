/* --show: the display, drawn on standard output. */
#pragma once

#include "panel/panel.h"

struct show;

struct show *show_new(struct event_base *base, struct panel *panel);

/* Accepts NULL. */
void show_free(struct show *show);
