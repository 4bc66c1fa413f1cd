/* Applies an edit of the configuration's `startup` to saved content. */
#pragma once

#include "state/record.h"

/*
 * `saved` is a record of content that began with the `startup` commands in `before`. The user has
 * since changed those to `after`. Appends a record in which whatever that edit touches follows
 * `after`, and the rest is as it was saved. The context's content is not changed. `saved` was
 * written `age` before the context's time.
 */
void startup_merge(const char *saved, nanos age, const char *before, const char *after,
		   struct context context, struct buf *out);

/*
 * Runs commands, one a line. A command that is not in `known` first removes any layout in its way.
 */
void startup_run(const char *commands, const char *known, struct context context);
