/* A value from the messages on an MQTT topic. */
#include <stdlib.h>

#include "panelfeed/source.h"

struct subscription {
	struct broker_observer observer;
	struct source *source;
};

static void on_broker(struct broker_observer *observer, enum broker_event event,
		      const struct message *message)
{
	struct source *source = CONTAINER_OF(observer, struct subscription, observer)->source;
	const char *filter = source->settings->subject;

	if (event == BROKER_CONNECTED)
		broker_subscribe(source->context.broker, filter);
	else if (event == BROKER_LOST)
		feed_lose(source->feed);
	/* A retained message comes again at each connection, but is not a new reading. */
	else if (event == BROKER_MESSAGE && message_matches(message, filter))
		source_deliver(source, message->payload, message->size, message->retained);
}

static void start(struct source *source)
{
	struct subscription *subscription = source->state = xzalloc(sizeof *subscription);

	subscription->observer.call = on_broker;
	subscription->source = source;
	broker_observe(source->context.broker, &subscription->observer);
}

static void stop(struct source *source)
{
	free(source->state);
}

const struct source_driver mqtt_driver = { start, .stop = stop };
