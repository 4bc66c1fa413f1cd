/*
 * Replies on their way to a peer that may be slow, or may never read at all.
 *
 * A TCP peer that closes with a reply unread also throws away what it has not yet sent, which would
 * cut the end off `cat commands > /dev/tcp/...`. So the first replies can be delayed until the
 * input pauses or ends. Once any has gone, there is nothing more to gain, and the rest go at once.
 */
#pragma once

#include "util/buf.h"
#include "util/clock.h"

enum outbox_state {
	OUTBOX_OPEN,     /* the socket took all that it was last given */
	OUTBOX_DELAYED,  /* the first replies are kept back */
	OUTBOX_STALLED,  /* the socket is full */
	OUTBOX_DROPPING, /* it was full for too long: replies are dropped until the peer reads */
	OUTBOX_BROKEN,   /* the peer is gone */
};

/* Set `total`, and zero the rest. */
struct outbox {
	size_t *total; /* of unsent bytes in all outboxes; each keeps its own share up to date */
	size_t counted;
	struct buf bytes;
	enum outbox_state state;
	nanos stalled_at; /* when the socket last took something */
	bool mid_line;    /* the last write ended inside a line */
	/* The pace of the input, which sets the length of the delay. */
	nanos first_input, idle_total;
	nanos idle_since; /* when the input ran out; 0 once there is more */
};

/* Input has arrived, or has run out. A turn that still finds none may end the delay. */
void outbox_note_input(struct outbox *outbox);
void outbox_note_idle(struct outbox *outbox);

void outbox_end_delay(struct outbox *outbox);

/* When delayed replies are to be sent, or stalled ones dropped, if nothing else happens. */
nanos outbox_deadline(const struct outbox *outbox);

/* Whether to stop making more until some has gone. */
bool outbox_is_full(const struct outbox *outbox);

/* Writes, keeps or drops what is unsent, as the state says. Returns whether any was written. */
bool outbox_send(struct outbox *outbox, int fd);

void outbox_free(struct outbox *outbox);
