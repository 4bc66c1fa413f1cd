/* Runs the clients' link on libevent. */
#include "channel.h"

#include <poll.h>
#include <stdlib.h>

struct channel {
	struct event_base *base;
	const struct channel_handler *handler;
	void *arg;
	struct event *event;
	bool finishing;
	struct link link;
};

static void on_event(int fd, short what, void *arg);

static void await(struct channel *channel)
{
	const struct link *link = &channel->link;
	int timeout_ms = link_timeout_ms(link), events = link->fd < 0 ? 0 : link_events(link);
	struct timeval timeout = { timeout_ms / 1000, timeout_ms % 1000 * 1000 };
	short what = (events & POLLIN ? EV_READ : 0) | (events & POLLOUT ? EV_WRITE : 0);

	/* Once the link is ready its descriptor no longer changes, so the event can be kept. */
	if (link->state == LINK_READY)
		what |= EV_PERSIST;
	if (what & EV_PERSIST && event_pending(channel->event, EV_READ | EV_WRITE, NULL) &&
	    what == event_get_events(channel->event))
		return;
	event_del(channel->event);
	event_assign(channel->event, channel->base, link->fd, what, on_event, channel);
	event_add(channel->event, timeout_ms < 0 ? NULL : &timeout);
}

static void fail_with(struct channel *channel, const struct problem *problem)
{
	channel_close(channel);
	channel->handler->closed(channel->arg, problem->message);
}

static void carry_on(struct channel *channel)
{
	struct link *link = &channel->link;
	struct problem problem;

	for (struct reply reply; (reply = link_take(link)).kind != REPLY_NONE;) {
		if (reply.kind == REPLY_FOREIGN) {
			link_explain(link, reply, &problem);
			fail_with(channel, &problem);
		} else {
			channel->handler->reply(channel->arg, reply);
		}
	}
	if (channel_has_room(channel))
		channel->handler->writable(channel->arg);
	if (link->state == LINK_CLOSED)
		return;
	if (channel->finishing && !link->out_length)
		shutdown(link->fd, SHUT_WR);
	await(channel);
}

static void on_event(UNUSED int fd, UNUSED short what, void *arg)
{
	struct channel *channel = arg;
	struct problem problem;

	if (link_step(&channel->link, &problem))
		carry_on(channel);
	else
		fail_with(channel, &problem);
}

struct channel *channel_new(struct event_base *base, const struct channel_handler *handler,
			    void *arg)
{
	struct channel *channel = xzalloc(sizeof *channel);

	channel->base = base;
	channel->handler = handler;
	channel->arg = arg;
	channel->event = must(evtimer_new(base, on_event, channel));
	return channel;
}

void channel_free(struct channel *channel)
{
	channel_close(channel);
	event_free(channel->event);
	free(channel);
}

void channel_open(struct channel *channel, const struct target *target)
{
	struct problem problem;

	if (link_start(&channel->link, target, &problem))
		carry_on(channel);
	else
		fail_with(channel, &problem);
}

void channel_close(struct channel *channel)
{
	event_del(channel->event);
	link_close(&channel->link);
	channel->finishing = false;
}

bool channel_has_room(const struct channel *channel)
{
	return !channel->finishing && link_has_room(&channel->link);
}

void channel_send(struct channel *channel, const char *line)
{
	link_send(&channel->link, line, "");
	event_active(channel->event, EV_WRITE, 0);
}

void channel_finish(struct channel *channel)
{
	channel->finishing = true;
}
