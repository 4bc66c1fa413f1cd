/*
 * The table of drivers, polling with its time limit, and turning a source's input into its value.
 */
#include "source.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "job.h"

static const struct source_driver *const drivers[] = {
	[SOURCE_FILE] = &file_driver,     [SOURCE_COMMAND] = &command_driver,
	[SOURCE_FOLLOW] = &follow_driver, [SOURCE_MQTT] = &mqtt_driver,
	[SOURCE_SYSTEM] = &system_driver, [SOURCE_MPD] = &mpd_driver,
};

static void note_report(struct source *source)
{
	if (source->reported)
		return;
	source->reported = true;
	source->context.first_report(source->context.arg);
}

static void report_failure(struct source *source, const char *cause)
{
	note_report(source);
	health_fail(&source->health, "%s", cause);
	if (source->feed)
		feed_lose(source->feed);
}

static void on_deadline(UNUSED int fd, UNUSED short what, void *arg)
{
	struct source *source = arg;
	struct buf cause = { 0 };

	buf_puts(&cause, "no reading within ");
	format_duration(&cause, source->settings->timeout);
	if (source->feed)
		buf_puts(&cause, "; if it needs longer, raise its timeout");
	report_failure(source, cause.data);
	buf_free(&cause);
	source->overdue = true;
	if (source->driver->cancel)
		source->driver->cancel(source);
}

/* If the last poll is still running, this one is skipped, so that polls never pile up. */
static void on_timer(UNUSED int fd, UNUSED short what, void *arg)
{
	struct source *source = arg;
	const struct source_settings *settings = source->settings;

	if (source->context.once && source->reported)
		return;
	if (settings->every) {
		source_poll_at(source, clock_now() + settings->every);
		if (source->polling)
			return;
		source->polling = true;
		timer_set(source->deadline, clock_now() + settings->timeout);
	}
	source->driver->poll(source);
}

struct source *source_new(struct source_context context, const struct source_settings *settings)
{
	struct source *source = xzalloc(sizeof *source);

	source->context = context;
	source->settings = settings;
	source->driver = drivers[settings->kind];
	source->health.name = settings->name;
	if (settings->subject)
		source->feed = feed_new(context.feeds, settings, settings->name, settings->ttl);
	source->timer = must(evtimer_new(context.base, on_timer, source));
	source->deadline = must(evtimer_new(context.base, on_deadline, source));
	if (source->driver->poll)
		source_poll_at(source, clock_now());
	source->driver->start(source);
	return source;
}

void source_free(struct source *source)
{
	source->driver->stop(source);
	event_free(source->deadline);
	event_free(source->timer);
	free(source);
}

static void end_poll(struct source *source)
{
	source->polling = source->overdue = false;
	timer_set(source->deadline, NEVER);
}

void source_succeed(struct source *source)
{
	/*
	 * A late reading is no recovery, or a source that is always too slow would log one at each
	 * poll.
	 */
	if (!source->overdue)
		health_recover(&source->health);
	source->has_read = true;
	note_report(source);
	end_poll(source);
}

void source_fail(struct source *source, const char *format, ...)
{
	char cause[600];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof cause, format, args);
	va_end(args);
	report_failure(source, cause);
	end_poll(source);
}

void source_deliver(struct source *source, const char *bytes, size_t size, bool again)
{
	struct buf text = { 0 };
	struct error error;

	if (extract_value(&source->settings->extraction, bytes, size, &text, &error)) {
		(again ? feed_update : feed_set)(source->feed, buf_string(&text));
		source_succeed(source);
	} else {
		source_fail(source, "%s", error.message);
	}
	buf_free(&text);
}

void source_poll_at(struct source *source, nanos moment)
{
	timer_set(source->timer, moment);
}

void source_run_job(struct source *source)
{
	struct job *job = source->state;

	if (job->finished || job_start(job, source->context.base))
		return;
	source_fail(source, "cannot start a thread: %s", strerror(errno));
	source_poll_at(source, health_retry_at(&source->health));
}

void source_free_job(struct source *source)
{
	job_free(source->state);
}
