/*
 * Carries lines from the input to the daemon, and never holds up or kills the program that writes
 * them. A line waits in a queue until the daemon has answered it. While the daemon keeps up, no
 * line is lost; while it is away or stuck, the oldest lines make room for new ones.
 */
#include "pipe.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "output.h"
#include "percent.h"
#include "view.h"

#define BLANKS " \t\r"

enum {
	QUEUE = 64,         /* more lines than any layout shows */
	STALL_MS = 500,     /* how long a full queue may hold up the input */
	RETRY_MS = 250,     /* between attempts to connect */
	PAUSE_MS = 100,     /* after which a progress meter's unfinished line counts as whole */
	LAST_WAIT_MS = 5000 /* for a daemon that is restarting when the input ends */
};

struct line {
	unsigned long number;
	char text[MAX_LINE];
};

/* What the daemon is asked on a new connection, before any line is sent. */
enum question {
	ASK_NOTHING,
	ASK_DESTINATION, /* whether it takes the row or the name, and if the display is online */
	ASK_DUMP,        /* whether it still has the last line */
};

struct pipe {
	struct link *link;
	const struct target *target;
	const struct pipe_options *options;
	struct input *input;
	unsigned long stream_line; /* where the input said `stream`; 0 for the command line */

	/* These count lines from the start: answered <= sent <= queued. */
	struct line queue[QUEUE];
	uint64_t answered, sent, queued;
	size_t dropped_unanswered; /* lines that were sent and then left the queue */
	int64_t progress_at;       /* the last answer, or when the queue stopped being empty */
	int64_t preview_at;        /* when to queue the unfinished line; -1 for never */
	int64_t give_up_at;        /* -1 until the input has ended */

	bool connected; /* the link is ready, and the question has been asked */
	enum question question;
	int answers_due; /* to the question */
	int64_t deadline, retry_at;
	struct view view;
	bool accepted;      /* the daemon has accepted the row or the name once */
	bool has_last_line; /* the daemon's `dump` contains the last line */
	bool outage;        /* a failure has been reported, and is not over yet */

	bool finished;
	enum status status;
};

bool pipe_parse(struct pipe_options *options, const char *words, struct problem *problem)
{
	char copy[MAX_LINE + 8], *rest = copy, *word;
	const char *name = "";
	int names = 0;

	*options = (struct pipe_options){ 0 };
	snprintf(copy, sizeof copy, "%s", words);
	while ((word = strtok_r(rest, BLANKS, &rest))) {
		if (strcmp(word, "--percent") == 0) {
			options->percent = true;
		} else if (strcmp(word, "--total") == 0 || strncmp(word, "--total=", 8) == 0) {
			const char *total = word[7] ? word + 8 : strtok_r(rest, BLANKS, &rest);

			if (!total || !leading_count(total, &options->total) || !options->total)
				return give_up(problem, STATUS_USAGE,
					       "--total takes a whole number above 0, such as a "
					       "file's size in bytes");
		} else if (strcmp(word, "--value") == 0) {
			options->value = true;
		} else if (strncmp(word, "--", 2) != 0 || strncmp(word, "--value=", 8) == 0) {
			bool joined = strncmp(word, "--", 2) == 0;

			options->value |= joined;
			name = word + (joined ? 8 : 0);
			names++;
		} else {
			return give_up(problem, STATUS_USAGE,
				       "%.40s is not an option of pipe, which has --percent, "
				       "--total and --value; other options go before the command",
				       word);
		}
	}
	if (names != 1 || !*name || strlen(name) > 128)
		return give_up(problem, STATUS_USAGE,
			       "pipe and stream take one row, such as 2 or net:2, or --value and "
			       "one name");
	snprintf(options->command, sizeof options->command, "%s %.128s ",
		 options->value ? "set" : "line", name);
	return true;
}

static void report(struct pipe *pipe, unsigned long line, const struct problem *problem)
{
	complain_at(pipe->input->name, line, problem->message);
	if (!pipe->status)
		pipe->status = problem->status;
}

static struct line *line_at(struct pipe *pipe, uint64_t count)
{
	return &pipe->queue[count % QUEUE];
}

static bool awaits_answer(const struct pipe *pipe)
{
	return pipe->answers_due || pipe->dropped_unanswered || pipe->answered < pipe->sent;
}

static bool may_queue(const struct pipe *pipe)
{
	return pipe->queued - pipe->answered < QUEUE || link_now() >= pipe->progress_at + STALL_MS;
}

static void drop_oldest(struct pipe *pipe)
{
	if (pipe->answered < pipe->sent)
		pipe->dropped_unanswered++;
	else
		pipe->sent++;
	pipe->answered++;
}

