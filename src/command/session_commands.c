/* The commands that ask about the daemon, or change how a session goes on. */
#include <string.h>

#include "command/metrics.h"
#include "command/report.h"
#include "command/session.h"
#include "util/counters.h"
#include "util/log.h"

enum { TOKEN_TRIES = 3 };

static bool has_batch(struct request *request)
{
	return request->session->batch.open ||
	       fail(request->error, ERR_STATE, "no batch is open; `begin` starts one");
}

bool run_begin(struct request *request)
{
	request->session->batch.open = true;
	return true;
}

bool run_commit(struct request *request)
{
	return has_batch(request) &&
	       batch_commit(&request->session->batch, request->context, request->error);
}

bool run_abort(struct request *request)
{
	if (!has_batch(request))
		return false;
	batch_abort(&request->session->batch);
	return true;
}

/* Streamed lines get no reply, so a row that could take none of them is refused here. */
bool run_stream(struct request *request)
{
	struct session *session = request->session;
	struct context rehearsal = request->context;

	if (!place_parse(request->words[0], rehearsal.content, &session->stream, request->error))
		return false;
	rehearsal.content = content_outline(rehearsal.content, rehearsal.now);
	session->streaming = place_set_text(&session->stream, "0", rehearsal, request->error);
	content_free(rehearsal.content);
	return session->streaming;
}

bool run_sync(struct request *request)
{
	return session_await_drawn(request->session, request->error);
}

bool run_repair(struct request *request)
{
	panel_repair(request->session->service->panel);
	return session_await_drawn(request->session, request->error);
}

bool run_get(struct request *request)
{
	report_state(request->session->service, request->session->out);
	return true;
}

bool run_watch(struct request *request)
{
	struct session *session = request->session;

	if (!session->transport->watch)
		return fail(request->error, ERR_STATE,
			    "`watch` never ends; over HTTP, use GET /events");
	session->transport->watch(session);
	session->answered = true;
	return true;
}

bool run_dump(struct request *request)
{
	struct session *session = request->session;

	session->dump = (struct dump){ .style = DUMP_REPLY };
	session->state = SESSION_DUMPING;
	session->answered = true;
	session_continue(session);
	return true;
}

bool run_stats(struct request *request)
{
	metrics_write(request->session->service, METRICS_STATS, request->session->out);
	return true;
}

bool run_key(struct request *request)
{
	static const char *const usual[] = { "Up", "Down", "Left", "Right", "Enter", "Escape" };
	const char *name = request->words[0];
	int index = names_find(NAMES(usual), name);

	for (const char *at = name; *at; at++)
		if (*at <= ' ' || *at > '~' || at - name >= KEY_NAME_SIZE - 1)
			return fail(request->error, ERR_VALUE,
				    "a key's name is up to %d ASCII characters, such as Enter",
				    KEY_NAME_SIZE - 1);
	service_press_key(request->session->service, index < 0 ? name : usual[index]);
	return true;
}

bool run_auth(struct request *request)
{
	struct session *session = request->session;
	const struct access *access = &session->service->net->access;
	char *token = request->rest + strspn(request->rest, " \t"), *end = token + strlen(token);

	while (end > token && (end[-1] == ' ' || end[-1] == '\t'))
		*--end = '\0';
	if (!*token)
		return fail(request->error, ERR_USAGE, "the token is missing");
	if (access->token[0] && !access_token_matches(access, token)) {
		counters.refusals++;
		log_seldom("a client sent a wrong token");
		if (++session->wrong_tokens == TOKEN_TRIES)
			session->state = SESSION_OVER;
		return fail(request->error, ERR_AUTH,
			    "wrong token; use the one in access.token_file");
	}
	if (session->guest && !session->transport->log_in(session, request->error))
		return false;
	session->guest = false;
	return true;
}

bool run_quiet(struct request *request)
{
	const char *word = request->words[0];
	bool on = false, all = strcasecmp(word, "all") == 0;

	if (!all && !parse_switch(word, "quiet", &on, request->error))
		return fail(request->error, ERR_VALUE,
			    "quiet must be on, off or all, not \"%.40s\"", word);
	request->session->quiet = all ? QUIET_ALL : on ? QUIET_ON : QUIET_OFF;
	return true;
}

bool run_ping(UNUSED struct request *request)
{
	return true;
}

bool run_quit(struct request *request)
{
	request->session->state = SESSION_OVER;
	return true;
}
