/* The commands that would rebuild the content, a few at a time. */
#pragma once

#include "content/content.h"
#include "util/buf.h"

enum dump_style {
	DUMP_REPLY, /* each line is led by "cmd " */
	DUMP_STATE, /* by how many milliseconds ago it should be taken to have come */
};

/* Start with `position` 0. */
struct dump {
	enum dump_style style;
	size_t position;
};

/* Appends the next few lines. Returns false once there are no more. */
bool dump_next(struct dump *dump, const struct content *content, nanos now, struct buf *out);
