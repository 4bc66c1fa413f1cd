/* The questions for a display that cannot be detected: one on GPIO lines or on SPI. */
#pragma once

#include "setup.h"

/* Asks for the name of a module that fits `display.bus`. Enter takes `usual`, if that is given. */
void wiring_ask_module(struct setup *setup, const char *usual);

/* Asks for the module and prints its wiring. Returns once the user has agreed to writes. */
void wiring_ask_gpio(struct setup *setup);
void wiring_ask_spi(struct setup *setup);
