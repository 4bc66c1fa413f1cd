/* Sends readings, sends them again after a reconnection, and renews those that have no ttl. */
#include "feed.h"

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
	char name[VALUE_NAME_SIZE];
	nanos ttl;
	nanos ttl_sent; /* what paneld has for it, or 0 if that is not known */
	char *text;     /* NULL before the first reading */
	nanos read_at;
	bool lost;
	STAILQ_ENTRY(feed) link;
};

struct feeds {
	struct display *display;
	struct display_observer observer;
	struct event *renewal;
	nanos renewed_at;
	struct buf inherited; /* see feeds_inherit(); emptied at the next connection */
	bool has_leases, closed;
	void (*changed)(void *arg);
	void *arg;
	STAILQ_HEAD(, feed) all;
};

static void send_reading(struct feed *feed, nanos age)
{
	struct display *display = feed->feeds->display;
	nanos ttl = feed->ttl ? feed->ttl - age : LEASE;

	if (ttl != feed->ttl_sent) {
		struct buf duration = { 0 };

		format_duration(&duration, ttl);
		display_send(display, ORDER_PLAIN, "value %s ttl=%s", feed->name, duration.data);
		feed->ttl_sent = ttl;
		buf_free(&duration);
	}
	/* With no text at all, `set` would remove the value. */
	display_send(display, ORDER_READING, "set %s %s", feed->name,
		     *feed->text ? feed->text : " ");
}

static void send_expiry(const struct feed *feed)
{
	display_send(feed->feeds->display, ORDER_READING, "expire %s", feed->name);
}

/* Sends a reading again after a reconnection, with only what is left of its ttl. */
static void send_again(struct feed *feed)
{
	nanos age = (clock_now() - feed->read_at) / SECOND * SECOND;
	bool stale = feed->lost || (feed->ttl && age >= feed->ttl);

	feed->ttl_sent = 0;
	if (!feed->text)
		return;
	send_reading(feed, stale ? 0 : age);
	if (stale)
		send_expiry(feed);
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

	STAILQ_FOREACH(feed, &feeds->all, link)
	{
		if (feed->ttl || !feed->text || feed->lost)
			continue;
		if (late)
			send_reading(feed, 0);
		else
			display_send(feeds->display, ORDER_READING, "value %s renew", feed->name);
	}
	plan_renewal(feeds);
}

static const struct feed *find(const struct feeds *feeds, const char *name)
{
	const struct feed *feed;

	STAILQ_FOREACH(feed, &feeds->all, link)
	if (strcasecmp(feed->name, name) == 0)
		return feed;
	return NULL;
}

/* A paneld that has restarted may not have the value, and then there is nothing to report. */
static void ignore_reply(UNUSED void *arg, UNUSED struct reply reply)
{
}

static void expire_abandoned(struct feeds *feeds)
{
	struct buf command = { 0 };

	for (char *rest = feeds->inherited.data; rest && *rest;) {
		const char *name = strsep(&rest, " ");

		buf_truncate(&command, 0);
		buf_printf(&command, "expire %s", name);
		if (!find(feeds, name))
			display_order(feeds->display, (struct order){ .answer = ignore_reply },
				      command.data);
	}
	buf_free(&command);
	buf_free(&feeds->inherited);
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
	buf_free(&feeds->inherited);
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

void feeds_list(const struct feeds *feeds, struct buf *names)
{
	const struct feed *feed;

	buf_puts(names, buf_string(&feeds->inherited));
	STAILQ_FOREACH(feed, &feeds->all, link)
	buf_printf(names, "%s ", feed->name);
}

void feeds_inherit(struct feeds *feeds, const char *names)
{
	buf_puts(&feeds->inherited, names);
}

static void expire(struct feed *feed)
{
	if (feed->text && !feed->lost)
		send_expiry(feed);
	feed->lost = true;
}

void feeds_close(struct feeds *feeds)
{
	struct feed *feed;

	feeds->closed = true;
	STAILQ_FOREACH(feed, &feeds->all, link)
	expire(feed);
}

struct feed *feed_new(struct feeds *feeds, const char *name, nanos ttl)
{
	struct feed *feed = xzalloc(sizeof *feed);

	feed->feeds = feeds;
	feed->ttl = ttl;
	feeds->has_leases |= !ttl;
	copy_string(feed->name, sizeof feed->name, name);
	STAILQ_INSERT_TAIL(&feeds->all, feed, link);
	return feed;
}

static bool has_text(const struct feed *feed, const char *text)
{
	return feed->text && strcmp(feed->text, text) == 0;
}

void feed_set(struct feed *feed, const char *text)
{
	bool changed = !has_text(feed, text);

	if (feed->feeds->closed)
		return;
	free(feed->text);
	feed->text = xstrdup(text);
	feed->read_at = clock_now();
	feed->lost = false;
	send_reading(feed, 0);
	if (changed && feed->feeds->changed)
		feed->feeds->changed(feed->feeds->arg);
}

void feed_update(struct feed *feed, const char *text)
{
	if (feed->lost || !has_text(feed, text))
		feed_set(feed, text);
}

void feed_lose(struct feed *feed)
{
	if (!feed->ttl)
		expire(feed);
}
