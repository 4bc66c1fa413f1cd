/* Decides how bright the backlight is. */
#pragma once

#include "content/scheduler.h"

/* When `auto` turns the light off. */
struct backlight_rules {
	nanos idle_off;           /* 0 for never */
	int night_from, night_to; /* minutes after local midnight; equal for no night */
};

enum backlight_mode { BACKLIGHT_AUTO, BACKLIGHT_FIXED, BACKLIGHT_BLINK };

struct backlight {
	struct backlight_rules rules;
	enum backlight_mode mode;
	int level;       /* per cent, when fixed */
	nanos active_at; /* when the content last changed */
	nanos key_at;    /* when a key was last pressed */
};

/* Sets the frame's backlight. `alert` says that one is showing; `wish` is the screen's. */
void backlight_render(const struct backlight *light, bool alert, enum light_wish wish,
		      struct frame *frame, struct moment at);
