/* Feeds the lines of a body to a session, and gathers its replies. */
#include "http/jobs.h"

#include <stdlib.h>
#include <string.h>

#include "command/session.h"
#include "http/request.h"
#include "util/counters.h"

/* The status depends on the last line too, so all replies are kept until then. */
enum { MAX_REPLIES = 512 * 1024 };

#define RUN_TIME (30 * SECOND)

/* Enough that most bodies never join the queue. */
#define FIRST_TURN (100 * MICROSECOND)

struct job {
	struct task task;
	struct turn turn;
	struct connection *connection;
	struct session session;
	size_t next; /* where in the body */
	size_t request_bytes;
	struct buf replies;
	nanos deadline;
};

static void resume(struct session *session)
{
	net_queue_turn(session->service->net, &CONTAINER_OF(session, struct job, session)->turn);
}

static void close_job(struct task *task)
{
	struct job *job = CONTAINER_OF(task, struct job, task);

	net_cancel_turn(job->session.service->net, &job->turn);
	session_free(&job->session);
	buf_free(&job->replies);
	free(job);
}

/* Like conclude(), it frees the job. */
static void cut_short(struct job *job, unsigned status, struct error *why)
{
	error_set(why, ERR_LIMIT, "%s, so the rest was not run", why->message);
	counters.refusals++;
	session_write_error(&job->replies, why);
	request_reply(job->connection, (struct head){ status, PLAIN_TEXT, "Connection", "close" },
		      &job->replies);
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
		if (job->session.quiet != QUIET_ALL)
			session_write_error(&job->replies, &error);
	}
	request_reply(
		job->connection,
		(struct head){ .status = job->session.failed ? 400 : 200, .type = PLAIN_TEXT },
		&job->replies);
}

static void run_next_line(struct job *job)
{
	const struct buf *body = &job->connection->body;
	char *line = body->data + job->next, *ending = memchr(line, '\n', body->length - job->next);
	size_t length = ending ? (size_t)(ending - line) : body->length - job->next;

	job->next += length + (ending != NULL);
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
	       (job->session.state == SESSION_READY && job->next == job->connection->body.length);
}

/* Returns the status for a limit that it has passed, or 0. */
static unsigned check_limits(const struct job *job, struct error *error)
{
	if (job->replies.length > MAX_REPLIES) {
		error_set(error, ERR_LIMIT, "the replies to one request are at most %d KiB",
			  MAX_REPLIES / 1024);
		return 400;
	}
	if (clock_now() >= job->deadline) {
		error_set(error, ERR_LIMIT, "one request may run for %d s",
			  (int)(RUN_TIME / SECOND));
		return 400;
	}
	if (!connection_reserve(job->connection, job->request_bytes + job->replies.capacity)) {
		error_set(error, ERR_LIMIT, "too many large requests are under way");
		return 503;
	}
	return 0;
}

static void take_turn(struct turn *turn, nanos until)
{
	struct job *job = CONTAINER_OF(turn, struct job, turn);
	struct session *session = &job->session;
	bool time_is_up = false;
	struct error why;

	while (!is_done(job)) {
		unsigned status = check_limits(job, &why);

		if (status) {
			cut_short(job, status, &why);
			return;
		}
		if (session->state == SESSION_WAITING)
			return;
		if (time_is_up) {
			resume(session);
			return;
		}
		if (session->state == SESSION_DUMPING)
			session_continue(session);
		else
			run_next_line(job);
		time_is_up = clock_now() >= until;
	}
	conclude(job);
}

void job_start(struct service *service, struct connection *connection)
{
	static const struct transport transport = { .resume = resume };
	size_t request_bytes = request_reserve(connection);

	if (!request_bytes)
		return;
	struct job *job = xzalloc(sizeof *job);

	job->task.close = close_job;
	job->turn.take = take_turn;
	job->connection = connection;
	job->request_bytes = request_bytes;
	job->deadline = clock_now() + RUN_TIME;
	session_init(&job->session, service, &transport, &job->replies);
	request_defer(connection, &job->task);
	take_turn(&job->turn, clock_now() + FIRST_TURN);
}
