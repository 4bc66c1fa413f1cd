/*
 * When to send a TCP peer its first replies.
 *
 * A peer that closes with a reply unread also throws away what it has not yet sent, which would
 * cut the end off `cat commands > /dev/tcp/...`. So the first replies wait until the input pauses
 * or ends. Once any has gone, there is nothing more to gain, and the rest go at once.
 */
#pragma once

#include "util/clock.h"

/* All zeros until the first input. */
struct hold {
	nanos began_at, heard_at;
	nanos drained_at; /* when the input last ran dry, if it has since `heard_at` */
	nanos waited;     /* for input, in all */
};

void hold_heard(struct hold *hold, nanos now);
void hold_drained(struct hold *hold, nanos now);

/* When to let go of so many bytes of replies, if nothing more is heard. */
nanos hold_ends(const struct hold *hold, size_t held);

/* Has the kernel take megabytes off the peer's hands, for when a reply has gone out after all. */
void hold_deepen_queue(int fd);
