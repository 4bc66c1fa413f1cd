/*
 * Tracks the rows that `show` writes to, so that those which a later `show` lacks can be cleared.
 */
#pragma once

#include "util/buf.h"

/*
 * Adds a command's row to a list such as " home:1 main:2+ ", once. A plain row stands for `layout`,
 * and one with "+" for `line` or `put`.
 */
void places_add(struct buf *places, const char *command);

/* Appends commands, one a line. A page of which no row is left is removed, unless it is main. */
void places_undo(const char *old, const char *kept, struct buf *out);
