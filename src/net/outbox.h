/* Replies on their way to a peer that may be slow, or may never read at all. */
#pragma once

#include "util/buf.h"
#include "util/clock.h"

enum outbox_state {
	OUTBOX_OPEN,     /* the socket took all that it was last given */
	OUTBOX_DELAYED,  /* the first replies are kept back; see delay.h */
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
};

/* Whether to stop making more until some has gone. */
bool outbox_is_full(const struct outbox *outbox);

/* Writes, keeps or drops what is unsent, as the state says. Returns whether any was written. */
bool outbox_send(struct outbox *outbox, int fd);

void outbox_free(struct outbox *outbox);
