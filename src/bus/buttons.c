/* Debounces the buttons, and reports them and the encoder's steps as presses and releases. */
#include "bus/buttons.h"

#include <stdlib.h>

#include "bus/encoder.h"
#include "bus/lines.h"
#include "util/log.h"

#define RETRY (2 * SECOND)

/*
 * An expander's buttons are polled, since no board wires its interrupt pin. Two polls must agree,
 * so a press takes 30 ms.
 */
#define POLL (15 * MILLISECOND)

/* The numbers of the buttons. Those on GPIO lines come first. */
enum { FIRST_ON_EXPANDER = MAX_BUTTONS, ENCODER = FIRST_ON_EXPANDER + EXPANDER_PINS };

struct button {
	struct buttons *all;
	struct lines *line;
	struct event *edge;
	struct event *settled; /* fires once the line has been still for the debounce time */
};

struct buttons {
	struct event_base *base;
	struct button_settings settings;
	struct button_callbacks callbacks;
	uint64_t down; /* a bit for each number */
	struct button each[MAX_BUTTONS];
	struct encoder *encoder;
	struct event *retry, *poll;
	unsigned last_polled;
	bool failed;
};

static void report(struct buttons *buttons, const char *name, int number, bool down)
{
	if ((buttons->down >> number & 1) == down)
		return;
	buttons->down ^= UINT64_C(1) << number;
	buttons->callbacks.changed(buttons->callbacks.arg,
				   (struct button_event){ name, number, down });
}

static void close_lines(struct buttons *buttons)
{
	for (int i = 0; i < MAX_BUTTONS && buttons->each[i].line; i++) {
		struct button *button = &buttons->each[i];

		event_free(button->edge);
		event_free(button->settled);
		lines_close(button->line);
		*button = (struct button){ 0 };
		report(buttons, buttons->settings.names[i], i, false);
	}
	encoder_close(buttons->encoder);
	buttons->encoder = NULL;
}

static void try_later(void *arg, const struct error *error)
{
	struct buttons *buttons = arg;

	if (!buttons->failed)
		log_warning("the keys do not work: %s", error->message);
	buttons->failed = true;
	close_lines(buttons);
	timer_set(buttons->retry, clock_now() + RETRY);
}

static void on_edge(UNUSED int fd, UNUSED short what, void *arg)
{
	struct button *button = arg;
	struct error error;
	struct edge edge;

	if (lines_take_edge(button->line, &edge, &error))
		timer_set(button->settled,
			  clock_now() + button->all->settings.debounce_ms * MILLISECOND);
	else
		try_later(button->all, &error);
}

static void on_settled(UNUSED int fd, UNUSED short what, void *arg)
{
	struct button *button = arg;
	struct buttons *buttons = button->all;
	int number = (int)(button - buttons->each);
	struct error error;
	unsigned level;

	if (lines_get(button->line, &level, &error))
		report(buttons, buttons->settings.names[number], number,
		       level != buttons->settings.active_low);
	else
		try_later(buttons, &error);
}

static void on_step(void *buttons, bool a_first)
{
	const char *name = a_first ? "Down" : "Up";

	report(buttons, name, ENCODER, true);
	report(buttons, name, ENCODER, false);
}

static void open_lines(UNUSED int fd, UNUSED short what, void *arg)
{
	struct buttons *buttons = arg;
	const struct button_settings *settings = &buttons->settings;
	struct encoder_callbacks callbacks = { on_step, try_later, buttons };
	struct error error;

	for (int i = 0; i < settings->count; i++) {
		struct button *button = &buttons->each[i];
		struct lines_request request = {
			.chip = settings->chip,
			.names = &settings->lines[i],
			.count = 1,
			.mode = settings->active_low ? LINE_EDGES_PULL_UP : LINE_EDGES_PULL_DOWN,
		};

		if (!(button->line = lines_open(&request, &error))) {
			try_later(buttons, &error);
			return;
		}
		button->all = buttons;
		button->settled = must(evtimer_new(buttons->base, on_settled, button));
		button->edge = must(event_new(buttons->base, lines_edge_fd(button->line),
					      EV_READ | EV_PERSIST, on_edge, button));
		event_add(button->edge, NULL);
	}
	if (settings->encoder_steps &&
	    !(buttons->encoder = encoder_open(buttons->base, settings, callbacks, &error))) {
		try_later(buttons, &error);
		return;
	}
	if (buttons->failed)
		log_info("the keys work");
	buttons->failed = false;
}

static void report_pins(struct buttons *buttons, unsigned pins, unsigned pressed)
{
	for (int pin = 0; pin < EXPANDER_PINS; pin++)
		if (pins >> pin & 1)
			report(buttons, buttons->settings.pin_names[pin], FIRST_ON_EXPANDER + pin,
			       pressed >> pin & 1);
}

static void on_poll(UNUSED int fd, UNUSED short what, void *arg)
{
	struct buttons *buttons = arg;
	unsigned pressed = buttons->callbacks.read_expander(buttons->callbacks.arg);

	report_pins(buttons, ~(pressed ^ buttons->last_polled), pressed);
	buttons->last_polled = pressed;
	timer_set(buttons->poll, clock_now() + POLL);
}

struct buttons *buttons_new(struct event_base *base, const struct button_settings *settings,
			    struct button_callbacks callbacks)
{
	struct buttons *buttons = xzalloc(sizeof *buttons);

	buttons->base = base;
	buttons->settings = *settings;
	buttons->callbacks = callbacks;
	buttons->retry = must(evtimer_new(base, open_lines, buttons));
	buttons->poll = must(evtimer_new(base, on_poll, buttons));
	open_lines(-1, 0, buttons);
	for (int pin = 0; pin < EXPANDER_PINS; pin++)
		if (settings->pin_names[pin][0])
			timer_set(buttons->poll, clock_now() + POLL);
	return buttons;
}

void buttons_free(struct buttons *buttons)
{
	if (!buttons)
		return;
	close_lines(buttons);
	report_pins(buttons, ~0u, 0);
	event_free(buttons->retry);
	event_free(buttons->poll);
	free(buttons);
}
