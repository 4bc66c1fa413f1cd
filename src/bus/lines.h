/*
 * A group of GPIO lines, found by the user's names for them. Levels are a bit mask, in line order.
 */
#pragma once

#include "bus/settings.h"
#include "util/clock.h"
#include "util/error.h"

enum { MAX_LINES = 11 };

enum line_mode { LINE_OUTPUT, LINE_INPUT, LINE_EDGES_PULL_UP, LINE_EDGES_PULL_DOWN };

struct lines_request {
	const char *chip; /* empty for the default: a Raspberry Pi's header, else gpiochip0 */
	const struct line_name *names;
	unsigned count; /* 1 if edges are wanted */
	enum line_mode mode;
	unsigned levels; /* the initial levels of outputs */
	bool lock;       /* lock the first line against other daemons; see device_lock() */
};

struct lines;

struct lines *lines_open(const struct lines_request *request, struct error *error);

/* Accepts NULL. */
void lines_close(struct lines *lines);

bool lines_set(struct lines *lines, unsigned levels, struct error *error);
bool lines_get(struct lines *lines, unsigned *levels, struct error *error);

/* Changes between LINE_INPUT and LINE_OUTPUT. */
bool lines_turn(struct lines *lines, enum line_mode mode, unsigned levels, struct error *error);

struct edge {
	nanos time; /* only for comparing with other edges */
	bool level; /* the level after the edge */
};

/* This descriptor is readable while lines_have_edge() is true. */
int lines_edge_fd(struct lines *lines);
bool lines_have_edge(struct lines *lines);

/* Takes the oldest edge; blocks if there is none. */
bool lines_take_edge(struct lines *lines, struct edge *edge, struct error *error);
