/*
 * A client's connection to the daemon: connects, logs in, queues lines and splits the replies.
 *
 * Nothing here blocks. A program with an event loop calls link_start(), and then repeats:
 *
 *   1. Wait once for link_events() on link->fd, but no longer than link_timeout_ms().
 *   2. Call link_step(). If that fails, the link is closed; start it again later.
 *   3. Call link_take() until it gives REPLY_NONE, and link_send() while link_has_room().
 *
 * A step may replace link->fd, or leave it at -1 for a moment, so stop watching it before step 2
 * (with libevent, use an event without EV_PERSIST). A program with no loop uses blocking.h.
 */
#pragma once

#include "lookup.h"
#include "target.h"

enum link_state { LINK_CLOSED, LINK_LOOKING_UP, LINK_CONNECTING, LINK_LOGGING_IN, LINK_READY };

/* All zeros is a closed link. */
struct link {
	const struct target *target; /* borrowed */
	enum link_state state;
	int fd;

	/* These are used only until the link is ready. */
	struct lookup lookup;
	int address;      /* the one in `lookup` that is being tried */
	int cause;        /* why those before it failed, as an errno value */
	int64_t deadline; /* for this state or address */

	char out[4 * MAX_LINE], in[16 * MAX_LINE];
	size_t out_length, in_start, in_end;
};

enum reply_kind { REPLY_NONE, REPLY_DATA, REPLY_OK, REPLY_ERROR, REPLY_FOREIGN };

/* Each command is answered by any number of data lines, and then one OK or error. */
struct reply {
	enum reply_kind kind; /* REPLY_NONE until a whole line has come */
	const char *text;     /* a data line, or an error's message; borrowed until link_step() */
	enum status status;   /* what an error means for the exit code */
	const char *line;     /* as paneld sent it; borrowed like `text` */
};

/* What follows the prefix in a data line, or NULL if the line starts otherwise. */
const char *reply_after(const char *line, const char *prefix);

/*
 * Starts to connect a closed link. Looking up the name, connecting and logging in may each take
 * the target's timeout. On failure the link stays closed.
 */
bool link_start(struct link *link, const struct target *target, struct problem *problem);

/* Drops whatever is queued. Does nothing to a closed link. */
void link_close(struct link *link);

/* POLLIN, POLLOUT or both. */
short link_events(const struct link *link);

/* Milliseconds until link_step() is due even without an event; -1 once the link is ready. */
int link_timeout_ms(const struct link *link);

/* Connects, sends and receives as far as it can now. Take all replies first. */
bool link_step(struct link *link, struct problem *problem);

/* True if the link is ready, and a line of any length can be queued. */
bool link_has_room(const struct link *link);

/*
 * Queues the two parts as one line, with spaces in place of line breaks. The daemon refuses a line
 * that is longer than MAX_LINE. Call it only if link_has_room().
 */
void link_send(struct link *link, const char *first, const char *second);

/* Takes the next line that has come, if any. */
struct reply link_take(struct link *link);

/* Describes the problem: an ERR, a line that is not paneld's or, for REPLY_NONE, no answer. */
void link_explain(const struct link *link, struct reply reply, struct problem *problem);

/* The monotonic clock that deadlines are on, in milliseconds. */
int64_t link_now(void);

/* The time by which the answer to a command that is sent now must arrive. */
int64_t link_deadline(const struct link *link);
