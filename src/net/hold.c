#include "net/hold.h"

#include <sys/socket.h>

#define SHORTEST_PAUSE (20 * MILLISECOND)
#define LONGEST_PAUSE (2 * SECOND)
#define EARNED_PER_BYTE (300 * MICROSECOND) /* about a thousand lines a second keep it going */

void hold_heard(struct hold *hold, nanos now)
{
	if (!hold->began_at)
		hold->began_at = now;
	else if (hold->drained_at)
		hold->waited += now - hold->drained_at;
	hold->heard_at = now;
	hold->drained_at = 0;
}

void hold_drained(struct hold *hold, nanos now)
{
	if (!hold->drained_at)
		hold->drained_at = now;
}

/*
 * A shell loop keeps the daemon waiting all along, and on a busy machine it stalls now and then,
 * so it may pause for as long as it has taken so far. A fast sender gets its replies promptly.
 */
nanos hold_ends(const struct hold *hold, size_t held)
{
	nanos pause = MIN(SHORTEST_PAUSE + hold->waited, LONGEST_PAUSE);

	return MIN(hold->heard_at + pause,
		   hold->began_at + SHORTEST_PAUSE + (nanos)held * EARNED_PER_BYTE);
}

/* Without privileges SO_RCVBUF stops at 208 kB, but a high low-water mark grows it for good. */
void hold_deepen_queue(int fd)
{
	setsockopt(fd, SOL_SOCKET, SO_RCVLOWAT, &(int){ 8 * 1024 * 1024 }, sizeof(int));
	setsockopt(fd, SOL_SOCKET, SO_RCVLOWAT, &(int){ 1 }, sizeof(int));
}
