/* One LCDproc client, and the lines it is sent: replies to its commands, and events. */
#pragma once

#include <sys/queue.h>

#include "content/scheduler.h"
#include "lcdproc/account.h"
#include "lcdproc/index.h"
#include "lcdproc/keys.h"
#include "net/conn.h"

struct event;
struct item;

struct client {
	struct lcdproc *server;
	struct conn *conn;
	struct account account;
	bool greeted, named;
	bool leaving; /* it is sent no more events */
	bool refused; /* the running command has had a `huh?` */
	struct text name;
	enum light_request backlight;
	LIST_HEAD(, client_screen) screens;
	struct index screen_index;
	struct key_set keys;
	struct item *root; /* of its menu, or NULL */
	struct index item_index;

	struct buf events; /* whole lines that wait to be sent */
	nanos replied_at, events_since;
	struct event *event_timer;
};

struct client *client_new(struct lcdproc *server, struct conn *conn);

/* Its screens, keys and menu must be gone. */
void client_free(struct client *client);

void reply_success(struct client *client);
void reply_line(struct client *client, const char *format, ...) PRINTF(2);

/*
 * Sends the protocol's error reply, `huh?`. Keep it to short ASCII and quote no input: some clients
 * copy it to a small buffer.
 */
void reply_error(struct client *client, const char *format, ...) PRINTF(2);

/* The `huh?` for a client that has reached its memory limit. */
void reply_no_room(struct client *client);

/* The text, then a client's word with its line breaks escaped. */
void reply_echo(struct client *client, const char *text, const char *word);

/* False, after a `huh?`, if the word is too long for an id. */
bool client_check_id(struct client *client, const char *id);

/*
 * Sends "KIND ID" or "KIND ID DETAIL"; the detail may be NULL. Simple clients assume that one read
 * returns the reply that they are waiting for. So events are sent in separate writes, and only when
 * the replies have paused.
 */
void client_event(struct client *client, const char *kind, const char *id, const char *detail);

/* Sends the waiting events now, because they belong in front of the next reply. */
void client_release_events(struct client *client);

/* Sends the waiting events if the replies have paused, or else sets a timer for that. */
void client_offer_events(struct client *client);