static void enqueue(struct pipe *pipe, unsigned long number, const char *text)
{
	const struct line *last = line_at(pipe, pipe->queued - 1);
	double total = pipe->options->total;
	char percentage[32];

	if (pipe->options->percent || total) {
		if (total ? !share_of_total(text, total, percentage, sizeof percentage)
			  : !last_percentage(text, percentage, sizeof percentage))
			return;
		text = percentage;
	}
	if (last->number == number && strcmp(last->text, text) == 0)
		return; /* it was queued before its ending came */
	if (pipe->answered == pipe->queued)
		pipe->progress_at = link_now();
	if (pipe->queued - pipe->answered == QUEUE)
		drop_oldest(pipe);
	struct line *line = line_at(pipe, pipe->queued++);

	line->number = number;
	snprintf(line->text, sizeof line->text, "%.*s",
		 (int)fitting_length(text, MAX_LINE - strlen(pipe->options->command)), text);
}

/* Queues the lines that have been read. True if more input is wanted now. */
static bool queue_input(struct pipe *pipe)
{
	struct input *input = pipe->input;

	while (may_queue(pipe)) {
		if (input_next(input)) {
			enqueue(pipe, input->number, input->line);
			continue;
		}
		if (input->ended && pipe->give_up_at < 0) {
			pipe->retry_at = link_now();
			pipe->give_up_at =
				pipe->retry_at +
				(pipe->accepted ? MIN(pipe->target->timeout_ms, LAST_WAIT_MS) : 0);
		}
		/*
		 * dd and rsync print the carriage return first, so their newest line has no line
		 * ending yet.
		 */
		if (pipe->preview_at >= 0 && link_now() >= pipe->preview_at) {
			if (input_redrawn_line(input))
				enqueue(pipe, input->number + 1, input->line);
			pipe->preview_at = -1;
		}
		return !input->ended;
	}
	return false;
}

static void read_input(struct pipe *pipe)
{
	struct problem problem;

	if (!input_read(pipe->input, &problem)) {
		report(pipe, 0, &problem);
		pipe->input->ended = true;
	}
	pipe->preview_at = link_now() + PAUSE_MS;
}

static void ask_question(struct pipe *pipe)
{
	pipe->connected = true;
	pipe->deadline = link_deadline(pipe->link);
	if (!pipe->accepted) {
		/*
		 * Trying the command in a batch that is never committed checks the row without
		 * changing it.
		 */
		link_send(pipe->link, "begin", "");
		link_send(pipe->link, pipe->options->command, pipe->options->value ? "0" : "");
		link_send(pipe->link, "abort", "");
		link_send(pipe->link, "get", "");
		pipe->question = ASK_DESTINATION;
		pipe->answers_due = 4;
	} else {
		link_send(pipe->link, "dump", "");
		pipe->question = ASK_DUMP;
		pipe->answers_due = 1;
		pipe->has_last_line = false;
	}
}

/* True if this line of a dump is the command that sent the last line. */
static bool is_last_line(struct pipe *pipe, const char *dumped)
{
	const char *command = pipe->options->command;

	if (strncasecmp(command, "line main:", 10) == 0 && strncmp(dumped, "cmd line ", 9) == 0)
		command += 10, dumped += 9;
	else if (strncmp(dumped, "cmd ", 4) == 0)
		dumped += 4;
	return strncasecmp(dumped, command, strlen(command)) == 0 &&
	       strcmp(dumped + strlen(command), line_at(pipe, pipe->queued - 1)->text) == 0;
}

static void finish_question(struct pipe *pipe)
{
	if (pipe->outage)
		complain("connected to %s", pipe->target->name);
	if (pipe->question == ASK_DESTINATION)
		view_warn_if_offline(&pipe->view);
	/*
	 * Send the last line again only if the daemon has lost it. Otherwise a log would repeat it,
	 * and a stale row would look fresh.
	 */
	if (pipe->question == ASK_DUMP && !pipe->has_last_line && pipe->queued &&
	    pipe->answered == pipe->queued)
		pipe->sent = --pipe->answered;
	pipe->question = ASK_NOTHING;
	pipe->accepted = true;
	pipe->outage = false;
}

static void send_lines(struct pipe *pipe)
{
	if (pipe->link->state == LINK_READY && !pipe->connected)
		ask_question(pipe);
	while (!pipe->question && pipe->sent < pipe->queued && link_has_room(pipe->link)) {
		if (!awaits_answer(pipe))
			pipe->deadline = link_deadline(pipe->link);
		link_send(pipe->link, pipe->options->command, line_at(pipe, pipe->sent++)->text);
	}
}

/* Ends the connection or the attempt at one. Unanswered lines are sent again on the next. */
static void disconnect(struct pipe *pipe, const struct problem *problem)
{
	bool refused = problem->status == STATUS_REFUSED || problem->status == STATUS_DENIED;

	link_close(pipe->link);
	pipe->connected = false;
	pipe->question = ASK_NOTHING;
	pipe->answers_due = 0;
	pipe->dropped_unanswered = 0;
	pipe->sent = pipe->answered;
	pipe->retry_at = link_now() + RETRY_MS;
	if ((refused && !pipe->accepted) ||
	    (pipe->give_up_at >= 0 && link_now() >= pipe->give_up_at)) {
		report(pipe, refused ? pipe->stream_line : 0, problem);
		pipe->finished = true;
	} else if (!pipe->outage) {
		complain("%s; trying again", problem->message);
		pipe->outage = true;
	}
}

