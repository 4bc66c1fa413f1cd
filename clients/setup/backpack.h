/* The questions for an HD44780 behind an I2C port expander. */
#pragma once

#include "setup.h"
#include "survey.h"

/* Finds the pin map, the light's polarity and the size. False if no pin map gave readable text. */
bool backpack_settle(struct setup *setup, const struct finding *finding);
