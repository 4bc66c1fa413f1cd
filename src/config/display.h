/* The section `display`. */
#pragma once

#include "config/section.h"

enum { DISPLAY_KEYS = 12 };
extern const struct setting display_keys[DISPLAY_KEYS];
