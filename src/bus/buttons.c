#include "bus/buttons.h"

#include <stdlib.h>

#include "bus/lines.h"
#include "util/log.h"

#define RETRY (2 * SECOND)

struct button {
	struct buttons *all;
	const char *name;
	struct lines *line;
	struct event *edge;
	struct event *settled; /* fires once the line has been still for the debounce time */
	bool down;
};

struct buttons {
	struct event_base *base;
	struct button_settings settings;
	struct button each[MAX_BUTTONS];
	struct event *retry;
	bool failed;
	void (*pressed)(void *arg, const char *name);
	void *arg;
};

static void release_all(struct buttons *buttons)
{
	for (struct button *button = buttons->each; button < buttons->each + MAX_BUTTONS;
	     button++) {
		if (!button->line)
			continue;
		event_free(button->edge);
		event_free(button->settled);
		lines_close(button->line);
		*button = (struct button){ 0 };
	}
}

static void try_later(struct buttons *buttons, const struct error *error)
{
	if (!buttons->failed)
		log_warning("the keys do not work: %s", error->message);
	buttons->failed = true;
	release_all(buttons);
	timer_set(buttons->retry, clock_now() + RETRY);
}

static void on_edge(UNUSED int fd, UNUSED short what, void *arg)
{
	struct button *button = arg;
	struct error error;

	if (lines_take_edges(button->line, &error))
		timer_set(button->settled,
			  clock_now() + button->all->settings.debounce_ms * MILLISECOND);
	else
		try_later(button->all, &error);
}

static void on_settled(UNUSED int fd, UNUSED short what, void *arg)
{
	struct button *button = arg;
	struct buttons *buttons = button->all;
	bool was_down = button->down;
	struct error error;
	unsigned level;

	if (!lines_get(button->line, &level, &error)) {
		try_later(buttons, &error);
		return;
	}
	button->down = level != buttons->settings.active_low;
	if (button->down && !was_down)
		buttons->pressed(buttons->arg, button->name);
}

static void take_all(UNUSED int fd, UNUSED short what, void *arg)
{
	struct buttons *buttons = arg;
	const struct button_settings *settings = &buttons->settings;

	for (int i = 0; i < settings->count; i++) {
		struct button *button = &buttons->each[i];
		struct lines_request request = {
			.chip = settings->chip,
			.names = &settings->lines[i],
			.count = 1,
			.mode = settings->active_low ? LINE_EDGES_PULL_UP : LINE_EDGES_PULL_DOWN,
		};
		struct error error;

		if (!(button->line = lines_open(&request, &error))) {
			try_later(buttons, &error);
			return;
		}
		button->all = buttons;
		button->name = settings->names[i];
		button->settled = must(evtimer_new(buttons->base, on_settled, button));
		button->edge = must(event_new(buttons->base, lines_edge_fd(button->line),
					      EV_READ | EV_PERSIST, on_edge, button));
		event_add(button->edge, NULL);
	}
	if (buttons->failed)
		log_info("the keys work");
	buttons->failed = false;
}

struct buttons *buttons_new(struct event_base *base, const struct button_settings *settings,
			    void (*pressed)(void *arg, const char *name), void *arg)
{
	struct buttons *buttons = xzalloc(sizeof *buttons);

	buttons->base = base;
	buttons->settings = *settings;
	buttons->pressed = pressed;
	buttons->arg = arg;
	buttons->retry = must(evtimer_new(base, take_all, buttons));
	take_all(-1, 0, buttons);
	return buttons;
}

void buttons_free(struct buttons *buttons)
{
	if (!buttons)
		return;
	release_all(buttons);
	event_free(buttons->retry);
	free(buttons);
}
