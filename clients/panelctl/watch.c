/* Keeps a picture of the display up to date, through restarts of the daemon. */
#include "watch.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "view.h"

#define ENTER_SCREEN "\033[?1049h\033[?25l"
#define LEAVE_SCREEN "\033[?25h\033[?1049l"
#define HOME "\033[H"
#define CLEAR_LINE "\033[K"
#define CLEAR_BELOW "\033[J"

enum { RETRY_MS = 500 };

struct watch {
	bool on_terminal;
	bool was_let_in;
	bool reachable;
	struct view view;       /* the last whole one */
	struct problem problem; /* why it is not reachable */
	char key[48];           /* the last one pressed */
};

static volatile sig_atomic_t needs_redraw;

static void write_now(const char *sequence)
{
	int saved = errno;

	while (write(STDOUT_FILENO, sequence, strlen(sequence)) < 0 && errno == EINTR)
		continue;
	errno = saved;
}

static void on_signal(int number)
{
	if (number == SIGWINCH) {
		needs_redraw = true;
		return;
	}
	write_now(LEAVE_SCREEN);
	if (number == SIGTSTP) {
		raise(SIGSTOP);
		write_now(ENTER_SCREEN);
		needs_redraw = true;
		return;
	}
	signal(number, SIG_DFL);
	raise(number);
}

static void take_terminal(void)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGWINCH };
	struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };

	for (size_t i = 0; i < LENGTH(signals); i++)
		sigaction(signals[i], &action, NULL);
	write_now(ENTER_SCREEN);
}

static void draw(const struct watch *watch)
{
	const char *newline = watch->on_terminal ? CLEAR_LINE "\n" : "\n";

	needs_redraw = false;
	fputs(watch->on_terminal ? HOME : "", stdout);
	if (watch->reachable) {
		view_print(&watch->view, stdout, newline);
		if (watch->on_terminal && *watch->key) {
			fputs("last ", stdout);
			put_text(stdout, watch->key);
			fputs(newline, stdout);
		}
	} else {
		/* Erase the last picture, so that it is not taken for a live one. */
		printf("PANELD IS UNREACHABLE; trying again%s", newline);
		put_text(stdout, watch->problem.message);
		fputs(newline, stdout);
	}
	fputs(watch->on_terminal ? CLEAR_BELOW : "\n", stdout);
	fflush(stdout);
}

static void note_key(struct watch *watch, const char *line)
{
	snprintf(watch->key, sizeof watch->key, "%s", line);
	if (watch->on_terminal) {
		needs_redraw = true;
	} else {
		put_text(stdout, line);
		fputs("\n\n", stdout);
		fflush(stdout);
	}
}

/* `next` gathers the picture that is on its way. */
static void take_line(struct watch *watch, struct view *next, struct reply reply)
{
	if (reply.kind == REPLY_DATA && strncmp(reply.text, "key ", 4) == 0) {
		note_key(watch, reply.text);
	} else if (reply.kind == REPLY_DATA) {
		if (strncmp(reply.text, "button ", 7) != 0) /* its `key` line is enough */
			view_add(next, reply.text);
	} else if (next->rows) { /* a bare OK answers a ping */
		watch->view = *next;
		watch->reachable = watch->was_let_in = true;
		*next = (struct view){ 0 };
		draw(watch);
	}
}

/* Mirrors the display until the connection fails. A quiet daemon is pinged. */
static void follow(struct watch *watch, struct link *link, struct problem *problem)
{
	struct view next = { 0 };
	int64_t deadline = link_deadline(link);
	bool asked = true;

	link_send(link, "watch", "");
	while (!ferror(stdout)) {
		struct reply reply = link_take(link);

		if (reply.kind == REPLY_DATA || reply.kind == REPLY_OK) {
			take_line(watch, &next, reply);
			deadline = link_deadline(link);
			asked = false;
			continue;
		}
		if (needs_redraw && watch->reachable)
			draw(watch);
		enum wake wake = reply.kind == REPLY_NONE ? link_wait(link, -1, deadline, problem)
							  : WAKE_LINK;

		if (reply.kind != REPLY_NONE || (wake == WAKE_TIMEOUT && asked))
			link_explain(link, reply, problem);
		if (problem->status)
			return;
		if (wake == WAKE_TIMEOUT && link_has_room(link)) {
			link_send(link, "ping", "");
			deadline = link_deadline(link);
			asked = true;
		}
	}
}

enum status watch_run(struct link *link, const struct target *target)
{
	const char *terminal = getenv("TERM");
	struct watch watch = { .on_terminal = isatty(STDOUT_FILENO) &&
					      !(terminal && strcmp(terminal, "dumb") == 0) };
	struct problem problem;

	if (watch.on_terminal)
		take_terminal();
	for (;;) {
		problem.status = STATUS_OK;
		if (link_open(link, target, &problem)) {
			follow(&watch, link, &problem);
			link_close(link);
		}
		if (ferror(stdout) || (problem.status == STATUS_DENIED && !watch.was_let_in))
			break;
		bool news = watch.reachable || strcmp(problem.message, watch.problem.message) != 0;

		watch.reachable = false;
		watch.problem = problem;
		if (news || needs_redraw)
			draw(&watch);
		poll(NULL, 0, RETRY_MS);
	}
	if (watch.on_terminal)
		write_now(LEAVE_SCREEN);
	if (problem.status)
		complain("%s", problem.message);
	return problem.status;
}
