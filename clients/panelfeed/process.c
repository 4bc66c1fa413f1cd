/*
 * Reads a command's output, and describes its failure by the exit status and its last error
 * message.
 */
#include "process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/wait.h>
#include <unistd.h>

#include "supervisor.h"
#include "util/buf.h"
#include "util/clock.h"

enum { OUTPUT, ERRORS, STREAMS };
enum { CHUNK = 4096, CHUNKS_IN_A_PIPE = 16, KEPT_ERRORS = 300 };

struct process {
	pid_t pid; /* the supervisor's; 0 once it has ended */
	const struct process_handler *handler;
	void *arg;
	struct event *streams[STREAMS];
	struct buf errors; /* the end of its standard error */
	LIST_ENTRY(process) link;
};

static LIST_HEAD(, process) processes;

static bool read_chunk(struct process *process, int stream)
{
	char bytes[CHUNK];
	ssize_t size = read(event_get_fd(process->streams[stream]), bytes, sizeof bytes);

	if (size == 0)
		event_del(process->streams[stream]);
	if (size <= 0)
		return false;
	if (stream == ERRORS) {
		buf_add(&process->errors, bytes, (size_t)size);
		if (process->errors.length > KEPT_ERRORS)
			buf_drop_front(&process->errors, process->errors.length - KEPT_ERRORS);
	} else if (process->handler->output) {
		process->handler->output(process->arg, bytes, (size_t)size);
	}
	return true;
}

static void on_readable(int fd, UNUSED short what, void *arg)
{
	struct process *process = arg;

	read_chunk(process, fd == event_get_fd(process->streams[OUTPUT]) ? OUTPUT : ERRORS);
}

/* Returns the end that the command writes to, or -1. */
static int open_stream(struct process *process, int stream, struct event_base *base)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC) < 0)
		return -1;
	evutil_make_socket_nonblocking(ends[0]);
	process->streams[stream] =
		must(event_new(base, ends[0], EV_READ | EV_PERSIST, on_readable, process));
	event_add(process->streams[stream], NULL);
	return ends[1];
}

struct process *process_start(struct event_base *base, const char *command,
			      const struct process_handler *handler, void *arg, struct error *error)
{
	struct process *process = xzalloc(sizeof *process);
	int output = open_stream(process, OUTPUT, base);
	int errors = open_stream(process, ERRORS, base);

	process->pid = output < 0 || errors < 0 ? -1 : supervisor_start(command, output, errors);
	int cause = errno;

	process->handler = handler;
	process->arg = arg;
	LIST_INSERT_HEAD(&processes, process, link);
	close(output);
	close(errors);
	if (process->pid > 0)
		return process;
	error_set(error, ERR_LIMIT, "cannot start the command: %s", strerror(cause));
	process_free(process);
	return NULL;
}

void process_kill(struct process *process)
{
	if (process->pid > 0)
		kill(process->pid, SIGTERM);
}

void process_free(struct process *process)
{
	if (!process)
		return;
	process_kill(process);
	for (int stream = 0; stream < STREAMS && process->streams[stream]; stream++) {
		int fd = event_get_fd(process->streams[stream]);

		event_free(process->streams[stream]);
		close(fd);
	}
	LIST_REMOVE(process, link);
	buf_free(&process->errors);
	free(process);
}

static const char *last_line(struct buf *text)
{
	while (text->length && strchr("\r\n", text->data[text->length - 1]))
		buf_truncate(text, text->length - 1);
	const char *newline = strrchr(buf_string(text), '\n');

	return newline ? newline + 1 : buf_string(text);
}

static void finish(struct process *process, int status)
{
	struct error failure;

	process->pid = 0;
	for (int stream = 0; stream < STREAMS; stream++)
		for (int i = 0; i < CHUNKS_IN_A_PIPE && read_chunk(process, stream); i++)
			;
	const char *complaint = last_line(&process->errors);

	error_set(&failure, ERR_OFFLINE, "the command ended with %s %d%s%s",
		  WIFEXITED(status) ? "status" : "signal",
		  WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status),
		  *complaint ? ": " : "", complaint);
	process->handler->ended(process->arg, status ? failure.message : NULL);
}

void processes_reap(void)
{
	struct process *process;
	int status;

	for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
		LIST_FOREACH(process, &processes, link)
			if (process->pid == pid)
				break;
		if (process)
			finish(process, status);
	}
}

void processes_await(void)
{
	nanos deadline = clock_now() + SECOND;

	while (waitpid(-1, NULL, WNOHANG) >= 0 && clock_now() < deadline)
		clock_wait_until(clock_now() + MILLISECOND);
}
