/* The section `display`. */
#pragma once

#include "config/section.h"

enum { DISPLAY_KEYS = 13 };
extern const struct setting display_keys[DISPLAY_KEYS];
