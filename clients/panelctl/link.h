/* The connection to the daemon. No call waits longer than the target's timeout. */
#pragma once

#include "target.h"

struct link {
	const struct target *target;
	int fd;
	char out[4 * MAX_LINE], in[16 * MAX_LINE];
	size_t out_length, in_start, in_end;
};

enum reply_kind { REPLY_NONE, REPLY_DATA, REPLY_OK, REPLY_ERROR, REPLY_FOREIGN };

struct reply {
	enum reply_kind kind; /* REPLY_NONE until a whole line has come */
	const char *text;     /* a data line, or an error's message; borrowed until link_wait() */
	enum status status;   /* what an error means for the exit code */
};

enum wake { WAKE_FAILED, WAKE_TIMEOUT, WAKE_LINK, WAKE_OTHER };

/* Connects, and gives the token if there is one. On failure there is nothing to close. */
bool link_open(struct link *link, const struct target *target, struct problem *problem);
void link_close(struct link *link);

/* True if a line of any length can be queued. */
bool link_has_room(const struct link *link);

/* Queues the two parts as one line, whatever they hold. The daemon refuses one that is too long. */
void link_send(struct link *link, const char *first, const char *second);

/*
 * Sends and receives what it can, waiting up to the deadline (see link_deadline(); -1 for none)
 * for that, for a signal, or for `other_fd` (or -1) to be readable. Take all replies first.
 */
enum wake link_wait(struct link *link, int other_fd, int64_t deadline, struct problem *problem);

/* The moment by which an answer that is asked for now is late. */
int64_t link_deadline(const struct link *link);

/* Takes the next line that has come, if any. */
struct reply link_take(struct link *link);

/* Waits for the next line. True if it is data or OK; an error becomes the problem. */
bool link_expect(struct link *link, int64_t deadline, struct reply *reply, struct problem *problem);

/* Words the problem for an ERR or a foreign line, or for silence if the kind is REPLY_NONE. */
void link_explain(const struct link *link, struct reply reply, struct problem *problem);
