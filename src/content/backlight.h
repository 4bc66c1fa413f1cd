/* Decides how bright the backlight is. */
#pragma once

#include "content/scheduler.h"

/* What can turn the light on. The configuration names them in this order. */
enum { WAKE_KEYS = 1 << 0, WAKE_ALERTS = 1 << 1, WAKE_CONTENT = 1 << 2 };

/* When `auto` turns the light off. */
struct backlight_rules {
	nanos idle_off;           /* 0 for never */
	int night_from, night_to; /* minutes after local midnight; equal for no night */
	unsigned ignores;         /* the WAKE_ bits that `wake_on` leaves out */
};

enum backlight_mode { BACKLIGHT_AUTO, BACKLIGHT_FIXED, BACKLIGHT_BLINK };

struct backlight {
	struct backlight_rules rules;
	enum backlight_mode mode;
	int level;         /* per cent, when fixed */
	unsigned woken_by; /* the WAKE_ bits of what has changed since the last frame */
	nanos active_at;   /* when a change last restarted `idle_off` */
	nanos key_at;      /* when a key was last pressed */
};

/*
 * Sets the frame's backlight. `alert` says that one is showing; `request` is the current screen's.
 */
void backlight_render(struct backlight *light, bool alert, enum light_request request,
		      struct frame *frame, struct moment at);
