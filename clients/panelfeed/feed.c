/* Sends readings, sends them again after a reconnection, and renews those that have no ttl. */
#include "feed.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * A value with no ttl of its own gets this one, and is renewed regularly. So it turns stale only if
 * panelfeed dies.
 */
#define LEASE (15 * SECOND)
#define RENEWAL (LEASE / 3)

struct feed {
	struct feeds *feeds;
	const struct source_settings *source;
	char name[VALUE_NAME_SIZE];
	nanos ttl;
	nanos ttl_sent; /* what paneld has for it, or 0 if that is not known */
	char *text;     /* NULL before the first reading */
	nanos read_at;
	bool sent; /* this reading, on any connection */
	bool lost;
	STAILQ_ENTRY(feed) link;
};

struct feeds {
	struct display *display;
	struct display_observer observer;
	struct event *renewal;
	nanos renewed_at;
	struct buf abandoned; /* the names to expire at the next connection, each before a space */
	bool has_leases, closed;
	void (*changed)(void *arg);
	void *arg;
	STAILQ_HEAD(, feed) all;
};

static void send_ttl(struct feed *feed, nanos age)
{
	nanos ttl = feed->ttl ? feed->ttl - age : LEASE;
	struct buf duration = { 0 };

	if (ttl == feed->ttl_sent)
		return;
	format_duration(&duration, ttl);
	display_send(feed->feeds->display, ORDER_PLAIN, "value %s ttl=%s", feed->name,
		     duration.data);
	feed->ttl_sent = ttl;
	buf_free(&duration);
}

/* With no text at all, `set` would remove the value. */
static const char *text_to_set(const struct feed *feed)
{
	return *feed->text ? feed->text : " ";
}

static void send_reading(struct feed *feed, nanos age)
{
	send_ttl(feed, age);
	feed->sent |= display_send(feed->feeds->display, ORDER_READING, "set %s %s", feed->name,
				   text_to_set(feed));
}

static void send_renewal(const struct feed *feed)
{
	display_send(feed->feeds->display, ORDER_READING, "value %s renew", feed->name);
}

/* paneld may not have the value, and then there is nothing to report. */
static void send_expiry(const struct feeds *feeds, const char *name)
{
	char command[sizeof "expire " + VALUE_NAME_SIZE];

	snprintf(command, sizeof command, "expire %s", name);
	display_order(feeds->display, (struct order){ ORDER_READING, .answer = ignore_reply },
		      command);
}

/* Whether paneld had this reading when the connection was made; with `live`, not a stale one. */
static bool is_held(const struct feed *feed, bool live)
{
	const char *values = display_values(feed->feeds->display);
	struct buf lines = { 0 };

	buf_printf(&lines, "\nset %s %s\n", feed->name, text_to_set(feed));
	bool held = feed->sent && strstr(values, lines.data);

	buf_printf(&lines, "expire %s\n", feed->name);
	held = held && !(live && strstr(values, lines.data));
	buf_free(&lines);
	return held;
}

/*
 * Brings paneld up to date after a reconnection, with only what is left of the reading's ttl. A
 * reading that it still has is not set again, since a log or a sparkline would get it twice.
 */
static void send_again(struct feed *feed)
{
	nanos age = (clock_now() - feed->read_at) / SECOND * SECOND;
	bool stale = feed->lost || (feed->text && feed->ttl && age >= feed->ttl);

	feed->ttl_sent = 0;
	if (feed->text && !is_held(feed, !stale)) {
		send_reading(feed, stale ? 0 : age);
	} else if (feed->text && !stale) {
		send_renewal(feed);
		send_ttl(feed, age);
	}
	if (stale)
		send_expiry(feed->feeds, feed->name);
}

static void plan_renewal(struct feeds *feeds)
{
	feeds->renewed_at = clock_now();
	timer_set(feeds->renewal, feeds->has_leases ? feeds->renewed_at + RENEWAL : NEVER);
}

/*
 * If panelfeed was delayed for so long that the leases may have ended, the values are sent again,
 * since a stale value cannot be renewed.
 */
static void on_renewal(UNUSED int fd, UNUSED short what, void *arg)
{
	struct feeds *feeds = arg;
	bool late = clock_now() - feeds->renewed_at > 2 * RENEWAL;
	struct feed *feed;

	STAILQ_FOREACH(feed, &feeds->all, link) {
		if (feed->ttl || !feed->text || feed->lost)
			continue;
		if (late)
			send_reading(feed, 0);
		else
			send_renewal(feed);
	}
	plan_renewal(feeds);
}

