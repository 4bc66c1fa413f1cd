/* POST /commands: runs the lines of a body in a session, a short turn at a time. */
#include <stdlib.h>

#include "command/session.h"
#include "http/routes.h"
#include "net/inbox.h"
#include "util/counters.h"

/* The status depends on the last line too, so all replies are kept until then. */
enum { MAX_REPLIES = 512 * 1024 };

#define RUN_TIME (30 * SECOND)
#define NOT_RUN ", so the rest was not run"

/* Enough that most bodies never join the queue. */
#define FIRST_TURN (100 * MICROSECOND)

struct job {
	struct turn turn;
	struct connection *connection;
	struct session session;
	struct inbox lines; /* borrows the body */
	nanos deadline;
};

static void resume(struct session *session)
{
	net_queue_turn(session->service->net, &CONTAINER_OF(session, struct job, session)->turn);
}

static void end_job(void *task)
{
	struct job *job = task;

	net_cancel_turn(job->session.service->net, &job->turn);
	session_free(&job->session);
	free(job);
}

/* Replies if the job has passed a limit. Like conclude(), that frees it. */
static bool is_cut_short(struct job *job)
{
	struct connection *connection = job->connection;
	unsigned status = 400;
	struct error why;

	if (connection->reply.length > MAX_REPLIES) {
		error_set(&why, ERR_LIMIT,
			  "the replies to one request are at most 512 KiB" NOT_RUN);
	} else if (clock_now() >= job->deadline) {
		error_set(&why, ERR_LIMIT, "one request may run for 30 s" NOT_RUN);
	} else if (connection_reserve(connection, 0)) {
		return false;
	} else {
		error_set(&why, ERR_LIMIT, POOL_IS_FULL NOT_RUN);
		status = 503;
	}
	counters.refusals++;
	session_write_error(&connection->reply, &why);
	connection_reply(connection, status, PLAIN_TEXT);
	MHD_add_response_header(connection->response, "Connection", "close");
	return true;
}

static void conclude(struct job *job)
{
	static const struct error unfinished = {
		ERR_STATE,
		"the body ended inside a batch, so none of that ran; end it with `commit`"
	};

	if (job->session.batch.open)
		session_fail(&job->session, &unfinished);
	connection_reply(job->connection, job->session.failed ? 400 : 200, PLAIN_TEXT);
}

static void step(struct job *job)
{
	char *line;
	size_t length;

	if (job->session.state == SESSION_DUMPING)
		session_continue(&job->session);
	else if (inbox_take(&job->lines, &line, &length) == INBOX_LINE)
		session_line(&job->session, line, length);
	else
		session_overlong(&job->session);
}

static bool is_done(const struct job *job)
{
	return job->session.state == SESSION_OVER ||
	       (job->session.state == SESSION_READY && job->lines.start == job->lines.end);
}

static void take_turn(struct turn *turn, nanos until)
{
	struct job *job = CONTAINER_OF(turn, struct job, turn);
	bool time_is_up = false;

	while (!is_done(job)) {
		if (is_cut_short(job) || job->session.state == SESSION_WAITING)
			return;
		if (time_is_up) {
			resume(&job->session);
			return;
		}
		step(job);
		time_is_up = clock_now() >= until;
	}
	conclude(job);
}

void serve_commands(struct connection *connection)
{
	static const struct transport transport = { .resume = resume };
	struct job *job = xzalloc(sizeof *job);

	job->turn.take = take_turn;
	job->connection = connection;
	job->lines = (struct inbox){ .max_line = MAX_LINE,
				     .data = connection->body.data,
				     .end = connection->body.length,
				     .ended = true };
	job->deadline = clock_now() + RUN_TIME;
	session_init(&job->session, connection->http->service, &transport, &connection->reply);
	connection->task = job;
	connection->end_task = end_job;
	connection_enter(connection, HTTP_WORKING);
	take_turn(&job->turn, clock_now() + FIRST_TURN);
}
