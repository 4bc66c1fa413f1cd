/* A backlight on a GPIO line, or dimmed through the kernel's LED class. */
#pragma once

#include "bus/settings.h"
#include "util/error.h"

struct backlight_output;

struct backlight_output *backlight_output_open(const struct bus_settings *settings,
					       struct error *error);

/* A line is on for anything above 0. */
bool backlight_output_set(struct backlight_output *output, int percent, struct error *error);

/* Accepts NULL. */
void backlight_output_close(struct backlight_output *output);
