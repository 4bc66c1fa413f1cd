/* A shell command that runs beside the loop. */
#pragma once

#include <event2/event.h>

#include "util/error.h"

struct process;

struct process_handler {
	/* A piece of its standard output. May be NULL. It must not free the process. */
	void (*output)(void *arg, const char *bytes, size_t size);
	/* `failure` is NULL for exit status 0. The handler should free the process. */
	void (*ended)(void *arg, const char *failure);
};

struct process *process_start(struct event_base *base, const char *command,
			      const struct process_handler *handler, void *arg,
			      struct error *error);

/* Ends the command and its children. `ended` follows. */
void process_kill(struct process *process);

/* The same, but no handler is called any more. Accepts NULL. */
void process_free(struct process *process);

/* Call it on SIGCHLD. */
void processes_reap(void);

/* Gives killed commands a moment to go, before panelfeed exits. */
void processes_await(void);
