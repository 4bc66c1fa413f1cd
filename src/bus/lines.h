/* A group of GPIO lines, found as the user named them. Levels are a bit each, in their order. */
#pragma once

#include "bus/settings.h"
#include "util/error.h"

enum { MAX_LINES = 11 };

enum line_mode { LINE_OUTPUT, LINE_INPUT, LINE_EDGES_PULL_UP, LINE_EDGES_PULL_DOWN };

struct lines_request {
	const char *chip; /* empty for the default: a Raspberry Pi's header, else gpiochip0 */
	const struct line_name *names;
	unsigned count; /* 1 if edges are wanted */
	enum line_mode mode;
	unsigned levels; /* of outputs, to begin with */
	bool lock;       /* the first line stands for a display: see device_lock() */
};

struct lines;

struct lines *lines_open(const struct lines_request *request, struct error *error);

/* Accepts NULL. */
void lines_close(struct lines *lines);

bool lines_set(struct lines *lines, unsigned levels, struct error *error);
bool lines_get(struct lines *lines, unsigned *levels, struct error *error);

/* Changes between LINE_INPUT and LINE_OUTPUT. */
bool lines_turn(struct lines *lines, enum line_mode mode, unsigned levels, struct error *error);

/* When this descriptor is readable, call lines_take_edges(). */
int lines_edge_fd(struct lines *lines);
bool lines_take_edges(struct lines *lines, struct error *error);
