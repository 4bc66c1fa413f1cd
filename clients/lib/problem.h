/* Why something failed: a message for the user, and the exit code that goes with it. */
#pragma once

#include "util/base.h"

/* The exit codes; panelctl(1) lists them. */
enum status {
	STATUS_OK,
	STATUS_REFUSED,
	STATUS_USAGE,
	STATUS_UNREACHABLE,
	STATUS_TIMEOUT,
	STATUS_DENIED,
	STATUS_OFFLINE,
};

struct problem {
	enum status status;
	char message[640]; /* the cause, then the fix; may quote a file or a server unfiltered */
};

void problem_set(struct problem *problem, enum status status, const char *format, ...) PRINTF(3);

/* Sets the problem and evaluates to false, for `return give_up(problem, STATUS_USAGE, "...")`. */
#define give_up(...) (problem_set(__VA_ARGS__), false)
