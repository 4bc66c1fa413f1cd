/*
 * Push buttons on GPIO lines or on the display's expander, and the rotary encoder. A chip that is
 * missing or fails is tried again.
 */
#pragma once

#include <event2/event.h>

#include "bus/settings.h"

/*
 * Every press is followed by its release, also if the button is lost or freed while it is held.
 * A step of the encoder is a press and a release.
 */
struct button_event {
	const char *name;
	int number; /* below 64; tells apart buttons with the same name */
	bool down;
};

struct button_callbacks {
	void (*changed)(void *arg, struct button_event event);
	unsigned (*read_expander)(void *arg); /* a bit for each pin whose button is pressed */
	void *arg;
};

struct buttons;

struct buttons *buttons_new(struct event_base *base, const struct button_settings *settings,
			    struct button_callbacks callbacks);

/* Accepts NULL. */
void buttons_free(struct buttons *buttons);
