/* Commands that are kept until they can all take effect together. */
#pragma once

#include "command/command.h"

enum { MAX_BATCH = 256 };

/* Set `total`, and zero the rest. */
struct batch {
	size_t *total; /* the bytes in all open batches; each adds its own */
	bool open;
	struct buf lines; /* each ended by NUL */
	int count;
	int first_failed; /* the number, from 1, of the first command that failed; or 0 */
};

/* Adds a CONTENT command to the batch, if it is valid by itself. */
bool batch_add(struct batch *batch, const struct command *command, const char *arguments,
	       struct context context, struct error *error);

/* Records that a command has failed, so the batch will not run. */
void batch_mark_failed(struct batch *batch);

/* Runs every command if all of them would succeed. Either way the batch is over. */
bool batch_commit(struct batch *batch, struct context context, struct error *error);

void batch_abort(struct batch *batch);
