/* The questions for an HD44780 behind an I2C port expander. */
#pragma once

#include "setup.h"
#include "survey.h"

/* Settles the pin map, the light and the size. False if no text could be read with any pin map. */
bool backpack_settle(struct setup *setup, const struct finding *finding);