/* Takes the OK or the refusal that answers the oldest command. */
static void take_answer(struct pipe *pipe, struct reply reply, const struct problem *problem)
{
	if (pipe->answers_due && reply.kind != REPLY_OK) {
		disconnect(pipe, problem);
	} else if (pipe->answers_due) {
		if (!--pipe->answers_due)
			finish_question(pipe);
	} else if (pipe->dropped_unanswered) {
		pipe->dropped_unanswered--;
	} else {
		const struct line *line = line_at(pipe, pipe->answered++);

		if (reply.kind != REPLY_OK)
			report(pipe, line->number, problem);
	}
	pipe->progress_at = link_now();
}

static void take_replies(struct pipe *pipe)
{
	struct problem problem;
	struct reply reply;

	while ((reply = link_take(pipe->link)).kind != REPLY_NONE) {
		pipe->deadline = link_deadline(pipe->link);
		if (reply.kind == REPLY_DATA && pipe->question == ASK_DESTINATION) {
			view_add(&pipe->view, reply.text);
		} else if (reply.kind == REPLY_DATA && pipe->question == ASK_DUMP) {
			pipe->has_last_line |= is_last_line(pipe, reply.text);
		} else if (reply.kind == REPLY_OK && awaits_answer(pipe)) {
			take_answer(pipe, reply, NULL);
		} else {
			link_explain(pipe->link, reply, &problem);
			if (problem.status == STATUS_REFUSED && awaits_answer(pipe))
				take_answer(pipe, reply, &problem);
			else
				disconnect(pipe, &problem);
		}
	}
}

/* The earlier of two moments, where -1 is never. */
static int64_t earlier(int64_t a, int64_t b)
{
	return a < 0 ? b : b < 0 ? a : MIN(a, b);
}

static int64_t next_wake(const struct pipe *pipe, bool wants_input)
{
	int64_t at = wants_input            ? pipe->preview_at
		     : pipe->give_up_at < 0 ? pipe->progress_at + STALL_MS
					    : -1;

	if (pipe->link->state == LINK_CLOSED)
		return earlier(at, pipe->retry_at);
	return awaits_answer(pipe) ? earlier(at, pipe->deadline) : at;
}

static void step(struct pipe *pipe, bool wants_input)
{
	struct link *link = pipe->link;
	struct problem problem;

	if (link->state == LINK_CLOSED && link_now() >= pipe->retry_at &&
	    !link_start(link, pipe->target, &problem)) {
		disconnect(pipe, &problem);
		return;
	}
	send_lines(pipe);
	enum wake wake = link_wait(link, wants_input ? pipe->input->fd : -1,
				   next_wake(pipe, wants_input), &problem);

	if (wake == WAKE_FAILED)
		disconnect(pipe, &problem);
	if (wake == WAKE_OTHER)
		read_input(pipe);
	take_replies(pipe);
	if (awaits_answer(pipe) && link_now() >= pipe->deadline) {
		link_explain(link, (struct reply){ .kind = REPLY_NONE }, &problem);
		disconnect(pipe, &problem);
	}
}

enum status pipe_run(struct link *link, const struct target *target,
		     const struct pipe_options *options, struct input *input)
{
	static struct pipe pipe; /* too large for a small stack */

	pipe.link = link;
	pipe.target = target;
	pipe.options = options;
	pipe.input = input;
	pipe.stream_line = input->number;
	pipe.preview_at = pipe.give_up_at = -1;
	input->cr_ends_lines = true;
	signal(SIGPIPE, SIG_IGN); /* for a message to a standard error that nobody reads */
	while (!pipe.finished) {
		bool wants_input = queue_input(&pipe);

		if (pipe.give_up_at >= 0 && pipe.accepted && pipe.answered == pipe.queued)
			break;
		step(&pipe, wants_input);
	}
	return pipe.status;
}

void pipe_discard_input(void)
{
	struct stat input;
	char bytes[4096];
	ssize_t size;

	if (fstat(STDIN_FILENO, &input) != 0 ||
	    !(S_ISFIFO(input.st_mode) || S_ISSOCK(input.st_mode)) || fork() != 0)
		return;
	close(STDOUT_FILENO);
	close(STDERR_FILENO);
	fcntl(STDIN_FILENO, F_SETFL, fcntl(STDIN_FILENO, F_GETFL) & ~O_NONBLOCK);
	do
		size = read(STDIN_FILENO, bytes, sizeof bytes);
	while (size > 0 || (size < 0 && errno == EINTR));
	_exit(0);
}
