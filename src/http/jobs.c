#include "http/jobs.h"

#include <event2/buffer.h>
#include <stdlib.h>
#include <string.h>

#include "command/session.h"
#include "util/counters.h"

/* The status depends on the last line too, so all replies are kept until then. */
enum { MAX_REPLIES = 512 * 1024 };

#define RUN_TIME (30 * SECOND)

/* A new body gets a turn at once. Those with more to do share one in each pass of the loop. */
#define FIRST_TURN (100 * MICROSECOND)
#define QUEUE_TURN MILLISECOND

struct jobs {
	struct service *service;
	TAILQ_HEAD(, job) queue;
	struct event *timer;
};

struct job {
	struct task task;
	struct jobs *jobs;
	struct visitor *visitor;
	struct session session;
	char *body, *next, *end;
	struct buf replies;
	nanos deadline;
	bool queued;
	TAILQ_ENTRY(job) link;
};

static void enqueue(struct job *job)
{
	if (job->queued)
		return;
	TAILQ_INSERT_TAIL(&job->jobs->queue, job, link);
	job->queued = true;
	timer_set(job->jobs->timer, 0);
}

static void resume(struct session *session)
{
	enqueue(CONTAINER_OF(session, struct job, session));
}

static void close_job(struct task *task)
{
	struct job *job = CONTAINER_OF(task, struct job, task);

	if (job->queued)
		TAILQ_REMOVE(&job->jobs->queue, job, link);
	visitor_set_task(job->visitor, NULL);
	session_free(&job->session);
	buf_free(&job->replies);
	free(job->body);
	free(job);
}

static void finish(struct job *job, int status)
{
	visitor_answer(job->visitor, (struct head){ status, PLAIN_TEXT, NULL }, &job->replies);
	close_job(&job->task);
}

static void cut_short(struct job *job, int status, struct error *why)
{
	error_set(why, ERR_LIMIT, "%s, so the rest was not run", why->message);
	counters.refusals++;
	session_write_error(&job->replies, why);
	finish(job, status);
}

static void conclude(struct job *job)
{
	struct error error;

	if (job->session.batch.open) {
		counters.command_errors++;
		job->session.failed = true;
		error_set(
			&error, ERR_STATE,
			"the body ended inside a batch, so none of that ran; end it with `commit`");
		session_write_error(&job->replies, &error);
	}
	finish(job, job->session.failed ? 400 : 200);
}

static void run_next_line(struct job *job)
{
	char *line = job->next, *ending = memchr(line, '\n', (size_t)(job->end - line));
	size_t length = (size_t)((ending ? ending : job->end) - line);

	job->next = ending ? ending + 1 : job->end;
	length -= length && line[length - 1] == '\r';
	line[length] = '\0';
	if (length > MAX_LINE)
		session_overlong(&job->session);
	else
		session_line(&job->session, line, length);
}

static bool is_done(const struct job *job)
{
	return job->session.state == SESSION_OVER ||
	       (job->session.state == SESSION_READY && job->next == job->end);
}

static bool is_within_limits(const struct job *job, struct error *error)
{
	if (job->replies.length > MAX_REPLIES)
		return fail(error, ERR_LIMIT, "the replies to one request are at most %d KiB",
			    MAX_REPLIES / 1024);
	return clock_now() < job->deadline ||
	       fail(error, ERR_LIMIT, "one request may run for %d s", (int)(RUN_TIME / SECOND));
}

static void take_turn(struct job *job, nanos until)
{
	struct session *session = &job->session;
	struct error why;

	while (!is_done(job) && session->state != SESSION_WAITING) {
		if (!is_within_limits(job, &why)) {
			cut_short(job, 400, &why);
			return;
		}
		if (session->state == SESSION_DUMPING)
			session_continue(session);
		else
			run_next_line(job);
		if (clock_now() >= until)
			break;
	}
	if (is_done(job)) {
		conclude(job);
	} else if (!visitor_hold(job->visitor,
				 (size_t)(job->end - job->body) + job->replies.capacity)) {
		error_set(&why, ERR_LIMIT, "too many large requests are under way");
		cut_short(job, 503, &why);
	} else if (session->state != SESSION_WAITING) {
		enqueue(job);
	}
}

static void serve_queue(UNUSED int fd, UNUSED short what, void *arg)
{
	struct jobs *jobs = arg;
	nanos until = clock_now() + QUEUE_TURN;

	for (struct job *job; (job = TAILQ_FIRST(&jobs->queue)) && clock_now() < until;) {
		TAILQ_REMOVE(&jobs->queue, job, link);
		job->queued = false;
		take_turn(job, until);
	}
	timer_set(jobs->timer, TAILQ_EMPTY(&jobs->queue) ? NEVER : 0);
}

void jobs_run(struct jobs *jobs, struct visitor *visitor, struct evbuffer *body)
{
	static const struct transport transport = { .resume = resume };
	size_t length = evbuffer_get_length(body);

	if (!visitor_hold(visitor, length)) {
		visitor_refuse_as_busy(visitor);
		return;
	}
	struct job *job = xzalloc(sizeof *job);

	job->task.close = close_job;
	job->jobs = jobs;
	job->visitor = visitor;
	job->body = job->next = xzalloc(length + 1);
	job->end = job->body + length;
	job->deadline = clock_now() + RUN_TIME;
	evbuffer_remove(body, job->body, length);
	session_init(&job->session, jobs->service, &transport, &job->replies);
	visitor_set_task(visitor, &job->task);
	take_turn(job, clock_now() + FIRST_TURN);
}

struct jobs *jobs_new(struct service *service)
{
	struct jobs *jobs = xzalloc(sizeof *jobs);

	jobs->service = service;
	jobs->timer = must(evtimer_new(service->net->base, serve_queue, jobs));
	TAILQ_INIT(&jobs->queue);
	return jobs;
}

void jobs_free(struct jobs *jobs)
{
	event_free(jobs->timer);
	free(jobs);
}
