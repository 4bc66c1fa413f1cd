/* Work that may block, such as reading a sensor's file, done in a thread beside the loop. */
#pragma once

#include <event2/event.h>
#include <pthread.h>
#include <stdatomic.h>

#include "util/base.h"

/*
 * Embed it in a struct that holds copies of all that `run` needs, since a thread that is stuck can
 * outlive everything else. Set the three functions; zero the rest.
 */
struct job {
	void (*run)(struct job *job);  /* in the thread */
	void (*done)(struct job *job); /* in the loop, afterwards */
	void (*free)(struct job *job); /* in either thread */
	struct event *finished;        /* NULL unless it is running */
	int fd;
	pthread_t thread;
	atomic_bool released; /* set by the thread or the owner, whichever finishes first */
};

/* It must not be running. False with errno set if the system has no room for it. */
bool job_start(struct job *job, struct event_base *base);

/* Calls `free` now, or when the thread ends. `done` is not called any more. */
void job_free(struct job *job);

/* Whether threads of freed jobs are still at work. */
bool jobs_linger(void);
