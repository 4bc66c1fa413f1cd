/* A value from the output of a command that is run each period. */
#include <stdlib.h>

#include "panelfeed/process.h"
#include "panelfeed/source.h"

struct command_run {
	struct process *process;
	struct buf output;
};

static void on_output(void *arg, const char *bytes, size_t size)
{
	struct command_run *run = ((struct source *)arg)->state;

	if (run->output.length <= MAX_READING)
		buf_add(&run->output, bytes, size);
	if (run->output.length > MAX_READING)
		process_kill(run->process);
}

static void clear(struct command_run *run)
{
	process_free(run->process);
	run->process = NULL;
	buf_free(&run->output);
}

/* If it was killed for its output, source_deliver() names that cause. */
static void on_ended(void *arg, const char *failure)
{
	struct source *source = arg;
	struct command_run *run = source->state;

	if (failure && run->output.length <= MAX_READING)
		source_fail(source, "%s", failure);
	else
		source_deliver(source, run->output.data, run->output.length, false);
	clear(run);
}

static void start(struct source *source)
{
	source->state = xzalloc(sizeof(struct command_run));
}

static void run_command(struct source *source)
{
	static const struct process_handler handler = { on_output, on_ended };
	struct command_run *run = source->state;
	struct error error;

	run->process = process_start(source->context.base, source->settings->subject, &handler,
				     source, &error);
	if (!run->process)
		source_fail(source, "%s", error.message);
}

static void kill_command(struct source *source)
{
	process_kill(((struct command_run *)source->state)->process);
}

static void stop(struct source *source)
{
	clear(source->state);
	free(source->state);
}

const struct source_driver command_driver = { start, run_command, kill_command, stop };
