/* Sends one command or a file of them, many at a time, and reports each error with its line. */
#include "session.h"

#include <string.h>

#include "output.h"
#include "pipe.h"
#include "view.h"

#define BLANKS " \t\r"

enum {
	WINDOW = 64,      /* the most commands that may be unanswered */
	HEALTH_MS = 1000, /* how long to wait to hear whether the display is online */
};

enum role { ROLE_PLAIN, ROLE_PING, ROLE_BEGIN, ROLE_END };

struct sent {
	unsigned long line; /* in the input; 0 for the command line */
	enum role role;
};

struct session {
	struct link *link;
	struct input *input;
	struct sent sent[WINDOW];
	size_t oldest, waiting;
	int64_t deadline;
	bool reading; /* more lines may be taken from the input */
	bool streams; /* the rest of the input is for `stream` */
	struct pipe_options stream;
	bool has_data;        /* the reply that is coming has data lines */
	bool changed_display; /* a command that changes the display has succeeded */
	bool knows_offline;
	bool in_batch;
	unsigned long batch_line;
	enum status status;
};

static void report(struct session *session, unsigned long line, const struct problem *problem)
{
	complain_at(session->input->name, line, problem->message);
	session->knows_offline |= problem->status == STATUS_OFFLINE;
	if (!session->status)
		session->status = problem->status;
}

/* Reports an error in the input, and reads no further. */
static void stop(struct session *session, const char *message)
{
	struct problem problem;

	problem_set(&problem, STATUS_USAGE, "%s", message);
	report(session, session->input->number, &problem);
	session->reading = false;
}

static void send_line(struct session *session, enum role role, const char *first,
		      const char *second)
{
	if (!session->waiting)
		session->deadline = link_deadline(session->link);
	session->sent[(session->oldest + session->waiting++) % WINDOW] =
		(struct sent){ session->input->number, role };
	link_send(session->link, first, second);
}

/* What follows the word, if the text starts with it; else NULL. */
static const char *after_word(const char *text, const char *word)
{
	size_t length = strcspn(text, BLANKS);

	if (length != strlen(word) || strncasecmp(text, word, length) != 0)
		return NULL;
	return text + length + strspn(text + length, BLANKS);
}

static bool is_on(const char *word)
{
	return after_word(word, "on") || after_word(word, "true") || after_word(word, "yes") ||
	       after_word(word, "1");
}

static void start_stream(struct session *session, const char *words)
{
	struct problem problem;

	session->reading = false;
	session->streams = pipe_parse(&session->stream, words, &problem);
	if (!session->streams)
		stop(session, problem.message);
}

static void send_command(struct session *session, const char *line)
{
	const char *command = line + strspn(line, BLANKS), *rest;

	if (*command == '#' || (!*command && strlen(line) <= MAX_LINE))
		return;
	if (strlen(line) > MAX_LINE)
		/*
		 * Send an overlong line as it is, so that the daemon refuses it and fails its
		 * batch.
		 */
		command = "";
	if ((rest = after_word(command, "stream"))) {
		start_stream(session, rest);
	} else if (after_word(command, "watch")) {
		stop(session, "watch never ends, so it runs alone: panelctl watch");
	} else if ((rest = after_word(command, "quiet")) && is_on(rest)) {
		send_line(session, ROLE_PLAIN, "quiet off", rest + strcspn(rest, BLANKS));
	} else if ((rest = after_word(command, "quit")) && !*rest) {
		session->reading = false;
	} else if (after_word(command, "ping")) {
		send_line(session, ROLE_PING, line, "");
	} else if (after_word(command, "begin")) {
		send_line(session, ROLE_BEGIN, line, "");
	} else if (after_word(command, "commit") || after_word(command, "abort")) {
		send_line(session, ROLE_END, line, "");
	} else {
		send_line(session, ROLE_PLAIN, line, "");
	}
}

