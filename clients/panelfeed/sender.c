/*
 * Sends commands in rounds. Each round waits for the replies to the one before, so that a flood
 * stays in the queue, where it is merged, and not in the socket. A script gets a round and a
 * connection to itself, so that its `stream` or `begin` cannot affect other commands.
 */
#include "sender.h"

#include <stdlib.h>
#include <string.h>

#include "channel.h"
#include "util/clock.h"
#include "util/log.h"

#define ROUND_SPACING (5 * MILLISECOND)
#define ANSWER_TIME (10 * SECOND)
#define PING_AFTER (20 * SECOND)

struct sender {
	void (*changed)(void *arg, const char *failure);
	void *arg;
	const struct target *target;
	struct channel *channel, *script_channel;
	struct event *round_timer, *silence_timer;
	nanos round_at;
	bool connected;
	struct queue waiting, unanswered;
	struct order *script; /* the one that is running */
	char *script_rest;    /* its lines that are not sent yet */
};

static bool is_busy(const struct sender *sender)
{
	return sender->script || !TAILQ_EMPTY(&sender->unanswered.orders);
}

static void plan(struct sender *sender)
{
	timer_set(sender->silence_timer,
		  clock_now() + (is_busy(sender) ? ANSWER_TIME : PING_AFTER));
	if (!is_busy(sender) && !TAILQ_EMPTY(&sender->waiting.orders))
		timer_set(sender->round_timer, sender->round_at + ROUND_SPACING);
}

static void on_round(UNUSED int fd, UNUSED short what, void *arg)
{
	struct sender *sender = arg;
	struct order *order = TAILQ_FIRST(&sender->waiting.orders);

	if (!order || is_busy(sender))
		return;
	if (order->kind == ORDER_SCRIPT) {
		sender->script = queue_take(&sender->waiting, order);
		sender->script_rest = order->text;
		channel_open(sender->script_channel, sender->target);
	} else {
		sender->round_at = clock_now();
	}
	while (!sender->script && (order = TAILQ_FIRST(&sender->waiting.orders)) &&
	       order->kind != ORDER_SCRIPT && channel_has_room(sender->channel)) {
		channel_send(sender->channel, order->text);
		queue_take(&sender->waiting, order)->kind = ORDER_PLAIN;
		TAILQ_INSERT_TAIL(&sender->unanswered.orders, order, link);
	}
	plan(sender);
}

static void on_writable(void *arg)
{
	struct sender *sender = arg;

	if (sender->connected)
		return;
	sender->connected = true;
	plan(sender);
	sender->changed(sender->arg, NULL);
}

static void on_reply(void *arg, struct reply reply)
{
	struct sender *sender = arg;
	struct order *order = TAILQ_FIRST(&sender->unanswered.orders);

	if (!order) {
		sender->changed(sender->arg, reply.text); /* paneld denies access */
		return;
	}
	if (order->answer)
		order->answer(order->arg, reply);
	else if (reply.kind == REPLY_ERROR)
		log_seldom("paneld refused \"%.80s\": %s", order->text, reply.text);
	if (reply.kind != REPLY_DATA) {
		free(queue_take(&sender->unanswered, order));
		plan(sender);
	}
}

static void on_closed(void *arg, const char *cause)
{
	struct sender *sender = arg;

	sender->changed(sender->arg, cause);
}

static void end_script(struct order *script, bool completed)
{
	static const char line[] = "ERR offline paneld does not answer";

	if (!completed)
		script->answer(script->arg, (struct reply){ .kind = REPLY_ERROR, .line = line });
	script->answer(script->arg, (struct reply){ .kind = REPLY_NONE });
	free(script);
}

static void end_running_script(struct sender *sender, bool completed)
{
	struct order *script = sender->script;

	sender->script = NULL;
	channel_close(sender->script_channel);
	end_script(script, completed);
}

static void on_script_writable(void *arg)
{
	struct sender *sender = arg;

	while (sender->script_rest && channel_has_room(sender->script_channel))
		channel_send(sender->script_channel, strsep(&sender->script_rest, "\n"));
	if (!sender->script_rest)
		channel_finish(sender->script_channel);
}

static void on_script_reply(void *arg, struct reply reply)
{
	const struct order *script = ((struct sender *)arg)->script;

	script->answer(script->arg, reply);
}

static void on_script_closed(void *arg, UNUSED const char *cause)
{
	struct sender *sender = arg;

	end_running_script(sender, sender->script_rest != sender->script->text);
	plan(sender);
}

static void on_silence(UNUSED int fd, UNUSED short what, void *arg)
{
	struct sender *sender = arg;

	if (sender->script) {
		end_running_script(sender, false);
		plan(sender);
	} else if (is_busy(sender)) {
		sender->changed(sender->arg, "it has stopped answering");
	} else {
		sender_add(sender, (struct order){ .kind = ORDER_PLAIN }, "ping");
	}
}

struct sender *sender_new(struct event_base *base, void (*changed)(void *arg, const char *failure),
			  void *arg)
{
	static const struct channel_handler handler = { on_writable, on_reply, on_closed };
	static const struct channel_handler script_handler = { on_script_writable, on_script_reply,
							       on_script_closed };
	struct sender *sender = xzalloc(sizeof *sender);

	sender->changed = changed;
	sender->arg = arg;
	sender->channel = channel_new(base, &handler, sender);
	sender->script_channel = channel_new(base, &script_handler, sender);
	sender->round_timer = must(evtimer_new(base, on_round, sender));
	sender->silence_timer = must(evtimer_new(base, on_silence, sender));
	sender->round_at = LONG_AGO;
	queue_init(&sender->waiting);
	queue_init(&sender->unanswered);
	return sender;
}

void sender_free(struct sender *sender)
{
	queue_clear(&sender->waiting);
	queue_clear(&sender->unanswered);
	free(sender->script);
	event_free(sender->silence_timer);
	event_free(sender->round_timer);
	channel_free(sender->script_channel);
	channel_free(sender->channel);
	free(sender);
}

void sender_open(struct sender *sender, const struct target *target)
{
	sender->target = target;
	channel_open(sender->channel, target);
}

void sender_close(struct sender *sender)
{
	sender->connected = false;
	channel_close(sender->channel);
	event_del(sender->round_timer);
	event_del(sender->silence_timer);
	queue_clear(&sender->unanswered);
	if (sender->script)
		end_running_script(sender, false);
	for (struct order *order = TAILQ_FIRST(&sender->waiting.orders), *next; order;
	     order = next) {
		next = TAILQ_NEXT(order, link);
		if (order->kind == ORDER_SCRIPT)
			end_script(queue_take(&sender->waiting, order), false);
		else if (order->kind != ORDER_MESSAGE)
			free(queue_take(&sender->waiting, order));
	}
}

bool sender_add(struct sender *sender, struct order order, const char *text)
{
	if ((!sender->connected && order.kind != ORDER_MESSAGE) ||
	    !queue_add(&sender->waiting, order, text))
		return false;
	if (sender->connected && !is_busy(sender) && !evtimer_pending(sender->round_timer, NULL))
		plan(sender);
	return true;
}
