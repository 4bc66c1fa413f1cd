/* The rows that a script writes to, and the commands that clear those that the next one does not.
 */
#pragma once

#include "util/buf.h"

/* Adds the row of a `layout`, `line` or `put` to a list such as " home:1 main:2 ", once. */
void places_add(struct buf *places, const char *command);

/* Appends commands, one a line. A page of which no row is left is removed, unless it is main. */
void places_undo(const char *old, const char *kept, struct buf *out);
