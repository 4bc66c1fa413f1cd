/* Runs a libmosquitto client on libevent, and logs in again when it is lost. */
#include "broker.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

#include "login.h"
#include "panelfeed/health.h"
#include "util/log.h"

#define UPKEEP_PERIOD (KEEPALIVE_SECONDS * SECOND / 4)
#define STEADY_AFTER (5 * SECOND)

enum { MESSAGES_A_TURN = 256, BACKLOG_LIMIT = 64 * 1024 };

struct broker {
	struct event_base *base;
	const struct mqtt_settings *settings;
	bool as_display;
	struct login *login;      /* while it connects */
	struct mosquitto *client; /* while it is connected */
	struct event *readable, *writable;
	struct event *timer; /* for the next attempt, or for the keepalive */
	struct health health;
	nanos connected_at;
	int short_connections; /* in a row */
	unsigned messages;
	size_t backlog; /* bytes published since the output was last empty */
	STAILQ_HEAD(, broker_observer) observers;
};

static void announce(struct broker *broker, enum broker_event event, const struct message *message)
{
	struct broker_observer *observer;

	STAILQ_FOREACH(observer, &broker->observers, link)
		observer->call(observer, event, message);
}

static void disconnect(struct broker *broker)
{
	if (!broker->client)
		return;
	event_free(broker->readable);
	event_free(broker->writable);
	mosquitto_destroy(broker->client);
	broker->client = NULL;
	broker->backlog = 0;
}

/*
 * Two displays with the same topic and host name have the same client id, so the broker drops one
 * whenever the other connects. A longer pause after short connections slows that down.
 */
static void retry_later(struct broker *broker, const char *cause)
{
	const struct server_settings *server = &broker->settings->server;

	health_fail(&broker->health, "%s, port %d: %s", server->host, server->port, cause);
	timer_set(broker->timer, health_retry_at(&broker->health) +
					 (broker->short_connections > 2 ? STEADY_AFTER : 0));
}

/* Takes the result of one of libmosquitto's loop functions. */
static void carry_on(struct broker *broker, int result)
{
	if (result == MOSQ_ERR_SUCCESS && mosquitto_socket(broker->client) >= 0) {
		if (mosquitto_want_write(broker->client))
			event_add(broker->writable, NULL);
		return;
	}
	const char *cause = mosquitto_failure(result ? result : MOSQ_ERR_KEEPALIVE);
	bool was_short = clock_now() - broker->connected_at < STEADY_AFTER;

	broker->short_connections = was_short ? broker->short_connections + 1 : 0;
	retry_later(broker, cause);
	disconnect(broker);
	announce(broker, BROKER_LOST, NULL);
}

static void on_message(UNUSED struct mosquitto *client, void *arg,
		       const struct mosquitto_message *got)
{
	struct broker *broker = arg;
	struct message message = { got->topic, got->payload ? got->payload : "",
				   (size_t)got->payloadlen, got->retain };

	broker->messages++;
	announce(broker, BROKER_MESSAGE, &message);
}

static void on_subscribed(UNUSED struct mosquitto *client, UNUSED void *arg, UNUSED int id,
			  int count, const int *granted)
{
	enum { REFUSED = 0x80 };

	if (count && granted[0] == REFUSED)
		log_seldom("mqtt: the broker refused a subscription; check its access rules");
}

static void on_readable(int fd, UNUSED short what, void *arg)
{
	struct broker *broker = arg;
	unsigned first = broker->messages, before;
	int result;

	/* Mosquitto holds a message back until the last is acknowledged, which can take 40 ms. */
	setsockopt(fd, IPPROTO_TCP, TCP_QUICKACK, &(int){ 1 }, sizeof(int));
	do {
		before = broker->messages;
		result = mosquitto_loop_read(broker->client, 1);
	} while (!result && broker->messages != before &&
		 broker->messages - first < MESSAGES_A_TURN);
	carry_on(broker, result);
}

