/* The commands that would rebuild the content, a few at a time. */
#pragma once

#include "content/content.h"
#include "util/buf.h"

enum dump_style {
	DUMP_REPLY, /* each line starts with "cmd " */
	DUMP_STATE, /* each line starts with the command's age in milliseconds */
};

enum dump_part { DUMP_CONTROLS, DUMP_VALUES, DUMP_PAGES, DUMP_ALERTS, DUMP_OVER };

/* Set `style`, and zero the rest. */
struct dump {
	enum dump_style style;
	enum dump_part part;
	uint64_t serial;      /* items of this part with a lower serial have been listed */
	uint64_t last_serial; /* newer items are left out, so that the dump comes to an end */
	int row;              /* of the page with that serial */
};

/*
 * Appends the next few lines, if any. Returns false once there are no more. The content may change
 * between calls: whatever is there from the first call to the last is listed once.
 */
bool dump_next(struct dump *dump, const struct content *content, nanos now, struct buf *out);
