/* Commands that are kept until they can all take effect together. */
#pragma once

#include "command/command.h"

enum { MAX_BATCH = 256 };

/* Set `total`, and zero the rest. */
struct batch {
	size_t *total; /* of bytes in all batches; each keeps its own share up to date */
	bool open;
	struct buf lines; /* each ended by NUL */
	int count;
	int first_failed; /* from 1; 0 if none has */
};

/* Keeps a CONTENT command, if it makes sense by itself. */
bool batch_add(struct batch *batch, const struct command *command, const char *arguments,
	       struct context context, struct error *error);

/* A command has failed, so the batch will not run. */
void batch_spoil(struct batch *batch);

/* Runs every command if all of them would succeed. Either way the batch is over. */
bool batch_commit(struct batch *batch, struct context context, struct error *error);

void batch_abort(struct batch *batch);
