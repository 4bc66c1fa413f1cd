/* Admits peers, counts clients and guests, and serves the queue of turns. */
#include "net/net.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "util/log.h"

#define QUEUE_TIME MILLISECOND
#define GUEST_TIME (10 * SECOND) /* to log in */

void share_set(struct share *share, struct pool *pool, size_t size)
{
	if (share->pool) {
		TAILQ_REMOVE(&share->pool->shares, share, link);
		share->pool->total -= share->size;
	}
	*share = (struct share){ .pool = size ? pool : NULL, .size = size };
	if (size) {
		TAILQ_INSERT_TAIL(&pool->shares, share, link);
		pool->total += size;
	}
}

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

struct net *net_new(struct event_base *base)
{
	struct net *net = xzalloc(sizeof *net);

	net->base = base;
	net->queue_timer = must(evtimer_new(base, serve_queue, net));
	TAILQ_INIT(&net->clients.shares);
	TAILQ_INIT(&net->guests.shares);
	TAILQ_INIT(&net->queue);
	return net;
}

static void evict_oldest(struct pool *pool, const struct error *why)
{
	struct peer *oldest = CONTAINER_OF(TAILQ_FIRST(&pool->shares), struct peer, slot);

	oldest->evict(oldest, why);
}

void net_close_all(struct net *net)
{
	while (net->guests.total || net->clients.total)
		evict_oldest(net->guests.total ? &net->guests : &net->clients, NULL);
}

void net_free(struct net *net)
{
	if (!net)
		return;
	net_close_all(net);
	event_free(net->queue_timer);
	free(net);
}

void peer_leave(struct peer *peer)
{
	share_set(&peer->slot, NULL, 0);
	if (peer->timer)
		event_free(peer->timer);
	peer->timer = NULL;
}

static void evict_late(UNUSED int fd, UNUSED short what, void *arg)
{
	struct peer *peer = arg;
	struct error why;

	error_set(&why, ERR_AUTH, "no token within %d s; send `auth TOKEN` first",
		  (int)(GUEST_TIME / SECOND));
	peer->evict(peer, &why);
}

void peer_limit_time(struct peer *peer, nanos time)
{
	if (!peer->timer)
		peer->timer = must(evtimer_new(peer->net->base, evict_late, peer));
	timer_set(peer->timer, clock_now() + time);
}

void peer_make_guest(struct peer *peer)
{
	struct pool *guests = &peer->net->guests;
	struct error why;

	share_set(&peer->slot, guests, 1);
	peer_limit_time(peer, GUEST_TIME);
	if (guests->total > MAX_GUESTS) {
		error_set(&why, ERR_LIMIT, "%d newer peers are waiting to log in", MAX_GUESTS);
		evict_oldest(guests, &why);
	}
}

bool peer_trust(struct peer *peer, struct error *error)
{
	struct pool *clients = &peer->net->clients;

	if (peer->slot.pool != clients && clients->total == MAX_CLIENTS) {
		log_seldom("turning clients away: %d are connected", MAX_CLIENTS);
		return fail(error, ERR_LIMIT, "%d clients are connected already; try again later",
			    MAX_CLIENTS);
	}
	peer_leave(peer);
	share_set(&peer->slot, clients, 1);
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

bool peer_admit(struct peer *peer, int fd, const struct address *from, bool guest,
		struct error *error)
{
	char text[ADDRESS_TEXT_SIZE];

	if (!access_allows(&peer->net->access, from)) {
		log_seldom("turned away %s, which is not in access.allow",
			   address_format(from, text));
		return fail(error, ERR_AUTH, "your address is not in access.allow");
	}
	tune_socket(fd, from);
	if (guest)
		peer_make_guest(peer);
	return guest || peer_trust(peer, error);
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
