/* This machine's name, address, health and time, as sys.* values. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "machine.h"
#include "panelfeed/job.h"
#include "panelfeed/source.h"

/* Rates need two samples, so the first poll is this long after one at the start. */
#define FIRST_SPAN (100 * MILLISECOND)
/* The time is also set each minute, so its ttl can be short even if `every` is long. */
#define TIME_TTL (MINUTE + 5 * SECOND)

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
	struct probe probe;
	struct machine before, now;
	double temperature;
};

static struct system *system_of(struct job *job)
{
	return CONTAINER_OF(job, struct system, job);
}

static void read_temperature(struct job *job)
{
	system_of(job)->temperature = probe_temperature(&system_of(job)->probe);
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
	feed_set(system->feeds[TIME], text);
	strftime(text, sizeof text, "%a %-d %b", &local);
	feed_set(system->feeds[DATE], text);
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
	set_number(system, TEMPERATURE, 1, system->temperature);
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
	probe_close(&system_of(job)->probe);
	free(system_of(job));
}

static void start(struct source *source)
{
	struct system *system = source->state = xzalloc(sizeof *system);

	system->job =
		(struct job){ .run = read_temperature, .done = on_sample, .free = free_system };
	system->source = source;
	probe_open(&system->probe, "");
	probe_read(&system->probe, &system->now);
	source_poll_at(source, clock_now() + FIRST_SPAN);
	system->minute = must(evtimer_new(source->context.base, set_time, system));
	for (int field = 0; field < FIELDS; field++)
		system->feeds[field] =
			feed_new(source->context.feeds, source->settings, names[field],
				 MIN(source->settings->ttl, field <= DATE ? TIME_TTL : NEVER));
}

/* Only reading a sensor can block, so only that needs a job. */
static void take_sample(struct source *source)
{
	struct system *system = source->state;

	system->before = system->now;
	system->temperature = NAN;
	probe_read(&system->probe, &system->now);
	if (system->probe.sensors.gl_pathc)
		source_run_job(source);
	else
		on_sample(&system->job);
}

static void stop(struct source *source)
{
	event_free(((struct system *)source->state)->minute);
	source_free_job(source);
}

const struct source_driver system_driver = { start, take_sample, .stop = stop };
