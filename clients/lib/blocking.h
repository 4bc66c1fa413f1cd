/* Waits on a link with poll(), for a program that has no event loop. */
#pragma once

#include "link.h"

enum wake { WAKE_FAILED, WAKE_TIMEOUT, WAKE_LINK, WAKE_OTHER };

/* Connects, and gives the token if there is one. On failure there is nothing to close. */
bool link_open(struct link *link, const struct target *target, struct problem *problem);

/*
 * Takes one link_step(), waiting up to the deadline (see link_deadline(); -1 for none) for the
 * link, for a signal, or for `other_fd` (or -1) to be readable. The link may be closed.
 */
enum wake link_wait(struct link *link, int other_fd, int64_t deadline, struct problem *problem);

/* Waits for the next line. True if it is data or OK; an error becomes the problem. */
bool link_expect(struct link *link, int64_t deadline, struct reply *reply, struct problem *problem);
