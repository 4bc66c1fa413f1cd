/* The delay of the first replies follows the pace of the sender. */
#include "net/delay.h"

#define SHORTEST_PAUSE (20 * MILLISECOND)
#define LONGEST_PAUSE (2 * SECOND)
#define EARNED_PER_BYTE (300 * MICROSECOND) /* about a thousand lines a second keep it going */

void delay_note_input(struct delay *delay, nanos now)
{
	if (!delay->first_input)
		delay->first_input = now;
	else if (delay->idle_since)
		delay->idle_total += now - delay->idle_since;
	delay->last_input = now;
	delay->idle_since = 0;
}

void delay_note_idle(struct delay *delay, nanos now)
{
	if (!delay->idle_since)
		delay->idle_since = now;
}

/*
 * A shell loop keeps the daemon waiting all along, and on a busy machine it stalls now and then,
 * so it may pause for as long as it has taken so far. A fast sender gets its replies promptly.
 */
nanos delay_end(const struct delay *delay, size_t unsent)
{
	nanos pause = MIN(SHORTEST_PAUSE + delay->idle_total, LONGEST_PAUSE);

	return MIN(delay->last_input + pause,
		   delay->first_input + SHORTEST_PAUSE + (nanos)unsent * EARNED_PER_BYTE);
}
