#include "http/door.h"

#include <errno.h>
#include <event2/http.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "util/log.h"

/* Far fewer than MAX_GUESTS, so that a request is read before newer peers can crowd it out. */
enum { ACCEPTS_AT_ONCE = 16 };

/* With no descriptor to take it, the socket stays readable, and the loop would spin. */
#define REST (100 * MILLISECOND)

struct door {
	struct evhttp *evhttp;
	struct evhttp_bound_socket *bound;
	struct evconnlistener *listener;
	struct event *rested;
	LIST_ENTRY(door) link;
};

/* evhttp keeps the argument of a listener's callbacks for itself. */
static LIST_HEAD(, door) doors;

static void rest_until(nanos moment)
{
	struct door *door;

	LIST_FOREACH(door, &doors, link) {
		evconnlistener_disable(door->listener);
		timer_set(door->rested, moment);
	}
}

static void on_rested(UNUSED int fd, UNUSED short what, void *arg)
{
	evconnlistener_enable(((struct door *)arg)->listener);
}

static void on_error(UNUSED struct evconnlistener *listener, UNUSED void *arg)
{
	int cause = errno;

	log_seldom("cannot take new HTTP clients for now: %s", strerror(cause));
	rest_until(clock_now() + REST);
}

void door_count_arrival(void)
{
	static unsigned arrivals;

	if (++arrivals % ACCEPTS_AT_ONCE == 0)
		rest_until(0);
}

struct door *door_new(struct event_base *base, struct evhttp *evhttp, int fd)
{
	struct door *door = xzalloc(sizeof *door);

	door->evhttp = evhttp;
	door->listener = must(evconnlistener_new(base, NULL, NULL, LEV_OPT_CLOSE_ON_EXEC, 0, fd));
	door->bound = must(evhttp_bind_listener(evhttp, door->listener));
	door->rested = must(evtimer_new(base, on_rested, door));
	evconnlistener_set_error_cb(door->listener, on_error);
	LIST_INSERT_HEAD(&doors, door, link);
	return door;
}

void door_free(struct door *door)
{
	LIST_REMOVE(door, link);
	event_free(door->rested);
	evhttp_del_accept_socket(door->evhttp, door->bound);
	free(door);
}
