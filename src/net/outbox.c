#include "net/outbox.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "util/counters.h"

/* Every outbox may hold a little. More is for as long as all of them together are under the pool.
 */
enum { ALWAYS_ALLOWED = 1024, USUAL_LIMIT = 32 * 1024, POOL = 3 * 1024 * 1024 };

bool outbox_is_full(const struct outbox *outbox)
{
	size_t size = outbox->bytes.length;

	if (size < ALWAYS_ALLOWED)
		return false;
	return *outbox->total - outbox->counted + size >= POOL ||
	       (size >= USUAL_LIMIT && !outbox->holding);
}

/* Keeps the end of a line that has begun, so that what the peer does read stays whole lines. */
static void drop_unsent(struct outbox *outbox)
{
	struct buf *bytes = &outbox->bytes, kept = { 0 };
	const char *ending =
		outbox->mid_line ? memchr(buf_string(bytes), '\n', bytes->length) : NULL;

	if (ending && !outbox->broken)
		buf_add(&kept, bytes->data, (size_t)(ending - bytes->data) + 1);
	counters.dropped_reply_bytes += bytes->length - kept.length;
	buf_free(bytes);
	*bytes = kept;
}

static void write_some(struct outbox *outbox, int fd)
{
	struct buf *bytes = &outbox->bytes;
	ssize_t sent = send(fd, bytes->data, bytes->length, MSG_NOSIGNAL);

	outbox->broken = sent < 0 && errno != EAGAIN && errno != EINTR;
	if (sent > 0) {
		outbox->mid_line = bytes->data[sent - 1] != '\n';
		buf_drop_front(bytes, (size_t)sent);
	}
	if (!bytes->length || outbox->broken)
		outbox->stalled_since = 0;
	else if (sent > 0 || !outbox->stalled_since)
		outbox->stalled_since = clock_now();
}

static void recount(struct outbox *outbox)
{
	if (!outbox->bytes.length)
		buf_free(&outbox->bytes);
	*outbox->total += outbox->bytes.length - outbox->counted;
	outbox->counted = outbox->bytes.length;
}

void outbox_send(struct outbox *outbox, int fd)
{
	if (outbox->bytes.length && !outbox->holding && !outbox->deaf && !outbox->broken)
		write_some(outbox, fd);
	if (outbox->deaf || outbox->broken)
		drop_unsent(outbox);
	recount(outbox);
}

void outbox_give_up(struct outbox *outbox)
{
	outbox->deaf = true;
	outbox->stalled_since = 0;
	drop_unsent(outbox);
	recount(outbox);
}

void outbox_free(struct outbox *outbox)
{
	buf_free(&outbox->bytes);
	recount(outbox);
}
