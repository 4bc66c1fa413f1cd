/* Debounced push buttons on GPIO lines. A chip that is missing or fails is tried again. */
#pragma once

#include <event2/event.h>

#include "bus/settings.h"

struct buttons;

struct buttons *buttons_new(struct event_base *base, const struct button_settings *settings,
			    void (*pressed)(void *arg, const char *name), void *arg);

/* Accepts NULL. */
void buttons_free(struct buttons *buttons);
