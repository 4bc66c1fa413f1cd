/* Sends replies without blocking, and bounds the memory of those that wait. */
#include "net/outbox.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "util/counters.h"

/* Each outbox may always hold a little, and more while all of them together are under POOL. */
enum { ALWAYS_ALLOWED = 1024, USUAL_LIMIT = 32 * 1024, POOL = 3 * 1024 * 1024 };

#define READER_PATIENCE (2 * SECOND)
#define SHORTEST_PAUSE (20 * MILLISECOND)
#define LONGEST_PAUSE (2 * SECOND)
#define EARNED_PER_BYTE (300 * MICROSECOND) /* about a thousand lines a second keep it going */

/*
 * A shell loop keeps the daemon waiting all along, and on a busy machine it stalls now and then,
 * so it may pause for as long as it has taken so far. A fast sender gets its replies promptly.
 */
nanos outbox_deadline(const struct outbox *outbox)
{
	nanos pause = MIN(SHORTEST_PAUSE + outbox->idle_total, LONGEST_PAUSE);
	nanos earned = SHORTEST_PAUSE + (nanos)outbox->bytes.length * EARNED_PER_BYTE;

	if (outbox->state == OUTBOX_DELAYED && outbox->bytes.length)
		return MIN(outbox->idle_since + pause, outbox->first_input + earned);
	return outbox->state == OUTBOX_STALLED ? outbox->stalled_at + READER_PATIENCE : NEVER;
}

void outbox_note_input(struct outbox *outbox)
{
	if (outbox->state != OUTBOX_DELAYED)
		return;
	if (!outbox->first_input)
		outbox->first_input = clock_now();
	else if (outbox->idle_since)
		outbox->idle_total += clock_now() - outbox->idle_since;
	outbox->idle_since = 0;
}

void outbox_note_idle(struct outbox *outbox)
{
	if (outbox->state != OUTBOX_DELAYED)
		return;
	if (!outbox->idle_since)
		outbox->idle_since = clock_now();
	else if (clock_now() >= outbox_deadline(outbox))
		outbox->state = OUTBOX_OPEN;
}

void outbox_end_delay(struct outbox *outbox)
{
	if (outbox->state == OUTBOX_DELAYED)
		outbox->state = OUTBOX_OPEN;
}

bool outbox_is_full(const struct outbox *outbox)
{
	size_t size = outbox->bytes.length;

	if (size < ALWAYS_ALLOWED)
		return false;
	return *outbox->total - outbox->counted + size >= POOL ||
	       (size >= USUAL_LIMIT && outbox->state != OUTBOX_DELAYED);
}

/* Keeps the end of a line that has begun, so that what the peer does read stays whole lines. */
static void drop_unsent(struct outbox *outbox)
{
	struct buf *bytes = &outbox->bytes, kept = { 0 };
	const char *ending =
		outbox->mid_line ? memchr(buf_string(bytes), '\n', bytes->length) : NULL;

	if (ending && outbox->state != OUTBOX_BROKEN)
		buf_add(&kept, bytes->data, (size_t)(ending - bytes->data) + 1);
	counters.dropped_reply_bytes += bytes->length - kept.length;
	buf_free(bytes);
	*bytes = kept;
}

static bool write_some(struct outbox *outbox, int fd)
{
	struct buf *bytes = &outbox->bytes;
	ssize_t sent = send(fd, bytes->data, bytes->length, MSG_NOSIGNAL);

	if (sent < 0 && errno != EAGAIN && errno != EINTR) {
		outbox->state = OUTBOX_BROKEN;
		return false;
	}
	if (sent > 0) {
		outbox->mid_line = bytes->data[sent - 1] != '\n';
		buf_drop_front(bytes, (size_t)sent);
	}
	if (bytes->length && (sent > 0 || outbox->state == OUTBOX_OPEN))
		outbox->stalled_at = clock_now();
	outbox->state = bytes->length ? OUTBOX_STALLED : OUTBOX_OPEN;
	return sent > 0;
}

static void recount(struct outbox *outbox)
{
	if (!outbox->bytes.length)
		buf_free(&outbox->bytes);
	*outbox->total += outbox->bytes.length - outbox->counted;
	outbox->counted = outbox->bytes.length;
}

bool outbox_send(struct outbox *outbox, int fd)
{
	bool may_write = outbox->state == OUTBOX_OPEN || outbox->state == OUTBOX_STALLED;
	bool wrote = may_write && outbox->bytes.length && write_some(outbox, fd);

	if (outbox->state == OUTBOX_DROPPING || outbox->state == OUTBOX_BROKEN)
		drop_unsent(outbox);
	recount(outbox);
	return wrote;
}

void outbox_free(struct outbox *outbox)
{
	buf_free(&outbox->bytes);
	recount(outbox);
}
