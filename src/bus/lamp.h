/* A backlight on a GPIO line, or dimmed through the kernel's LED class. */
#pragma once

#include "bus/settings.h"
#include "util/error.h"

struct lamp;

struct lamp *lamp_open(const struct bus_settings *settings, struct error *error);

/* A line is on for anything above 0. */
bool lamp_set(struct lamp *lamp, int percent, struct error *error);

/* Accepts NULL. */
void lamp_close(struct lamp *lamp);