/* Sends the lines that have been read. True if there is room for more. */
static bool send_input(struct session *session)
{
	struct input *input = session->input;

	while (session->reading && session->waiting < WINDOW && link_has_room(session->link)) {
		if (!input_next(input)) {
			session->reading = !input->ended;
			return session->reading;
		}
		if (input->unterminated && input->number == 1 && strchr(input->line, '\r'))
			stop(session, "the lines end in CR alone; save them with LF or CRLF");
		else
			send_command(session, input->line);
	}
	return false;
}

/* False if there is no point in going on. */
static bool finish_command(struct session *session, struct reply reply)
{
	struct sent sent = { 0 };
	struct problem problem;
	bool asked = session->waiting;

	if (asked) {
		sent = session->sent[session->oldest];
		session->oldest = (session->oldest + 1) % WINDOW;
		session->waiting--;
	}
	if (reply.kind == REPLY_OK && sent.role == ROLE_PLAIN && !session->has_data)
		session->changed_display = true;
	session->has_data = false;
	if (sent.role == ROLE_END)
		session->in_batch = false;
	if (reply.kind == REPLY_OK && asked) {
		if (sent.role == ROLE_BEGIN) {
			session->in_batch = true;
			session->batch_line = sent.line;
		}
		return true;
	}
	link_explain(session->link, reply, &problem);
	report(session, reply.kind == REPLY_ERROR ? sent.line : 0, &problem);
	return asked && (problem.status == STATUS_REFUSED || problem.status == STATUS_OFFLINE);
}

/* A dump is printed as commands that can be sent again, and help as plain sentences. */
static void print_data(const char *line)
{
	bool bare = strncmp(line, "cmd ", 4) == 0 || strncmp(line, "help ", 5) == 0;

	put_text(stdout, bare ? strchr(line, ' ') + 1 : line);
	putchar('\n');
}

static bool take_replies(struct session *session)
{
	struct reply reply;
	bool any = false;

	while ((reply = link_take(session->link)).kind != REPLY_NONE) {
		any = true;
		if (reply.kind == REPLY_DATA && session->waiting) {
			print_data(reply.text);
			session->has_data = true;
		} else if (!finish_command(session, reply)) {
			return false;
		}
	}
	fflush(stdout);
	if (any)
		session->deadline = link_deadline(session->link);
	return true;
}

/* Waits for the daemon or the input. False after a failure, which it reports. */
static bool await(struct session *session, bool wants_input)
{
	struct problem problem;
	enum wake wake = link_wait(session->link, wants_input ? session->input->fd : -1,
				   session->waiting ? session->deadline : -1, &problem);

	if (wake == WAKE_TIMEOUT)
		link_explain(session->link, (struct reply){ .kind = REPLY_NONE }, &problem);
	if (wake == WAKE_LINK || (wake == WAKE_OTHER && input_read(session->input, &problem)))
		return true;
	report(session, 0, &problem);
	return false;
}

/* The daemon takes commands while its display is offline, so success alone would mislead. */
static void warn_if_offline(struct link *link)
{
	struct view view = { 0 };
	struct problem ignored;

	if (view_fetch(&view, link, MIN(link_deadline(link), link_now() + HEALTH_MS), &ignored))
		view_warn_if_offline(&view);
}

enum status session_run(struct link *link, const char *command, struct input *input)
{
	struct session session = { .link = link, .input = input, .reading = !command };
	struct problem problem;

	if (command)
		send_command(&session, command);
	for (;;) {
		bool wants_input = send_input(&session);

		if (!session.reading && !session.waiting)
			break;
		if (!await(&session, wants_input) || !take_replies(&session))
			return session.status;
	}
	if (session.in_batch) {
		problem_set(&problem, STATUS_USAGE,
			    "begin has no commit, so the commands after it were dropped; send both "
			    "in one file");
		report(&session, session.batch_line, &problem);
	} else if (session.streams) {
		enum status status = pipe_run(link, link->target, &session.stream, input);

		return session.status ? session.status : status;
	} else if (session.changed_display && !session.knows_offline) {
		warn_if_offline(link);
	}
	return session.status;
}
