/* Finds the commands in `show` that no display would accept, using the daemon's own code. */
#pragma once

#include "config/script.h"

bool show_check(const char *path, const struct script *show, struct error *error);
