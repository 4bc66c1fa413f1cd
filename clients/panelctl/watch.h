/* `panelctl watch`: a live picture of the display in the terminal. */
#pragma once

#include "lib/blocking.h"

/*
 * Draws in place on a terminal, and prints one picture after another anywhere else. Returns only if
 * the daemon denies access at the first connection, or if the output fails.
 */
enum status watch_run(struct link *link, const struct target *target);
