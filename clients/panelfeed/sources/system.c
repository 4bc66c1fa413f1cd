/* This machine's name, address, health and time, as sys.* values. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "machine.h"
#include "panelfeed/job.h"
#include "panelfeed/source.h"

/* Rates need two samples, so the first poll takes both. */
#define FIRST_SPAN (100 * MILLISECOND)

/* The host is last, so that the others are there when the dashboard appears. */
enum field { TIME, DATE, IP, UPTIME, CPU, LOAD, MEMORY, DISK, TEMPERATURE, RX, TX, HOST, FIELDS };

static const char *const names[FIELDS] = {
	"sys.time",   "sys.date", "sys.ip",          "sys.uptime", "sys.cpu", "sys.load",
	"sys.memory", "sys.disk", "sys.temperature", "sys.rx",     "sys.tx",  "sys.host",
};

struct system {
	struct job job;
	struct source *source;
	struct feed *feeds[FIELDS];
	struct event *minute;
	struct machine before, now;
};

static struct system *system_of(struct job *job)
{
	return CONTAINER_OF(job, struct system, job);
}

static void take_sample(struct job *job)
{
	struct system *system = system_of(job);

	if (!system->now.read_at) {
		machine_read(&system->now, "");
		clock_wait_until(clock_now() + FIRST_SPAN);
	}
	system->before = system->now;
	machine_read(&system->now, "");
}

static void set_time(UNUSED int fd, UNUSED short what, void *arg)
{
	struct system *system = arg;
	nanos wall = clock_wall();
	time_t seconds = (time_t)(wall / SECOND);
	struct tm local = { 0 };
	char text[32];

	tzset();
	localtime_r(&seconds, &local);
	strftime(text, sizeof text, "%H:%M", &local);
	feed_update(system->feeds[TIME], text);
	strftime(text, sizeof text, "%a %-d %b", &local);
	feed_update(system->feeds[DATE], text);
	timer_set(system->minute, clock_now() + MINUTE - wall % MINUTE);
}

static void set_number(struct system *system, enum field field, int decimals, double number)
{
	char text[32];

	snprintf(text, sizeof text, "%.*f", decimals, number);
	feed_set(system->feeds[field], isfinite(number) ? text : "-");
}

static void set_text(struct system *system, enum field field, const char *text)
{
	feed_set(system->feeds[field], *text ? text : "-");
}

/* Not known for a counter that has started again, or that is another interface's. */
static double rate(const struct system *system, double before, double now)
{
	if (now < before || strcmp(system->before.interface, system->now.interface) != 0)
		return NAN;
	return (now - before) * SECOND / (double)(system->now.read_at - system->before.read_at);
}

static void on_sample(struct job *job)
{
	struct system *system = system_of(job);
	const struct machine *before = &system->before, *now = &system->now;
	double cpu = (now->busy_ticks - before->busy_ticks) / (now->all_ticks - before->all_ticks);

	set_time(-1, 0, system); /* also here, since the clock may have been set */
	set_text(system, IP, *now->address ? now->address : "no address");
	set_number(system, UPTIME, 0, now->uptime);
	set_number(system, CPU, 0, isfinite(cpu) ? 100 * CLAMP(cpu, 0.0, 1.0) : NAN);
	set_number(system, LOAD, 2, now->load);
	set_number(system, MEMORY, 0, now->memory);
	set_number(system, DISK, 0, now->disk);
	set_number(system, TEMPERATURE, 1, now->temperature);
	set_number(system, RX, 0, rate(system, before->received, now->received));
	set_number(system, TX, 0, rate(system, before->sent, now->sent));
	set_text(system, HOST, now->host);
	if (isnan(now->all_ticks))
		source_fail(system->source, "cannot read /proc/stat; mount /proc");
	else
		source_succeed(system->source);
}

static void free_system(struct job *job)
{
	free(system_of(job));
}

/* The time has no ttl, since it would be wrong long before a long period had passed three times. */
static void start(struct source *source)
{
	struct system *system = source->state = xzalloc(sizeof *system);

	system->job = (struct job){ .run = take_sample, .done = on_sample, .free = free_system };
	system->source = source;
	system->minute = must(evtimer_new(source->context.base, set_time, system));
	for (int field = 0; field < FIELDS; field++)
		system->feeds[field] = feed_new(source->context.feeds, names[field],
						field <= DATE ? 0 : source->settings->ttl);
}

static void stop(struct source *source)
{
	event_free(((struct system *)source->state)->minute);
	source_free_job(source);
}

const struct source_driver system_driver = { start, source_run_job, .stop = stop };
