/*
 * How long to delay the first replies to a TCP peer that may never read them.
 *
 * A peer that closes with a reply unread also throws away what it has not yet sent, which would
 * cut the end off `cat commands > /dev/tcp/...`. So the first replies wait until the input pauses
 * or ends. Once any has gone, there is nothing more to gain, and the rest go at once.
 */
#pragma once

#include "util/clock.h"

/* All zeros until the first input. */
struct delay {
	nanos first_input, last_input;
	nanos idle_since; /* when the input ran out, if it has since `last_input` */
	nanos idle_total;
};

void delay_note_input(struct delay *delay, nanos now);
void delay_note_idle(struct delay *delay, nanos now);

/* When to send so many bytes of replies, if no more input comes. */
nanos delay_end(const struct delay *delay, size_t unsent);
