/*
 * Decodes a rotary encoder by the order of its edges, with no debounce time.
 *
 * Its two contacts go through four phases, and only one contact moves at a time. A contact that
 * bounces goes back and forth between two phases, which adds up to nothing. A step counts when the
 * encoder arrives at a phase in which it can rest.
 */
#include "bus/encoder.h"

#include <stdlib.h>

#include "bus/lines.h"

enum { PHASES = 4, EDGES_PER_PASS = 64 };

struct contact {
	struct lines *line;
	struct event *readable;
	bool closed;
	bool has_edge; /* one has been taken from the kernel, and waits for its turn */
	struct edge edge;
};

struct encoder {
	struct contact contacts[2]; /* a and b */
	struct event *resume;       /* lets the loop run between two passes over a flood of edges */
	struct encoder_callbacks callbacks;
	bool active_low;
	int steps;
	int travel; /* phases since the last rest; positive if a leads */
};

/* 0 with both contacts open, and counting up while a leads. */
static int phase_of(const struct encoder *encoder)
{
	bool a = encoder->contacts[0].closed, b = encoder->contacts[1].closed;

	return 2 * b + (a != b);
}

static void move(struct encoder *encoder, struct contact *contact, bool level)
{
	int before = phase_of(encoder);

	contact->closed = level != encoder->active_low;
	int after = phase_of(encoder);

	if (after == before)
		return;
	encoder->travel += after == (before + 1) % PHASES ? 1 : -1;
	if (after % encoder->steps)
		return;
	/* The knob may have started between two detents, so half of the way counts as a step. */
	if (2 * abs(encoder->travel) >= encoder->steps)
		encoder->callbacks.stepped(encoder->callbacks.arg, encoder->travel > 0);
	encoder->travel = 0;
}

/*
 * Each line has its own queue of edges, and they must be handled in order of time. An edge is known
 * to be the oldest only if the other queue was checked after that edge was read.
 */
static bool take_edges(struct encoder *encoder, struct error *error)
{
	for (int i = 0, looked_at = 0; looked_at < 2; i = !i, looked_at++) {
		struct contact *contact = &encoder->contacts[i];

		if (contact->has_edge || !lines_have_edge(contact->line))
			continue;
		if (!lines_take_edge(contact->line, &contact->edge, error))
			return false;
		contact->has_edge = true;
		looked_at = 0;
	}
	return true;
}

static struct contact *next_to_move(struct encoder *encoder)
{
	struct contact *a = &encoder->contacts[0], *b = &encoder->contacts[1];

	if (a->has_edge && (!b->has_edge || a->edge.time <= b->edge.time))
		return a;
	return b->has_edge ? b : NULL;
}

/* The kernel drops edges when its queue is full, so the levels are read as well. */
static bool make_up_for_lost_edges(struct encoder *encoder, struct error *error)
{
	struct contact *a = &encoder->contacts[0], *b = &encoder->contacts[1];
	unsigned levels[2];

	if (!lines_get(a->line, &levels[0], error) || !lines_get(b->line, &levels[1], error))
		return false;
	if (!lines_have_edge(a->line) && !lines_have_edge(b->line)) {
		/* If both have moved, suppose that the knob has kept its direction. */
		int first = (encoder->travel >= 0) == (a->closed == b->closed) ? 0 : 1;

		move(encoder, &encoder->contacts[first], levels[first]);
		move(encoder, &encoder->contacts[!first], levels[!first]);
	}
	return true;
}

static bool follow_edges(struct encoder *encoder, struct error *error)
{
	for (int count = 0; count < EDGES_PER_PASS; count++) {
		if (!take_edges(encoder, error))
			return false;
		struct contact *contact = next_to_move(encoder);

		if (!contact)
			return make_up_for_lost_edges(encoder, error);
		contact->has_edge = false;
		move(encoder, contact, contact->edge.level);
	}
	timer_set(encoder->resume, clock_now());
	return true;
}

static void on_edge(UNUSED int fd, UNUSED short what, void *arg)
{
	struct encoder *encoder = arg;
	struct error error;

	if (!follow_edges(encoder, &error))
		encoder->callbacks.failed(encoder->callbacks.arg, &error);
}

static bool open_contacts(struct encoder *encoder, struct event_base *base,
			  const struct button_settings *settings, struct error *error)
{
	for (size_t i = 0; i < LENGTH(encoder->contacts); i++) {
		struct contact *contact = &encoder->contacts[i];
		struct lines_request request = {
			.chip = settings->chip,
			.names = &settings->encoder[i],
			.count = 1,
			.mode = settings->active_low ? LINE_EDGES_PULL_UP : LINE_EDGES_PULL_DOWN,
		};
		unsigned level;

		if (!(contact->line = lines_open(&request, error)) ||
		    !lines_get(contact->line, &level, error))
			return false;
		contact->closed = level != settings->active_low;
		contact->readable = must(event_new(base, lines_edge_fd(contact->line),
						   EV_READ | EV_PERSIST, on_edge, encoder));
		event_add(contact->readable, NULL);
	}
	return true;
}

struct encoder *encoder_open(struct event_base *base, const struct button_settings *settings,
			     struct encoder_callbacks callbacks, struct error *error)
{
	struct encoder *encoder = xzalloc(sizeof *encoder);

	encoder->callbacks = callbacks;
	encoder->active_low = settings->active_low;
	encoder->steps = settings->encoder_steps;
	encoder->resume = must(evtimer_new(base, on_edge, encoder));
	if (open_contacts(encoder, base, settings, error))
		return encoder;
	encoder_close(encoder);
	return NULL;
}

void encoder_close(struct encoder *encoder)
{
	if (!encoder)
		return;
	for (size_t i = 0; i < LENGTH(encoder->contacts); i++) {
		if (encoder->contacts[i].readable)
			event_free(encoder->contacts[i].readable);
		lines_close(encoder->contacts[i].line);
	}
	event_free(encoder->resume);
	free(encoder);
}
