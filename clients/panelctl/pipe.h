/* `panelctl pipe`: each line of the input becomes the text of a row or a value. */
#pragma once

#include "lib/blocking.h"

struct pipe_options {
	char command[160]; /* what goes before each line: "line ROW " or "set NAME " */
	bool value, percent;
	double total; /* what a count of 100% is, or 0 */
};

/* Reads what follows `pipe` or `stream`: [--percent | --total N], and ROW or --value NAME. */
bool pipe_parse(struct pipe_options *options, const char *words, struct problem *problem);

/*
 * Runs until the input ends, and connects again whenever the daemon goes away. The link may be
 * closed or idle. Returns early only if the daemon refuses the row, the name or the token at the
 * first connection.
 */
enum status pipe_run(struct link *link, const struct target *target,
		     const struct pipe_options *options, struct input *input);

/*
 * For a pipe that has failed: leaves a process behind that reads the rest of the input, so that
 * the program which writes it is not killed by SIGPIPE.
 */
void pipe_discard_input(void);
