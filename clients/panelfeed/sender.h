/* Sends the queue to paneld in order, no faster than paneld answers. */
#pragma once

#include <event2/event.h>

#include "queue.h"

struct sender;

/* `changed` is told when it has connected, with NULL, and why when it has failed. */
struct sender *sender_new(struct event_base *base, void (*changed)(void *arg, const char *failure),
			  void *arg);
void sender_free(struct sender *sender);

/* The target is borrowed. */
void sender_open(struct sender *sender, const struct target *target);

/* Of what was waiting, only the messages stay. */
void sender_close(struct sender *sender);

/* While it is not connected, only a message is taken. False if the order was not. */
bool sender_add(struct sender *sender, struct order order, const char *text);
