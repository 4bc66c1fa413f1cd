/* The connection to the MQTT broker: keeps it up, subscribes and publishes. */
#pragma once

#include <event2/event.h>
#include <sys/queue.h>

#include "panelfeed/settings.h"

struct message {
	const char *topic, *payload;
	size_t size;
	bool retained; /* the broker had it stored, so its age is not known */
};

enum broker_event {
	BROKER_CONNECTED, /* with no subscriptions yet */
	BROKER_LOST,      /* also after each failed attempt to connect */
	BROKER_MESSAGE,
	BROKER_DRAINED, /* broker_is_behind() has become false */
};

/* Observers stay for the broker's life. */
struct broker_observer {
	void (*call)(struct broker_observer *observer, enum broker_event event,
		     const struct message *message);
	STAILQ_ENTRY(broker_observer) link;
};

struct broker;

/*
 * The settings are borrowed. With `as_display`, the connection stands for the display: the broker
 * publishes "no" on TOPIC/online when it ends.
 */
struct broker *broker_new(struct event_base *base, const struct mqtt_settings *settings,
			  bool as_display);
void broker_free(struct broker *broker);

void broker_observe(struct broker *broker, struct broker_observer *observer);

/* These two do nothing while it is not connected. */
void broker_subscribe(struct broker *broker, const char *filter);
void broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain);

/* Whether so much is waiting for the network that no more should be published. */
bool broker_is_behind(const struct broker *broker);

bool message_matches(const struct message *message, const char *filter);