static void on_writable(UNUSED int fd, UNUSED short what, void *arg)
{
	struct broker *broker = arg;

	carry_on(broker, mosquitto_loop_write(broker->client, 1));
	if (broker->client && !mosquitto_want_write(broker->client)) {
		broker->backlog = 0;
		announce(broker, BROKER_DRAINED, NULL);
	}
}

static void adopt(struct broker *broker, struct mosquitto *client)
{
	int fd = mosquitto_socket(client);

	broker->client = client;
	broker->connected_at = clock_now();
	broker->readable =
		must(event_new(broker->base, fd, EV_READ | EV_PERSIST, on_readable, broker));
	broker->writable = must(event_new(broker->base, fd, EV_WRITE, on_writable, broker));
	event_add(broker->readable, NULL);
	mosquitto_user_data_set(client, broker);
	mosquitto_message_callback_set(client, on_message);
	mosquitto_subscribe_callback_set(client, on_subscribed);
	timer_set(broker->timer, clock_now() + UPKEEP_PERIOD);
	health_recover(&broker->health);
	announce(broker, BROKER_CONNECTED, NULL);
}

static void on_login(struct job *job)
{
	struct login *login = CONTAINER_OF(job, struct login, job);
	struct broker *broker = login->owner;

	if (*login->failure) {
		broker->short_connections = 0;
		retry_later(broker, login->failure);
		announce(broker, BROKER_LOST, NULL);
	} else {
		adopt(broker, login->client);
		login->client = NULL;
	}
	broker->login = NULL;
	job_free(job);
}

static void on_timer(UNUSED int fd, UNUSED short what, void *arg)
{
	struct broker *broker = arg;

	if (broker->client) {
		timer_set(broker->timer, clock_now() + UPKEEP_PERIOD);
		carry_on(broker, mosquitto_loop_misc(broker->client));
		return;
	}
	struct login *login = login_new(broker->settings, broker->as_display, on_login, broker);

	broker->login = login;
	if (!job_start(&login->job, broker->base)) {
		copy_string(login->failure, sizeof login->failure, strerror(errno));
		on_login(&login->job);
	}
}

struct broker *broker_new(struct event_base *base, const struct mqtt_settings *settings,
			  bool as_display)
{
	static bool initialized; /* and never cleaned up, since a log-in may outlive its broker */
	struct broker *broker = xzalloc(sizeof *broker);

	if (!initialized)
		mosquitto_lib_init();
	initialized = true;
	broker->base = base;
	broker->settings = settings;
	broker->as_display = as_display;
	broker->health.name = "mqtt";
	broker->timer = must(evtimer_new(base, on_timer, broker));
	STAILQ_INIT(&broker->observers);
	timer_set(broker->timer, clock_now());
	return broker;
}

/* A display leaves without DISCONNECT, which would cancel its last will. */
void broker_free(struct broker *broker)
{
	if (!broker)
		return;
	if (broker->login)
		job_free(&broker->login->job);
	if (broker->client && !broker->as_display)
		mosquitto_disconnect(broker->client);
	disconnect(broker);
	event_free(broker->timer);
	free(broker);
}

void broker_observe(struct broker *broker, struct broker_observer *observer)
{
	STAILQ_INSERT_TAIL(&broker->observers, observer, link);
}

/* QoS 0 throughout: within one connection TCP loses nothing, and the next starts afresh. */
void broker_subscribe(struct broker *broker, const char *filter)
{
	if (!broker->client)
		return;
	mosquitto_subscribe(broker->client, NULL, filter, 0);
	if (mosquitto_want_write(broker->client))
		event_add(broker->writable, NULL);
}

void broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain)
{
	if (!broker->client)
		return;
	mosquitto_publish(broker->client, NULL, topic, (int)strlen(payload), payload, 0, retain);
	if (mosquitto_want_write(broker->client)) {
		broker->backlog += strlen(topic) + strlen(payload);
		event_add(broker->writable, NULL);
	}
}

bool broker_is_behind(const struct broker *broker)
{
	return broker->backlog > BACKLOG_LIMIT;
}

bool message_matches(const struct message *message, const char *filter)
{
	bool matches = false;

	mosquitto_topic_matches_sub(filter, message->topic, &matches);
	return matches;
}
