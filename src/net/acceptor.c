/* Accepts a few connections in each pass of the loop. */
#include "net/acceptor.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "util/log.h"

/* Few enough that a crowd of newcomers does not hold up the others. */
enum { ACCEPTS_AT_ONCE = 32 };

/* With no descriptor to take it, the socket stays readable, and the loop would spin. */
#define REST (100 * MILLISECOND)

struct acceptor {
	const char *clients;
	accept_handler *handler;
	void *arg;
	struct event *arrival, *rested;
};

static void on_arrival(int listener, UNUSED short what, void *arg)
{
	struct acceptor *acceptor = arg;

	for (int i = 0; i < ACCEPTS_AT_ONCE; i++) {
		struct address from = { .size = sizeof from.storage };
		int fd = accept4(listener, (struct sockaddr *)&from.storage, &from.size,
				 SOCK_NONBLOCK | SOCK_CLOEXEC);

		if (fd >= 0) {
			acceptor->handler(acceptor->arg, fd, &from);
			continue;
		}
		if (errno != EAGAIN && errno != ECONNABORTED && errno != EINTR) {
			log_seldom("cannot take new %s for now: %s", acceptor->clients,
				   strerror(errno));
			event_del(acceptor->arrival);
			timer_set(acceptor->rested, clock_now() + REST);
		}
		return;
	}
}

static void on_rested(UNUSED int fd, UNUSED short what, void *arg)
{
	event_add(((struct acceptor *)arg)->arrival, NULL);
}

struct acceptor *acceptor_new(struct event_base *base, int fd, const char *clients,
			      accept_handler *handler, void *arg)
{
	struct acceptor *acceptor = xzalloc(sizeof *acceptor);

	*acceptor = (struct acceptor){ .clients = clients, .handler = handler, .arg = arg };
	acceptor->arrival = must(event_new(base, fd, EV_READ | EV_PERSIST, on_arrival, acceptor));
	acceptor->rested = must(evtimer_new(base, on_rested, acceptor));
	event_add(acceptor->arrival, NULL);
	return acceptor;
}

void acceptor_free(struct acceptor *acceptor)
{
	if (!acceptor)
		return;
	event_free(acceptor->arrival);
	event_free(acceptor->rested);
	free(acceptor);
}
