/* Where readings come from. Each kind is a driver in sources/; this is what they all share. */
#pragma once

#include "feed.h"
#include "health.h"
#include "mqtt/broker.h"

/* What the sources work with. All of it is borrowed. */
struct source_context {
	struct event_base *base;
	const struct settings *settings;
	struct feeds *feeds;
	struct broker *broker;           /* NULL unless there is one */
	bool once;                       /* only one round of readings is wanted */
	void (*first_report)(void *arg); /* a source has had its first reading or failure */
	void *arg;
};

struct source {
	struct source_context context;
	const struct source_settings *settings;
	const struct source_driver *driver;
	void *state;       /* the driver's */
	struct feed *feed; /* NULL for the system and mpd, which make their own */
	struct health health;
	struct event *timer, *deadline;
	bool polling;  /* a poll is under way */
	bool overdue;  /* and has passed its time limit */
	bool reported; /* it has had a reading or a failure */
	bool has_read;
};

struct source_driver {
	void (*start)(struct source *source);
	/*
	 * Begins a reading, which ends in source_deliver(), source_succeed() or source_fail(). It
	 * is called once after `start`, and then each period or when source_poll_at() says.
	 */
	void (*poll)(struct source *source);
	void (*cancel)(struct source *source); /* at the time limit; may be NULL */
	void (*stop)(struct source *source);
};

extern const struct source_driver file_driver, command_driver, follow_driver, mqtt_driver,
	system_driver, mpd_driver;

struct source *source_new(struct source_context context, const struct source_settings *settings);
void source_free(struct source *source);

/* Makes the input the source's value. `again` says that it may be a repeat of the last reading. */
void source_deliver(struct source *source, const char *bytes, size_t size, bool again);

/* For a driver that has set its own values. */
void source_succeed(struct source *source);

void source_fail(struct source *source, const char *format, ...) PRINTF(2);

void source_poll_at(struct source *source, nanos moment);

/* A `poll` and a `stop` for a driver whose state begins with a struct job. */
void source_run_job(struct source *source);
void source_free_job(struct source *source);
