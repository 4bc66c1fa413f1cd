/* The commands that wait to be sent to paneld. It is bounded, and merges a flood. */
#pragma once

#include <sys/queue.h>

#include "lib/link.h"

enum { MAX_QUEUED = 1024, MAX_QUEUED_BYTES = 1024 * 1024 };

/* As many as a log can show, so that a burst of lines still fills it. */
enum { NEWEST_KEPT = 4 };

enum order_kind {
	ORDER_PLAIN,   /* one of panelfeed's own commands, of which there are only so many */
	ORDER_READING, /* makes way for newer ones that start with the same two words */
	ORDER_MESSAGE, /* the same, but it comes from outside and waits for paneld to be back */
	ORDER_SCRIPT,  /* lines from outside, which get a connection of their own */
};

struct order {
	enum order_kind kind;
	/* If not NULL, gets each line of the reply, and after a script's last one REPLY_NONE. */
	void (*answer)(void *arg, struct reply reply);
	void *arg;
	char *text;
	TAILQ_ENTRY(order) link;
};

struct queue {
	TAILQ_HEAD(, order) orders;
	size_t count, bytes; /* of the messages and scripts */
};

void queue_init(struct queue *queue);
void queue_clear(struct queue *queue);

/* Adds a copy with this text. False if there is no room for a message or a script. */
bool queue_add(struct queue *queue, struct order order, const char *text);

/* Takes an order out; the caller frees it with free(). */
struct order *queue_take(struct queue *queue, struct order *order);
