/* Wires the display, the sources, the broker and the actions together. */
#include "feeder.h"

#include <stdlib.h>

#include "actions.h"
#include "mqtt/bridge.h"
#include "mqtt/discovery.h"
#include "show.h"
#include "source.h"

#define FAREWELL_TIME SECOND
/* With `once`, for the sources that have no time limit of their own. */
#define FIRST_READING_TIME (5 * SECOND)
#define ROUND_CHECK_PERIOD (10 * MILLISECOND)

struct feeder {
	struct event_base *base;
	struct settings *settings;
	struct display *display;
	struct display_observer observer;
	struct feeds *feeds;
	struct show *show;
	struct broker *broker;
	struct bridge *bridge;
	struct discovery *discovery;
	struct actions *actions;
	struct source *sources[LENGTH(((struct settings *)0)->sources)];
	int source_count;
	struct event *timer;
	nanos started_at;
	bool ending, delivered, incomplete;
};

static void on_last_reply(void *arg, UNUSED struct reply reply)
{
	struct feeder *feeder = arg;

	feeder->delivered = true;
	event_base_loopbreak(feeder->base);
}

/*
 * Replies before the first `ping` may have caused more commands, so a second one waits for those.
 */
static void on_caught_up(void *arg, UNUSED struct reply reply)
{
	struct feeder *feeder = arg;

	display_order(feeder->display, (struct order){ .answer = on_last_reply, .arg = feeder },
		      "ping");
}

static void end_when_sent(struct feeder *feeder, nanos deadline)
{
	bool connected = display_order(
		feeder->display, (struct order){ .answer = on_caught_up, .arg = feeder }, "ping");

	feeder->ending = true;
	timer_set(feeder->timer, connected ? deadline : clock_now());
}

static bool is_awaited(const struct feeder *feeder, const struct source *source)
{
	return !source->reported &&
	       (source->settings->every || clock_now() < feeder->started_at + FIRST_READING_TIME);
}

static void check_round(struct feeder *feeder)
{
	bool awaited = !display_picture(feeder->display);

	for (int i = 0; i < feeder->source_count; i++)
		awaited |= is_awaited(feeder, feeder->sources[i]);
	if (awaited) {
		timer_set(feeder->timer, clock_now() + ROUND_CHECK_PERIOD);
		return;
	}
	for (int i = 0; i < feeder->source_count; i++) {
		struct source *source = feeder->sources[i];

		if (!source->reported)
			source_fail(source, "no reading has come");
		feeder->incomplete |= !source->has_read;
	}
	end_when_sent(feeder, NEVER);
}

static void on_timer(UNUSED int fd, UNUSED short what, void *arg)
{
	struct feeder *feeder = arg;

	if (feeder->ending)
		event_base_loopbreak(feeder->base);
	else
		check_round(feeder);
}

/* The dashboard depends on the sources that make their own values: the system and mpd. */
static void settle_show(void *arg)
{
	struct feeder *feeder = arg;

	for (int i = 0; i < feeder->settings->source_count; i++)
		if (i == feeder->source_count ||
		    (!feeder->sources[i]->feed && !feeder->sources[i]->reported))
			return;
	show_settle(feeder->show);
}

static void end_when_lost(struct display_observer *observer, enum display_event event,
			  UNUSED const char *key)
{
	if (event == DISPLAY_LOST)
		event_base_loopbreak(CONTAINER_OF(observer, struct feeder, observer)->base);
}

static bool needs_broker(const struct settings *settings, bool once)
{
	for (int i = 0; i < settings->source_count; i++)
		if (settings->sources[i].kind == SOURCE_MQTT)
			return true;
	return settings->mqtt.server.enabled && !once;
}

/* The bridge comes last, so that all is subscribed and announced before it publishes "online" or a
 * key. */
static void start_services(struct feeder *feeder)
{
	const struct mqtt_settings *mqtt = &feeder->settings->mqtt;

	feeder->actions = actions_new(feeder->base, feeder->settings, feeder->display);
	if (mqtt->home_assistant)
		feeder->discovery = discovery_new(mqtt, feeder->broker, feeder->display);
	if (feeder->broker)
		feeder->bridge = bridge_new(mqtt, feeder->broker, feeder->display);
}

struct feeder *feeder_new(struct event_base *base, struct settings *settings, bool once)
{
	struct feeder *feeder = xzalloc(sizeof *feeder);

	feeder->base = base;
	feeder->settings = settings;
	feeder->started_at = clock_now();
	feeder->timer = must(evtimer_new(base, on_timer, feeder));
	feeder->display = display_new(base, settings);
	feeder->feeds = feeds_new(base, feeder->display);
	feeder->show = show_new(settings, feeder->display, feeder->feeds);
	if (needs_broker(settings, once))
		feeder->broker = broker_new(base, &settings->mqtt, !once);
	const struct source_context context = { base, settings,    feeder->feeds, feeder->broker,
						once, settle_show, feeder };

	for (; feeder->source_count < settings->source_count; feeder->source_count++)
		feeder->sources[feeder->source_count] =
			source_new(context, &settings->sources[feeder->source_count]);
	settle_show(feeder);
	if (once) {
		feeder->observer.call = end_when_lost;
		display_observe(feeder->display, &feeder->observer);
		check_round(feeder);
	} else {
		start_services(feeder);
	}
	return feeder;
}

void feeder_free(struct feeder *feeder)
{
	broker_free(feeder->broker);
	while (feeder->source_count)
		source_free(feeder->sources[--feeder->source_count]);
	actions_free(feeder->actions);
	discovery_free(feeder->discovery);
	bridge_free(feeder->bridge);
	show_free(feeder->show);
	feeds_free(feeder->feeds);
	display_free(feeder->display);
	event_free(feeder->timer);
	settings_free(feeder->settings);
	free(feeder);
}

struct feeder *feeder_replace(struct feeder *old, struct settings *settings)
{
	struct feeder *feeder = feeder_new(old->base, settings, false);

	feeds_inherit(feeder->feeds, old->feeds);
	feeder_free(old); /* the new one does nothing until the loop runs */
	return feeder;
}

void feeder_stop(struct feeder *feeder)
{
	show_withdraw(feeder->show); /* first, or the dashboard would flash its stale marks */
	feeds_close(feeder->feeds);
	end_when_sent(feeder, clock_now() + FAREWELL_TIME);
}

bool feeder_succeeded(const struct feeder *feeder)
{
	return feeder->delivered && !feeder->incomplete;
}
