/* Each of these shows a pattern, asks what the user sees, and notes the answer in `display`. */
#pragma once

#include "setup.h"

/* Puts "Hello!" in `trial.rows`. */
void pattern_set_greeting(struct setup *setup);

/* Whether a greeting can be read. */
bool pattern_ask_greeting(struct setup *setup);

/* For an HD44780 of any size. False if the user can read nothing. */
bool pattern_ask_size(struct setup *setup);

/* The same in the controller's one-line mode, for a display that showed nothing in the other. */
bool pattern_ask_single_line(struct setup *setup);

/* These two ask nothing if the light cannot be switched, or if paneld selects the ROM itself. */
void pattern_ask_light(struct setup *setup);
void pattern_ask_rom(struct setup *setup);

/* Fills every row, and asks whether that is right and is to be saved. */
bool pattern_confirm(struct setup *setup);

/* A module's name, or a size such as 16x2 or 1602 for an HD44780. NULL with an error. */
const struct module *module_from_answer(const char *answer, struct error *error);

/* Whether a potentiometer sets its contrast; on the others it is a setting, or fixed. */
bool has_contrast_knob(const struct module *module);
