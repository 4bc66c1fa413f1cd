/*
 * The orders that wait to be sent to paneld. An order is one command, or a script of several. The
 * queue has a limit, and in a flood newer orders replace older ones.
 */
#pragma once

#include <sys/queue.h>

#include "lib/link.h"

enum { MAX_QUEUED = 1024, MAX_QUEUED_BYTES = 1024 * 1024 };

/* As many as a log can show, so that a burst of lines still fills it. */
enum { NEWEST_KEPT = 4 };

enum order_kind {
	ORDER_PLAIN,   /* one of panelfeed's own commands; these are few */
	ORDER_READING, /* is replaced by newer ones with the same first two words */
	ORDER_MESSAGE, /* the same, but from MQTT; it is kept while paneld is away */
	ORDER_SCRIPT,  /* lines from MQTT, which get a connection of their own */
};

struct order {
	enum order_kind kind;
	/* If not NULL, gets each line of the reply, and after a script's last one REPLY_NONE. */
	void (*answer)(void *arg, struct reply reply);
	void *arg;
	char *text;
	TAILQ_ENTRY(order) link;
};

/* The `answer` for a command that may fail without being logged. */
void ignore_reply(void *arg, struct reply reply);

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
