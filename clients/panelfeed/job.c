/* One short-lived thread for each job, which reports its end through an eventfd. */
#include "job.h"

#include <errno.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { STACK_SIZE = 512 * 1024 };

static atomic_int thread_count;

static void *run_thread(void *arg)
{
	struct job *job = arg;

	job->run(job);
	eventfd_write(job->fd, 1);
	if (atomic_exchange(&job->released, true)) {
		close(job->fd);
		job->free(job);
	}
	thread_count--;
	return NULL;
}

static void join(struct job *job)
{
	pthread_join(job->thread, NULL);
	close(job->fd);
}

static void stop_waiting(struct job *job)
{
	event_free(job->finished);
	job->finished = NULL;
}

static void on_finished(UNUSED int fd, UNUSED short what, void *arg)
{
	struct job *job = arg;

	stop_waiting(job);
	join(job);
	job->done(job);
}

/* Returns an errno value. Signals are left to the loop's thread. */
static int start_thread(struct job *job)
{
	pthread_attr_t attributes;
	sigset_t all, before;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	int cause = pthread_create(&job->thread, &attributes, run_thread, job);

	pthread_sigmask(SIG_SETMASK, &before, NULL);
	pthread_attr_destroy(&attributes);
	thread_count += !cause;
	return cause;
}

bool job_start(struct job *job, struct event_base *base)
{
	job->fd = eventfd(0, EFD_CLOEXEC);
	if (job->fd < 0)
		return false;
	job->released = false;
	int cause = start_thread(job);

	if (cause) {
		close(job->fd);
		errno = cause;
		return false;
	}
	job->finished = must(event_new(base, job->fd, EV_READ, on_finished, job));
	event_add(job->finished, NULL);
	return true;
}

void job_free(struct job *job)
{
	if (job->finished) {
		pthread_t thread = job->thread;

		stop_waiting(job);
		if (!atomic_exchange(&job->released, true)) {
			pthread_detach(thread);
			return;
		}
		join(job);
	}
	job->free(job);
}

bool jobs_linger(void)
{
	return thread_count;
}
