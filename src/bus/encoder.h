/* A rotary encoder on two GPIO lines. */
#pragma once

#include <event2/event.h>

#include "bus/settings.h"
#include "util/error.h"

struct encoder_callbacks {
	void (*stepped)(void *arg, bool a_first);
	void (*failed)(void *arg, const struct error *error); /* may close the encoder */
	void *arg;
};

struct encoder;

/* NULL with an error. */
struct encoder *encoder_open(struct event_base *base, const struct button_settings *settings,
			     struct encoder_callbacks callbacks, struct error *error);

/* Accepts NULL. */
void encoder_close(struct encoder *encoder);
