/* The live mirror. */
#pragma once

#include "lib/blocking.h"

/*
 * Draws in place on a terminal, and prints one picture after another anywhere else. Returns only
 * if the daemon does not let us in at first, or if the output fails.
 */
enum status watch_run(struct link *link, const struct target *target);
