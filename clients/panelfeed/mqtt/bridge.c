/* Handles the events of the broker and of the display, and keeps the retained topics up to date. */
#include "bridge.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "topics.h"
#include "util/log.h"

enum { MAX_REPLIES = 1024 * 1024 };

struct bridge {
	const struct mqtt_settings *settings;
	struct broker *broker;
	struct display *display;
	struct broker_observer broker_observer;
	struct display_observer display_observer;
	char *state;        /* as last published on this connection, or NULL */
	const char *online; /* likewise */
	struct buf replies; /* to the script that is running */
	struct error last_refusal;
	nanos quiet_until; /* about that refusal */
};

static void publish(struct bridge *bridge, const char *name, const char *payload, bool retain)
{
	struct buf topic = { 0 };

	buf_printf(&topic, "%s/%s", bridge->settings->topic, name);
	broker_publish(bridge->broker, topic.data, payload, retain);
	buf_free(&topic);
}

/* The caller frees it. */
static char *describe(const struct picture *picture)
{
	json_t *rows = json_array();

	for (int row = 0; row < picture->rows; row++)
		json_array_append_new(rows, json_string(picture->text[row]));
	json_t *state = json_pack("{s:o, s:i}", "rows", rows, "backlight", picture->backlight);
	char *text = must(json_dumps(state, JSON_COMPACT));

	json_decref(state);
	return text;
}

/*
 * While the connection to the broker is congested, states are skipped. The newest is sent when it
 * has drained.
 */
static void publish_state(struct bridge *bridge)
{
	const struct picture *picture = display_picture(bridge->display);
	const char *online = picture && picture->online ? "yes" : "no";

	if (broker_is_behind(bridge->broker))
		return;
	if (picture) {
		char *state = describe(picture);

		if (!bridge->state || strcmp(state, bridge->state) != 0)
			publish(bridge, "state", state, true);
		free(bridge->state);
		bridge->state = state;
	}
	if (!bridge->online || strcmp(online, bridge->online) != 0)
		publish(bridge, "online", online, true);
	bridge->online = online;
}

/* The groups come first and the display's own topic last, so that its retained text wins. */
static const char *base_at(const struct mqtt_settings *settings, int index)
{
	return index < settings->group_count ? settings->groups[index] : settings->topic;
}

/* Subscribing again makes the broker send the retained messages again. */
static void subscribe(struct bridge *bridge)
{
	struct buf filter = { 0 };

	for (int base = 0; base <= bridge->settings->group_count; base++) {
		for (size_t i = 0; i < topic_filters().count; i++) {
			buf_truncate(&filter, 0);
			buf_printf(&filter, "%s/%s", base_at(bridge->settings, base),
				   names_at(topic_filters(), i));
			broker_subscribe(bridge->broker, filter.data);
		}
	}
	buf_free(&filter);
}

static void on_reply(void *arg, struct reply reply)
{
	struct bridge *bridge = arg;
	struct buf *replies = &bridge->replies;

	if (reply.kind != REPLY_NONE) {
		if (replies->length <= MAX_REPLIES)
			buf_printf(replies, "%s%s", replies->length ? "\n" : "", reply.line);
		return;
	}
	if (replies->length > MAX_REPLIES)
		buf_puts(replies, "\nERR limit the replies are over 1 MB, so the rest is left out");
	if (replies->length && broker_is_behind(bridge->broker))
		log_seldom("mqtt: dropped replies, since the broker is behind");
	else if (replies->length)
		publish(bridge, "replies", replies->data, false);
	buf_free(replies);
}

/* A sender that repeats its mistake gets one line in the log a minute. */
static void refuse(struct bridge *bridge, const struct message *message, enum order_kind kind,
		   const struct error *error)
{
	bool repeated = strcmp(error->message, bridge->last_refusal.message) == 0;
	struct buf line = { 0 };

	if (!repeated || clock_now() >= bridge->quiet_until) {
		log_warning("mqtt: %.200s: %s", message->topic, error->message);
		bridge->last_refusal = *error;
		bridge->quiet_until = clock_now() + MINUTE;
	}
	buf_printf(&line, "ERR %s %s", error_code_name(error->code), error->message);
	if (kind == ORDER_SCRIPT && !broker_is_behind(bridge->broker))
		publish(bridge, "replies", line.data, false);
	buf_free(&line);
}

static bool pass_on(struct bridge *bridge, enum order_kind kind, const char *text,
		    struct error *error)
{
	struct order order = { kind, kind == ORDER_SCRIPT ? on_reply : NULL, .arg = bridge };

	if (display_order(bridge->display, order, text))
		return true;
	if (!display_picture(bridge->display))
		return fail(error, ERR_OFFLINE,
			    "dropped a message, since paneld cannot be reached");
	return fail(error, ERR_LIMIT, "dropped a message, since too many are waiting for paneld");
}

static void take_message(struct bridge *bridge, const struct message *message)
{
	enum translation outcome = TOPIC_IGNORED;
	enum order_kind kind;
	struct buf text = { 0 };
	struct error error;

	for (int base = 0; base <= bridge->settings->group_count && outcome == TOPIC_IGNORED;
	     base++)
		outcome = topic_translate(base_at(bridge->settings, base), message, &kind, &text,
					  &error);
	if (outcome == TOPIC_REFUSED ||
	    (outcome == TOPIC_TAKEN && !pass_on(bridge, kind, buf_string(&text), &error)))
		refuse(bridge, message, kind, &error);
	buf_free(&text);
}

static void on_broker(struct broker_observer *observer, enum broker_event event,
		      const struct message *message)
{
	struct bridge *bridge = CONTAINER_OF(observer, struct bridge, broker_observer);

	if (event == BROKER_CONNECTED) {
		free(bridge->state);
		bridge->state = NULL;
		bridge->online = NULL;
		subscribe(bridge);
	}
	if (event == BROKER_MESSAGE)
		take_message(bridge, message);
	else
		publish_state(bridge);
}

static void on_display(struct display_observer *observer, enum display_event event, const char *key)
{
	struct bridge *bridge = CONTAINER_OF(observer, struct bridge, display_observer);

	if (event == DISPLAY_CONNECTED)
		subscribe(bridge);
	if (!key)
		publish_state(bridge);
	else if (event == DISPLAY_KEY && !broker_is_behind(bridge->broker))
		publish(bridge, "key", key, false);
}

struct bridge *bridge_new(const struct mqtt_settings *settings, struct broker *broker,
			  struct display *display)
{
	struct bridge *bridge = xzalloc(sizeof *bridge);

	*bridge = (struct bridge){ settings, broker, display, .broker_observer.call = on_broker,
				   .display_observer.call = on_display };
	broker_observe(broker, &bridge->broker_observer);
	display_observe(display, &bridge->display_observer);
	return bridge;
}

void bridge_free(struct bridge *bridge)
{
	if (!bridge)
		return;
	buf_free(&bridge->replies);
	free(bridge->state);
	free(bridge);
}
