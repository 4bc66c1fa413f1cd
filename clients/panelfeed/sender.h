/* Sends the queue to paneld in order, no faster than paneld answers. */
#pragma once

#include <event2/event.h>

#include "queue.h"

struct sender;

/* `changed` is called with NULL when it has connected, and with the problem when it has failed. */
struct sender *sender_new(struct event_base *base, void (*changed)(void *arg, const char *failure),
			  void *arg);
void sender_free(struct sender *sender);

/* The target is borrowed. */
void sender_open(struct sender *sender, const struct target *target);

/* Drops the waiting orders, except those of kind ORDER_MESSAGE. */
void sender_close(struct sender *sender);

/* While it is not connected, only an ORDER_MESSAGE is accepted. False if the order was dropped. */
bool sender_add(struct sender *sender, struct order order, const char *text);
