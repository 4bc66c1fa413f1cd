/* Picks the one screen that is shown, by priority and in turns. */
#include "content/scheduler.h"

const struct priority_class priority_classes[6] = {
	{ "hidden", PRIORITY_HIDDEN }, { "background", PRIORITY_BACKGROUND },
	{ "info", PRIORITY_INFO },     { "foreground", PRIORITY_FOREGROUND },
	{ "alert", PRIORITY_ALERT },   { "input", PRIORITY_INPUT },
};

void scheduler_init(struct scheduler *scheduler)
{
	*scheduler = (struct scheduler){ .current = NULL };
	TAILQ_INIT(&scheduler->screens);
}

void scheduler_add(struct scheduler *scheduler, struct screen *screen)
{
	screen->expires_at = screen->time_shown_limit = NEVER;
	TAILQ_INSERT_TAIL(&scheduler->screens, screen, link);
}

static void switch_to(struct scheduler *scheduler, struct screen *screen, nanos now)
{
	struct screen *old = scheduler->current;

	if (screen == old)
		return;
	if (screen == scheduler->interrupted)
		scheduler->interrupted = NULL;
	if (old)
		old->time_shown = scheduler_time_shown(scheduler, old, now);
	scheduler->current = screen;
	scheduler->shown_at = scheduler->turn_began = now;
	if (old && old->ops->hidden)
		old->ops->hidden(old);
	if (screen && screen->ops->shown)
		screen->ops->shown(screen);
}

void scheduler_remove(struct scheduler *scheduler, struct screen *screen)
{
	if (scheduler->current == screen) {
		struct screen *next = TAILQ_NEXT(screen, link);

		if (next && next->priority == screen->priority)
			/* The next screen in the order gets its turn. */
			scheduler->interrupted = next;
		switch_to(scheduler, NULL, scheduler->updated_at);
	}
	if (scheduler->requested == screen)
		scheduler->requested = NULL;
	if (scheduler->interrupted == screen)
		scheduler->interrupted = NULL;
	TAILQ_REMOVE(&scheduler->screens, screen, link);
}

void scheduler_show(struct scheduler *scheduler, struct screen *screen)
{
	scheduler->requested = screen;
	scheduler->request_begun = false;
}

nanos scheduler_time_shown(const struct scheduler *scheduler, const struct screen *screen,
			   nanos now)
{
	return screen->time_shown +
	       (scheduler->current == screen ? MAX(now - scheduler->shown_at, 0) : 0);
}

void scheduler_limit_time_shown(struct scheduler *scheduler, struct screen *screen, nanos more,
				nanos now)
{
	screen->time_shown_limit = scheduler_time_shown(scheduler, screen, now) + more;
}

static nanos end_of(const struct scheduler *scheduler, const struct screen *screen)
{
	if (screen != scheduler->current || screen->time_shown_limit >= NEVER)
		return screen->expires_at;
	return MIN(screen->expires_at,
		   scheduler->shown_at + screen->time_shown_limit - screen->time_shown);
}

void scheduler_expire(struct scheduler *scheduler, nanos now)
{
	struct screen *screen, *next;

	scheduler->updated_at = now;
	for (screen = TAILQ_FIRST(&scheduler->screens); screen; screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (end_of(scheduler, screen) > now)
			continue;
		scheduler_remove(scheduler, screen);
		if (screen->ops->expired)
			screen->ops->expired(screen);
	}
}

static bool is_empty(const struct screen *screen, nanos now)
{
	return screen->ops->is_empty && screen->ops->is_empty(screen, now);
}

static int top_priority(const struct scheduler *scheduler, nanos now)
{
	const struct screen *screen;
	int top = PRIORITY_HIDDEN;

	TAILQ_FOREACH(screen, &scheduler->screens, link)
		if (screen->priority > top && !is_empty(screen, now))
			top = screen->priority;
	return top;
}

static bool is_contender(const struct screen *screen, int top, nanos now)
{
	return screen && screen->priority == top && top != PRIORITY_HIDDEN &&
	       !is_empty(screen, now);
}

/*
 * The next screen of the top priority in one direction, wrapping round. The result may be `from`
 * itself, and `from` may be NULL.
 */
static struct screen *neighbour(struct scheduler *scheduler, struct screen *from, int direction,
				int top, nanos now)
{
	struct screen_list *list = &scheduler->screens;
	struct screen *screen = from;

	do {
		if (direction > 0)
			screen = screen ? TAILQ_NEXT(screen, link) : TAILQ_FIRST(list);
		else
			screen = screen ? TAILQ_PREV(screen, screen_list, link)
					: TAILQ_LAST(list, screen_list);
		if (is_contender(screen, top, now))
			return screen;
	} while (screen != from);
	return NULL;
}

void scheduler_step(struct scheduler *scheduler, int direction, nanos now)
{
	int top = top_priority(scheduler, now);

	scheduler->requested = NULL;
	switch_to(scheduler, neighbour(scheduler, scheduler->current, direction, top, now), now);
	scheduler->turn_began = now;
}

static nanos turn_end(const struct scheduler *scheduler)
{
	const struct screen *current = scheduler->current;

	return current && current->turn ? scheduler->turn_began + current->turn : NEVER;
}

/* Gives the screen of scheduler_show() its turn. Returns whether that screen is now showing. */
static bool show_requested(struct scheduler *scheduler, int top, nanos now)
{
	struct screen *requested = scheduler->requested;

	if (!requested || (top >= PRIORITY_MENU && requested->priority < top)) {
		scheduler->request_begun = false;
		return false;
	}
	if (is_empty(requested, now) || (scheduler->request_begun && now >= turn_end(scheduler))) {
		scheduler->requested = NULL;
		return false;
	}
	if (!scheduler->request_begun) {
		if (scheduler->current && scheduler->current->priority < PRIORITY_MENU &&
		    scheduler->current->priority != requested->priority)
			scheduler->interrupted = scheduler->current;
		switch_to(scheduler, requested, now);
		scheduler->turn_began = now;
		scheduler->request_begun = true;
	}
	if (is_contender(requested, top, now))
		scheduler->requested = NULL; /* it is an ordinary turn from here on */
	return scheduler->requested;
}

/* Picks among the screens of the top priority. Returns when the current one's turn ends. */
static nanos take_turns(struct scheduler *scheduler, int top, nanos now)
{
	struct screen *current = scheduler->current, *next = current;

	if (is_contender(current, top, now)) {
		if (now >= turn_end(scheduler))
			next = neighbour(scheduler, current, 1, top, now);
	} else if (is_contender(scheduler->interrupted, top, now)) {
		next = scheduler->interrupted;
	} else {
		bool same_round = current && current->priority == top;

		next = neighbour(scheduler, same_round ? current : NULL, 1, top, now);
		if (current && current->priority < top)
			scheduler->interrupted = current;
	}
	switch_to(scheduler, next, now);
	return next && neighbour(scheduler, next, 1, top, now) != next ? turn_end(scheduler)
								       : NEVER;
}

nanos scheduler_update(struct scheduler *scheduler, nanos now)
{
	const struct screen *screen;

	scheduler_expire(scheduler, now);
	int top = top_priority(scheduler, now);
	nanos next = show_requested(scheduler, top, now) ? turn_end(scheduler)
							 : take_turns(scheduler, top, now);

	TAILQ_FOREACH(screen, &scheduler->screens, link)
		next = MIN(next, end_of(scheduler, screen));
	return next;
}
