/*
 * Chooses the action for a button press. One press runs at most one action: the one with the
 * longest `hold` that the press reached. A key's longest hold runs as soon as it is reached, and a
 * shorter one when the button is released.
 */
#include "actions.h"

#include <stdlib.h>
#include <string.h>

#include "process.h"
#include "util/log.h"

struct action {
	const struct action_settings *settings;
	struct event_base *base;
	struct event *hold_timer, *deadline;
	nanos down_at; /* when its button went down; 0 once it is up or an action has run */
	struct process *process;
	struct actions *all;
};

struct actions {
	struct display_observer observer;
	int count;
	struct action list[MAX_ACTIONS];
};

static void on_ended(void *arg, const char *failure)
{
	struct action *action = arg;

	if (failure)
		log_warning("action for %s: %s", action->settings->key, failure);
	timer_set(action->deadline, NEVER);
	process_free(action->process);
	action->process = NULL;
}

static void on_deadline(UNUSED int fd, UNUSED short what, void *arg)
{
	struct action *action = arg;

	log_warning(
		"action for %s: killed at its time limit; if it needs longer, raise its timeout",
		action->settings->key);
	process_kill(action->process);
}

static void run(struct action *action)
{
	static const struct process_handler handler = { NULL, on_ended };
	const struct action_settings *settings = action->settings;
	struct error error;

	if (action->process) {
		log_info("action for %s: still running from the last time", settings->key);
		return;
	}
	log_info("action for %s: running %s", settings->key, settings->run);
	action->process = process_start(action->base, settings->run, &handler, action, &error);
	if (!action->process)
		on_ended(action, error.message);
	else if (settings->timeout)
		timer_set(action->deadline, clock_now() + settings->timeout);
}

static bool is_for(const struct action *action, const char *key)
{
	return !key || strcasecmp(action->settings->key, key) == 0;
}

/* Ends the press of this key, or with NULL of all keys. Returns the action to run, if any. */
static struct action *end_press(struct actions *actions, const char *key)
{
	struct action *best = NULL;

	for (struct action *each = actions->list; each < actions->list + actions->count; each++) {
		if (!is_for(each, key))
			continue;
		nanos hold = each->settings->hold;
		/*
		 * A hold counts only if its timer fired while the button was down. Otherwise
		 * panelfeed itself may have been delayed, and the press was short.
		 */
		bool unproven = hold && evtimer_pending(each->hold_timer, NULL);

		if (each->down_at && clock_now() - each->down_at >= hold && !unproven &&
		    (!best || hold > best->settings->hold))
			best = each;
		each->down_at = 0;
		timer_set(each->hold_timer, NEVER);
	}
	return best;
}

static void on_held(UNUSED int fd, UNUSED short what, void *arg)
{
	struct action *action = arg;

	end_press(action->all, action->settings->key);
	run(action);
}

static void begin_press(struct actions *actions, const char *key)
{
	struct action *longest = NULL;
	nanos now = clock_now();

	for (struct action *each = actions->list; each < actions->list + actions->count; each++) {
		if (!is_for(each, key))
			continue;
		each->down_at = now;
		if (!longest || each->settings->hold > longest->settings->hold)
			longest = each;
	}
	if (longest)
		timer_set(longest->hold_timer, now + longest->settings->hold);
}

/* DISPLAY_KEY is ignored, because any client can cause one with the `key` command. */
static void on_display(struct display_observer *observer, enum display_event event, const char *key)
{
	struct actions *actions = CONTAINER_OF(observer, struct actions, observer);
	struct action *earned;

	if (event == DISPLAY_BUTTON_DOWN)
		begin_press(actions, key);
	else if (event == DISPLAY_BUTTON_UP && (earned = end_press(actions, key)))
		run(earned);
	else if (event == DISPLAY_LOST)
		end_press(actions, NULL); /* its release would never be reported */
}

struct actions *actions_new(struct event_base *base, const struct settings *settings,
			    struct display *display)
{
	struct actions *actions = xzalloc(sizeof *actions);

	actions->count = settings->action_count;
	for (int i = 0; i < actions->count; i++) {
		struct action *action = &actions->list[i];

		*action = (struct action){ &settings->actions[i], base, .all = actions };
		action->hold_timer = must(evtimer_new(base, on_held, action));
		action->deadline = must(evtimer_new(base, on_deadline, action));
	}
	actions->observer.call = on_display;
	display_observe(display, &actions->observer);
	return actions;
}

void actions_free(struct actions *actions)
{
	if (!actions)
		return;
	for (int i = 0; i < actions->count; i++) {
		process_free(actions->list[i].process);
		event_free(actions->list[i].deadline);
		event_free(actions->list[i].hold_timer);
	}
	free(actions);
}