static struct feed *find(const struct feeds *feeds, const char *name)
{
	struct feed *feed;

	STAILQ_FOREACH(feed, &feeds->all, link)
		if (strcasecmp(feed->name, name) == 0)
			return feed;
	return NULL;
}

static void expire_abandoned(struct feeds *feeds)
{
	for (char *rest = feeds->abandoned.data; rest && *rest;) {
		const char *name = strsep(&rest, " ");

		if (!feeds_text(feeds, name))
			send_expiry(feeds, name);
	}
	buf_free(&feeds->abandoned);
}

static void on_display(struct display_observer *observer, enum display_event event,
		       UNUSED const char *key)
{
	struct feeds *feeds = CONTAINER_OF(observer, struct feeds, observer);
	struct feed *feed;

	if (event != DISPLAY_CONNECTED)
		return;
	STAILQ_FOREACH(feed, &feeds->all, link)
		send_again(feed);
	expire_abandoned(feeds);
	plan_renewal(feeds);
}

struct feeds *feeds_new(struct event_base *base, struct display *display)
{
	struct feeds *feeds = xzalloc(sizeof *feeds);

	feeds->display = display;
	feeds->observer.call = on_display;
	feeds->renewal = must(evtimer_new(base, on_renewal, feeds));
	STAILQ_INIT(&feeds->all);
	display_observe(display, &feeds->observer);
	return feeds;
}

void feeds_free(struct feeds *feeds)
{
	for (struct feed *feed = STAILQ_FIRST(&feeds->all), *next; feed; feed = next) {
		next = STAILQ_NEXT(feed, link);
		free(feed->text);
		free(feed);
	}
	event_free(feeds->renewal);
	buf_free(&feeds->abandoned);
	free(feeds);
}

void feeds_observe(struct feeds *feeds, void (*changed)(void *arg), void *arg)
{
	feeds->changed = changed;
	feeds->arg = arg;
}

const char *feeds_text(const struct feeds *feeds, const char *name)
{
	const struct feed *feed = find(feeds, name);

	return feed ? feed->text : NULL;
}

static bool same_text(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_source(const struct source_settings *a, const struct source_settings *b)
{
	return a->kind == b->kind && same_text(a->subject, b->subject) &&
	       same_text(a->extraction.json, b->extraction.json) &&
	       a->extraction.scale == b->extraction.scale;
}

void feeds_inherit(struct feeds *feeds, const struct feeds *old)
{
	const struct feed *feed;

	buf_puts(&feeds->abandoned, buf_string(&old->abandoned));
	STAILQ_FOREACH(feed, &old->all, link) {
		struct feed *heir = find(feeds, feed->name);

		if (!heir || feed->lost || !same_source(heir->source, feed->source)) {
			buf_printf(&feeds->abandoned, "%s ", feed->name);
		} else if (feed->text && !heir->text) {
			heir->text = xstrdup(feed->text);
			heir->read_at = feed->read_at;
			heir->sent = feed->sent;
		}
	}
}

/* Even before the first reading, paneld may have one from an earlier run. */
static void expire(struct feed *feed)
{
	if (!feed->lost)
		send_expiry(feed->feeds, feed->name);
	feed->lost = true;
}

void feeds_close(struct feeds *feeds)
{
	struct feed *feed;

	feeds->closed = true;
	STAILQ_FOREACH(feed, &feeds->all, link)
		expire(feed);
}

struct feed *feed_new(struct feeds *feeds, const struct source_settings *source, const char *name,
		      nanos ttl)
{
	struct feed *feed = xzalloc(sizeof *feed);

	feed->feeds = feeds;
	feed->source = source;
	feed->ttl = ttl;
	feeds->has_leases |= !ttl;
	copy_string(feed->name, sizeof feed->name, name);
	STAILQ_INSERT_TAIL(&feeds->all, feed, link);
	return feed;
}

void feed_set(struct feed *feed, const char *text)
{
	bool changed = !same_text(feed->text, text);

	if (feed->feeds->closed)
		return;
	free(feed->text);
	feed->text = xstrdup(text);
	feed->read_at = clock_now();
	feed->sent = feed->lost = false;
	send_reading(feed, 0);
	if (changed && feed->feeds->changed)
		feed->feeds->changed(feed->feeds->arg);
}

void feed_update(struct feed *feed, const char *text)
{
	if (feed->lost || !same_text(feed->text, text))
		feed_set(feed, text);
}

void feed_lose(struct feed *feed)
{
	if (!feed->ttl)
		expire(feed);
}
