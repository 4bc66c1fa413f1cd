/* Works out scrolling positions from the time. */
#include "lcdproc/motion.h"

enum { LINGER_STEPS = 8 };

struct ticker ticker_at(nanos began, nanos now)
{
	return (struct ticker){ began, MAX(now - began, 0) / TICK };
}

void ticker_wake(struct ticker ticker, int64_t ticks, struct frame *frame)
{
	frame_changes_at(frame, ticker.began + ticks * TICK);
}

/*
 * Each move covers `stride` cells, from 1 to `last`, but is shortened so that neither end is
 * skipped.
 */
static int position_after(int64_t moves, enum path path, int64_t stride, int last)
{
	if (path == PATH_LOOP)
		return (int)(moves % (last + 1) * stride % (last + 1));
	int rest = path == PATH_LINGER ? LINGER_STEPS : 0;
	int64_t sweep = rest + howmany(last, stride) + 1;
	int covered = (int)CLAMP((moves % sweep - rest) * stride, 0, last);

	return path != PATH_RESTART && moves / sweep % 2 ? last - covered : covered;
}

int motion_position(struct frame *frame, struct ticker ticker, enum path path, int speed, int last)
{
	if (speed == 0 || last <= 0)
		return 0;
	int64_t ticks_per_move = MAX(speed, 1);
	int64_t stride = CLAMP(-(int64_t)speed, 1, last);
	int64_t moves = ticker.ticks / ticks_per_move;
	int position = position_after(moves, path, stride, last);

	do
		moves++;
	while (position_after(moves, path, stride, last) == position);
	ticker_wake(ticker, moves * ticks_per_move, frame);
	return position;
}
