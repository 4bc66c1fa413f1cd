/*
 * The values that panelfeed sets in paneld. Each has a ttl, so that it turns stale if panelfeed
 * dies.
 */
#pragma once

#include "display.h"
#include "util/buf.h"

struct feeds;
struct feed;

struct feeds *feeds_new(struct event_base *base, struct display *display);
void feeds_free(struct feeds *feeds);

/* Calls `changed` after any value's text has changed. */
void feeds_observe(struct feeds *feeds, void (*changed)(void *arg), void *arg);

/* A value's last reading, or NULL if it has had none. Borrowed. */
const char *feeds_text(const struct feeds *feeds, const char *name);

/* Turns them all stale, and takes no more readings. */
void feeds_close(struct feeds *feeds);

/*
 * For a reload: takes over the readings of the values whose source is the same. The other old
 * values turn stale.
 */
void feeds_inherit(struct feeds *feeds, const struct feeds *old);

/*
 * A reading lasts for the ttl or, if that is 0, until feed_lose(). The source is borrowed, and
 * `feeds` owns the result.
 */
struct feed *feed_new(struct feeds *feeds, const struct source_settings *source, const char *name,
		      nanos ttl);

/* A new reading, of one line. */
void feed_set(struct feed *feed, const char *text);

/* The same, but a reading that equals the last one is not sent. */
void feed_update(struct feed *feed, const char *text);

/* Turns the value stale, because its source has failed. */
void feed_lose(struct feed *feed);
