/* Admits peers, counts clients and guests, and serves the queue of turns. */
#include "net/net.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "util/log.h"

#define QUEUE_TIME MILLISECOND

void net_queue_turn(struct net *net, struct turn *turn)
{
	if (turn->queued)
		return;
	net_wake(net->queue_timer);
	TAILQ_INSERT_TAIL(&net->queue, turn, link);
	turn->queued = true;
}

void net_cancel_turn(struct net *net, struct turn *turn)
{
	if (turn->queued)
		TAILQ_REMOVE(&net->queue, turn, link);
	turn->queued = false;
}

static void serve_queue(UNUSED int fd, UNUSED short what, void *arg)
{
	struct net *net = arg;
	nanos until = clock_now() + QUEUE_TIME;

	for (struct turn *turn; (turn = TAILQ_FIRST(&net->queue)) && clock_now() < until;) {
		net_cancel_turn(net, turn);
		turn->take(turn, until);
	}
	timer_set(net->queue_timer, TAILQ_EMPTY(&net->queue) ? NEVER : 0);
}

static void evict_late_guests(UNUSED int fd, UNUSED short what, void *arg)
{
	struct net *net = arg;
	struct peer *oldest;
	struct error why;

	error_set(&why, ERR_AUTH, "no token within %d s; send `auth TOKEN` first",
		  (int)(GUEST_TIME / SECOND));
	while ((oldest = TAILQ_FIRST(&net->guests)) &&
	       clock_now() >= oldest->arrived_at + GUEST_TIME)
		oldest->evict(oldest, &why);
	timer_set(net->guest_timer, oldest ? oldest->arrived_at + GUEST_TIME : NEVER);
}

struct net *net_new(struct event_base *base)
{
	struct net *net = xzalloc(sizeof *net);

	net->base = base;
	net->guest_timer = must(evtimer_new(base, evict_late_guests, net));
	net->queue_timer = must(evtimer_new(base, serve_queue, net));
	TAILQ_INIT(&net->clients);
	TAILQ_INIT(&net->guests);
	TAILQ_INIT(&net->queue);
	return net;
}

void net_close_all(struct net *net)
{
	for (struct peer *peer;
	     (peer = TAILQ_FIRST(&net->guests)) || (peer = TAILQ_FIRST(&net->clients));)
		peer->evict(peer, NULL);
}

void net_free(struct net *net)
{
	if (!net)
		return;
	net_close_all(net);
	event_free(net->queue_timer);
	event_free(net->guest_timer);
	free(net);
}

void net_leave(struct net *net, struct peer *peer)
{
	if (peer->place == PEER_OUTSIDE)
		return;
	bool guest = peer->place == PEER_GUEST;

	peer->place = PEER_OUTSIDE;
	TAILQ_REMOVE(guest ? &net->guests : &net->clients, peer, link);
	--*(guest ? &net->guest_count : &net->client_count);
	if (!net->guest_count)
		timer_set(net->guest_timer, NEVER);
}

void net_make_guest(struct net *net, struct peer *peer)
{
	net_leave(net, peer);
	if (net->guest_count == MAX_GUESTS) {
		struct peer *oldest = TAILQ_FIRST(&net->guests);
		struct error why;

		error_set(&why, ERR_LIMIT, "%d newer peers are waiting to log in", MAX_GUESTS);
		oldest->evict(oldest, &why);
	}
	peer->place = PEER_GUEST;
	peer->arrived_at = clock_now();
	TAILQ_INSERT_TAIL(&net->guests, peer, link);
	if (++net->guest_count == 1)
		timer_set(net->guest_timer, peer->arrived_at + GUEST_TIME);
}

bool net_trust(struct net *net, struct peer *peer, struct error *error)
{
	if (peer->place != PEER_CLIENT && net->client_count == MAX_CLIENTS) {
		log_seldom("turning clients away: %d are connected", MAX_CLIENTS);
		return fail(error, ERR_LIMIT, "%d clients are connected already; try again later",
			    MAX_CLIENTS);
	}
	net_leave(net, peer);
	peer->place = PEER_CLIENT;
	TAILQ_INSERT_TAIL(&net->clients, peer, link);
	net->client_count++;
	return true;
}

/* Has the kernel send small writes at once, and notice a TCP peer that has died. */
static void tune_socket(int fd, const struct address *from)
{
	/* A silent peer is probed after a minute, and given up a minute later. */
	static const struct {
		int level, option, value;
	} options[] = {
		{ IPPROTO_TCP, TCP_NODELAY, 1 },
		{ SOL_SOCKET, SO_KEEPALIVE, 1 },
		{ IPPROTO_TCP, TCP_KEEPIDLE, 60 },
		{ IPPROTO_TCP, TCP_KEEPINTVL, 15 },
		{ IPPROTO_TCP, TCP_KEEPCNT, 4 },
		/* Left alone, the kernel queues megabytes for a peer that does not read. */
		{ SOL_SOCKET, SO_SNDBUF, 64 * 1024 },
	};

	for (size_t i = 0; i < LENGTH(options) && from->any.sa_family != AF_UNIX; i++)
		setsockopt(fd, options[i].level, options[i].option, &options[i].value, sizeof(int));
}

bool net_admit(struct net *net, struct peer *peer, int fd, const struct address *from, bool guest,
	       struct error *error)
{
	char text[ADDRESS_TEXT_SIZE];

	if (!access_allows(&net->access, from)) {
		log_seldom("turned away %s, which is not in access.allow",
			   address_format(from, text));
		return fail(error, ERR_AUTH, "your address is not in access.allow");
	}
	tune_socket(fd, from);
	if (guest)
		net_make_guest(net, peer);
	return guest || net_trust(net, peer, error);
}

bool net_discard_input(int fd)
{
	char unread[16 * 1024];
	ssize_t got = read(fd, unread, sizeof unread);

	return got > 0 || (got < 0 && (errno == EAGAIN || errno == EINTR));
}

void net_wake(struct event *timer)
{
	if (!evtimer_pending(timer, NULL))
		timer_set(timer, 0);
}

void net_watch(struct event *event, bool wanted)
{
	if (wanted != !!event_pending(event, EV_READ | EV_WRITE, NULL))
		(void)(wanted ? event_add(event, NULL) : event_del(event));
}
