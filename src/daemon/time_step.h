/* Redraws when the system time is set, as it is when a board without a battery first meets NTP. */
#pragma once

#include "panel/panel.h"

struct time_step;

struct time_step *time_step_new(struct event_base *base, struct panel *panel);

/* Accepts NULL. */
void time_step_free(struct time_step *step);
