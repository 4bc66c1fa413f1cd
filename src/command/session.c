/* Runs one line at a time, and writes its reply. */
#include "command/session.h"

#include <string.h>

#include "command/replayable.h"
#include "util/counters.h"

enum { DUMP_PORTION = 1024 };

void session_write_error(struct buf *out, const struct error *error)
{
	buf_printf(out, "ERR %s %s\n", error_code_name(error->code), error->message);
}

static void answer_ok(struct session *session)
{
	if (session->quiet == QUIET_OFF)
		buf_add(session->out, "OK\n", 3);
}

void session_fail(struct session *session, const struct error *error)
{
	counters.command_errors++;
	session->failed = true;
	batch_mark_failed(&session->batch);
	if (!session->streaming && session->quiet != QUIET_ALL)
		session_write_error(session->out, error);
}

static bool is_online(const struct session *session, struct error *error)
{
	const char *fault = panel_fault(session->service->panel);

	return !fault || fail(error, ERR_OFFLINE, "%s", fault);
}

static void on_drawn(struct panel_hook *hook)
{
	struct session *session = CONTAINER_OF(hook, struct session, wait);
	struct error error;

	if (is_online(session, &error))
		answer_ok(session);
	else
		session_fail(session, &error);
	session->state = SESSION_READY;
	session->transport->resume(session);
}

bool session_await_drawn(struct session *session, struct error *error)
{
	if (!panel_await(session->service->panel, &session->wait))
		return is_online(session, error);
	session->state = SESSION_WAITING;
	session->answered = true;
	return true;
}

static struct context context_of(const struct service *service)
{
	return (struct context){ service->content, panel_settings(service->panel), clock_now() };
}

void session_continue(struct session *session)
{
	struct context context = context_of(session->service);
	struct buf *out = session->out;
	size_t start = out->length;
	bool more = true;

	while (more && out->length == start) {
		while (more && out->length < start + DUMP_PORTION)
			more = dump_next(&session->dump, context.content, context.now, out);
		keep_replayable(out, start, context);
	}
	if (more)
		return;
	session->state = SESSION_READY;
	answer_ok(session);
}

void session_init(struct session *session, struct service *service,
		  const struct transport *transport, struct buf *out)
{
	*session = (struct session){ service, transport, out, .batch.total = &service->batch_bytes,
				     .wait.call = on_drawn };
}

void session_free(struct session *session)
{
	panel_unhook(&session->wait);
	batch_abort(&session->batch);
}

static bool run(struct session *session, char *line, struct context context, struct error *error)
{
	const struct command *command = command_find(&line, error);

	if (session->guest && !(command && command->flags & FOR_GUESTS)) {
		counters.refusals++;
		return fail(error, ERR_AUTH, "log in first: send `auth TOKEN`");
	}
	if (!command)
		return false;
	if (command->flags & ASKS && session->transport->expect_reader)
		session->transport->expect_reader(session);
	if (session->batch.open && command->flags & BREAKS_BATCH)
		return fail(error, ERR_STATE, "`%s` cannot be in a batch; commit or abort first",
			    command->name);
	if (session->batch.open && command->flags & CONTENT)
		return batch_add(&session->batch, command, line, context, error);
	uint64_t edits = context.content->edits;
	bool ran = command_run(command, line, context, session, error);

	if (context.content->edits != edits)
		service_content_commanded(session->service);
	return ran;
}

/* Makes the line a C string. False for UTF-16, which is where most NUL bytes come from. */
static bool blank_out_nuls(char *line, size_t length)
{
	size_t nuls = 0;

	for (char *at = line; (at = memchr(at, '\0', (size_t)(line + length - at))); nuls++)
		*at = ' ';
	return nuls < 3 || (2 * nuls + 3 < length || 2 * nuls > length + 1);
}

void session_line(struct session *session, char *line, size_t length)
{
	struct service *service = session->service;
	struct context context = context_of(service);
	bool readable = blank_out_nuls(line, length);
	struct error error;

	if (!session->streaming && !(line = command_start(line)))
		return;
	counters.commands++;
	session->answered = false;
	if (session->streaming) {
		if (place_set_text(&session->stream, line, context, &error))
			service_content_commanded(service);
		else
			session_fail(session, &error);
	} else if (!run(session, line, context, &error)) {
		if (!readable && error.code == ERR_UNKNOWN)
			error_set(&error, ERR_UNKNOWN,
				  "this looks like UTF-16; save the file as UTF-8, or send it with "
				  "`panelctl -f`");
		session_fail(session, &error);
	} else if (!session->answered) {
		answer_ok(session);
	}
}

void session_overlong(struct session *session)
{
	struct error error;

	counters.commands++;
	error_set(&error, ERR_LIMIT, "a line is at most %d bytes; this one was skipped", MAX_LINE);
	session_fail(session, &error);
}
