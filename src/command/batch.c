/* Collects a batch's commands, tries them on a copy of the content, and then runs them. */
#include "command/batch.h"

#include <string.h>

/* Each batch may always hold ALWAYS_ALLOWED bytes, and more while all batches total under POOL. */
enum { ALWAYS_ALLOWED = 1024, POOL = 2 * 1024 * 1024 };

/*
 * Tries a command on blank content. Whether the page or value that it names exists can only be
 * checked at the commit.
 */
static bool makes_sense(const char *line, struct context context, struct error *error)
{
	context.content = context_blank_content(context);
	bool sensible = command_run_line(line, context, error) || error->code == ERR_MISSING;

	content_free(context.content);
	return sensible;
}

bool batch_add(struct batch *batch, const struct command *command, const char *arguments,
	       struct context context, struct error *error)
{
	size_t start = batch->lines.length, size = strlen(command->name) + strlen(arguments) + 2;

	if (batch->count == MAX_BATCH)
		return fail(error, ERR_LIMIT, "a batch takes at most %d commands", MAX_BATCH);
	if (start + size > ALWAYS_ALLOWED && *batch->total + size > POOL)
		return fail(error, ERR_LIMIT, "the open batches of all clients hold %d MB already",
			    POOL >> 20);
	buf_printf(&batch->lines, "%s %s%c", command->name, arguments, '\0');
	if (!makes_sense(batch->lines.data + start, context, error)) {
		buf_truncate(&batch->lines, start);
		return false;
	}
	*batch->total += size;
	batch->count++;
	return true;
}

void batch_mark_failed(struct batch *batch)
{
	if (batch->open && !batch->first_failed)
		batch->first_failed = batch->count + 1;
}

static bool run_all(const struct batch *batch, struct context context, struct error *error)
{
	const char *line = batch->lines.data;

	for (int i = 1; i <= batch->count; i++, line += strlen(line) + 1)
		if (!command_run_line(line, context, error))
			return fail(error, ERR_STATE,
				    "nothing was changed, as command %d of the batch failed: %s", i,
				    error->message);
	return true;
}

bool batch_commit(struct batch *batch, struct context context, struct error *error)
{
	struct context rehearsal = context;
	bool ran = false;

	if (batch->first_failed) {
		error_set(error, ERR_STATE,
			  "nothing was changed, as command %d of the batch failed",
			  batch->first_failed);
	} else {
		rehearsal.content = content_outline(context.content, context.now);
		ran = run_all(batch, rehearsal, error) && run_all(batch, context, error);
		content_free(rehearsal.content);
	}
	batch_abort(batch);
	return ran;
}

void batch_abort(struct batch *batch)
{
	*batch->total -= batch->lines.length;
	buf_free(&batch->lines);
	*batch = (struct batch){ .total = batch->total };
}
