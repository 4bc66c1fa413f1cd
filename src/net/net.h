/* What all connections share: the access rules, the client slots and the turns on the loop. */
#pragma once

#include <event2/event.h>
#include <sys/queue.h>

#include "net/access.h"
#include "util/clock.h"

enum { MAX_CLIENTS = 1024, MAX_GUESTS = 512 };

/* Something of which there is only so much. Its shares are listed oldest first. */
struct pool {
	TAILQ_HEAD(, share) shares;
	size_t total;
};

struct share {
	struct pool *pool; /* NULL if it is in none */
	size_t size;
	TAILQ_ENTRY(share) link;
};

/* Takes it out of any pool, and makes it the newest in this one unless the size is 0. */
void share_set(struct share *share, struct pool *pool, size_t size);

/*
 * Embed one in each connection, and set the first two. A guest is a peer that has yet to log in: it
 * takes no client slot, and goes when its time is up or a newer guest needs the room.
 */
struct peer {
	/* Calls peer_leave(), closes, and counts any refusal. `why` is NULL if the daemon stops. */
	void (*evict)(struct peer *peer, const struct error *why);
	struct net *net;
	struct share slot;   /* among the clients or the guests */
	struct event *timer; /* NULL unless it has a time limit */
};

/*
 * Embed one in whatever may have more work than fits a SHORT_TURN. The rest is done from a queue
 * that gets a millisecond in each pass of the loop, so a peer with one command never waits behind
 * a thousand that flood.
 */
struct turn {
	void (*take)(struct turn *turn, nanos until);
	bool queued;
	TAILQ_ENTRY(turn) link;
};

#define SHORT_TURN (30 * MICROSECOND)

struct net {
	struct event_base *base;
	struct access access;
	struct pool clients, guests;
	TAILQ_HEAD(, turn) queue;
	struct event *queue_timer;
	size_t unsent; /* bytes of replies, over all line connections */
};

struct net *net_new(struct event_base *base);

/* Evicts every peer. */
void net_close_all(struct net *net);

/* Does that too. Accepts NULL. */
void net_free(struct net *net);

/* Checks the address and finds the peer a place. It logs a refusal; the caller counts it. */
bool peer_admit(struct peer *peer, int fd, const struct address *from, bool guest,
		struct error *error);

/* Makes a guest a client with no time limit, if there is room. */
bool peer_trust(struct peer *peer, struct error *error);

/* Makes any peer the newest guest. */
void peer_make_guest(struct peer *peer);

/* Has it evicted after so long, in place of any earlier limit. */
void peer_limit_time(struct peer *peer, nanos time);

/* Does nothing if it has left already, or was not admitted. */
void peer_leave(struct peer *peer);

/* Both do nothing if that is so already. */
void net_queue_turn(struct net *net, struct turn *turn);
void net_cancel_turn(struct net *net, struct turn *turn);

/* Closing with input unread resets a connection, which can destroy replies. False at its end. */
bool net_discard_input(int fd);

/* Has a timer fire in the next pass of the loop, unless it is set already. */
void net_wake(struct event *timer);

/* Starts or stops waiting for a socket. */
void net_watch(struct event *event, bool wanted);
