/* The blocking calls on a link, built on the ones that do not block. */
#include "blocking.h"

#include <poll.h>

enum wake link_wait(struct link *link, int other_fd, int64_t deadline, struct problem *problem)
{
	bool closed = link->state == LINK_CLOSED;
	struct pollfd fds[] = {
		{ .fd = closed ? -1 : link->fd, .events = link_events(link) },
		{ .fd = other_fd, .events = POLLIN },
	};
	int left = deadline < 0 ? -1 : (int)MAX(deadline - link_now(), 0);
	int timeout_ms = link_timeout_ms(link);
	bool step_is_due_first = timeout_ms >= 0 && (left < 0 || timeout_ms < left);

	if (poll(fds, LENGTH(fds), step_is_due_first ? timeout_ms : left) == 0 &&
	    !step_is_due_first)
		return WAKE_TIMEOUT;
	if (!closed && !link_step(link, problem))
		return WAKE_FAILED;
	return fds[1].revents ? WAKE_OTHER : WAKE_LINK;
}

bool link_open(struct link *link, const struct target *target, struct problem *problem)
{
	if (!link_start(link, target, problem))
		return false;
	while (link->state != LINK_READY)
		if (link_wait(link, -1, -1, problem) == WAKE_FAILED)
			return false;
	return true;
}

bool link_expect(struct link *link, int64_t deadline, struct reply *reply, struct problem *problem)
{
	while ((*reply = link_take(link)).kind == REPLY_NONE) {
		enum wake wake = link_wait(link, -1, deadline, problem);

		if (wake == WAKE_FAILED)
			return false;
		if (wake == WAKE_TIMEOUT)
			break;
	}
	if (reply->kind == REPLY_DATA || reply->kind == REPLY_OK)
		return true;
	link_explain(link, *reply, problem);
	return false;
}
