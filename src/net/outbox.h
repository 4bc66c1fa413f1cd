/* Replies on their way to a peer that may be slow, or may never read at all. */
#pragma once

#include "util/buf.h"
#include "util/clock.h"

/* Set `total`, and zero the rest. */
struct outbox {
	size_t *total; /* of unsent bytes in all outboxes; each keeps its own share up to date */
	size_t counted;
	struct buf bytes;
	bool mid_line;       /* the last write ended inside a line */
	nanos stalled_since; /* when the socket last took something, if it is full now; else 0 */
	bool deaf;           /* replies are dropped until the peer reads again */
	bool broken;         /* the peer is gone */
	bool holding;        /* the first replies are being held back; see hold.h */
};

/* Whether to stop making more until some has gone. */
bool outbox_is_full(const struct outbox *outbox);

/* Writes as much as the socket takes, unless replies are being held back. */
void outbox_send(struct outbox *outbox, int fd);

/* Drops what is unsent, and all that follows until the peer reads again. */
void outbox_give_up(struct outbox *outbox);

void outbox_free(struct outbox *outbox);
