/* Runs a command when a real button is pressed or held. */
#pragma once

#include "display.h"

struct actions;

/* The settings and the display are borrowed. */
struct actions *actions_new(struct event_base *base, const struct settings *settings,
			    struct display *display);

/* Ends the commands that are running. Accepts NULL. */
void actions_free(struct actions *actions);
