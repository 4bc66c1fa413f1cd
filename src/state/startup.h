/* Applies an edit of the configuration's `startup` to saved content. */
#pragma once

#include "state/record.h"

/*
 * `saved` is a record of content that began with the commands in `before`, which are now those in
 * `after`. Appends a record in which whatever the edit touches follows `after`, and the rest is as
 * it was saved. The context's content is not changed; `saved` was written `age` before its time.
 */
void startup_merge(const char *saved, nanos age, const char *before, const char *after,
		   struct context context, struct buf *out);

/* Runs commands, one a line. Those that are not in `known` displace a layout in their way. */
void startup_run(const char *commands, const char *known, struct context context);
