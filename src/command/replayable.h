/* Makes sure that this daemon would accept every line of a `dump` again. */
#pragma once

#include "command/command.h"

/*
 * Edits the "cmd" lines from `start` to the end of the buffer. Content outlives a reload to another
 * module, so what that module refuses is left out. Text can grow as UTF-8, so a line that is longer
 * than MAX_LINE is cut.
 */
void keep_replayable(struct buf *lines, size_t start, struct context context);
