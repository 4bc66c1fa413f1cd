/* A value from each line of a command that keeps running. If it ends, it is started again. */
#include <stdlib.h>

#include "panelfeed/process.h"
#include "panelfeed/source.h"

/* A command that ends sooner than this has not recovered, whatever it printed. */
#define STEADY_AFTER (2 * SECOND)
#define RESTART_PAUSE SECOND

struct follow {
	struct process *process;
	struct buf line;
	bool skipping; /* the rest of a line that was too long */
	bool has_line; /* from this run of the command */
	/* Whether the command runs. The source's own health says whether its lines can be used. */
	struct health health;
};

/*
 * A command such as `tail -f` starts with the line that its last run ended with. Under a ttl even a
 * repeat is a new reading, since it shows that the source is alive.
 */
static void take_line(struct source *source)
{
	struct follow *follow = source->state;

	if (follow->line.length) {
		source_deliver(source, follow->line.data, follow->line.length,
			       !follow->has_line && !source->settings->ttl);
		follow->has_line = true;
	}
	buf_free(&follow->line);
}

/* A lone CR ends a line too, as in a progress meter. */
static void on_output(void *arg, const char *bytes, size_t size)
{
	struct follow *follow = ((struct source *)arg)->state;

	for (size_t start = 0, end; start < size; start = end + 1) {
		for (end = start; end < size && bytes[end] != '\n' && bytes[end] != '\r';)
			end++;
		if (!follow->skipping)
			buf_add(&follow->line, bytes + start, end - start);
		bool ended = end < size;
		bool too_long = follow->line.length > MAX_READING;

		if (ended || too_long)
			take_line(arg);
		follow->skipping = !ended && (follow->skipping || too_long);
	}
}

static void on_ended(void *arg, const char *failure)
{
	struct source *source = arg;
	struct follow *follow = source->state;

	take_line(source);
	process_free(follow->process);
	follow->process = NULL;
	follow->skipping = follow->has_line = false;
	source->reported = true;
	if (source->context.once && source->has_read)
		return;
	health_fail(&follow->health, "%s",
		    failure ? failure
			    : "the command has ended; `follow` needs one that keeps running");
	feed_lose(source->feed);
	source_poll_at(source, MAX(health_retry_at(&follow->health), clock_now() + RESTART_PAUSE));
}

static void keep_running(struct source *source)
{
	static const struct process_handler handler = { on_output, on_ended };
	struct follow *follow = source->state;
	struct error error;

	if (follow->process) {
		health_recover(&follow->health);
		return;
	}
	source_poll_at(source, clock_now() + STEADY_AFTER);
	follow->process = process_start(source->context.base, source->settings->subject, &handler,
					source, &error);
	if (!follow->process)
		on_ended(source, error.message);
}

static void start(struct source *source)
{
	struct follow *follow = source->state = xzalloc(sizeof *follow);

	follow->health.name = source->settings->name;
}

static void stop(struct source *source)
{
	struct follow *follow = source->state;

	process_free(follow->process);
	buf_free(&follow->line);
	free(follow);
}

const struct source_driver follow_driver = { start, keep_running, .stop = stop };
