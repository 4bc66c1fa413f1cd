/* Paragraphs on standard output, and answers from standard input. */
#include "terminal.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/log.h"
#include "util/parse.h"

enum { WIDTH = 78, TRIES = 3, ANSWER_SIZE = 128 };

static sigset_t while_waiting;

/* It need do nothing: the signal's arrival is what ends ppoll(). */
static void on_signal(UNUSED int number)
{
}

void terminal_start(void)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
	sigset_t held;

	sigemptyset(&held);
	for (size_t i = 0; i < LENGTH(signals); i++) {
		sigaddset(&held, signals[i]);
		sigaction(signals[i], &(struct sigaction){ .sa_handler = on_signal }, NULL);
	}
	sigprocmask(SIG_BLOCK, &held, &while_waiting);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

static void print_wrapped(FILE *out, const char *format, va_list args)
{
	struct buf text = { 0 };

	buf_vprintf(&text, format, args);
	for (char *rest = text.data, *line; (line = strsep(&rest, "\n"));) {
		make_printable(line);
		for (char *space; *line != ' ' && strlen(line) > WIDTH &&
				  (space = memrchr(line, ' ', WIDTH + 1));
		     line = space + 1)
			fprintf(out, "%.*s\n", (int)(space - line), line);
		fprintf(out, "%s\n", line);
	}
	fflush(out);
	buf_free(&text);
}

void say(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_wrapped(stdout, format, args);
	va_end(args);
}

void give_up(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_wrapped(stderr, format, args);
	va_end(args);
	fputs("Nothing has been saved.\n", stderr);
	exit(EXIT_FAILURE);
}

/* A byte at a time, so that no answer waits in a buffer where ppoll() cannot see it. */
static char read_byte(void)
{
	struct pollfd input = { STDIN_FILENO, POLLIN, 0 };
	char byte;

	/* With input waiting, ppoll() would leave an earlier Ctrl-C pending. */
	if (ppoll(NULL, 0, &(struct timespec){ 0 }, &while_waiting) < 0 ||
	    ppoll(&input, 1, NULL, &while_waiting) < 0)
		give_up("\nInterrupted.");
	if (read(STDIN_FILENO, &byte, 1) != 1)
		give_up("\nThe input has ended before the last answer.");
	return byte;
}

static void read_answer(char answer[ANSWER_SIZE])
{
	size_t length = 0;

	for (char byte; (byte = read_byte()) != '\n';)
		if (length < ANSWER_SIZE - 1 && (length || !strchr(" \t", byte)))
			answer[length++] = byte;
	while (length && strchr(" \t\r", answer[length - 1]))
		length--;
	answer[length] = '\0';
	if (!isatty(STDIN_FILENO))
		putchar('\n');
}

void ask(const char *question, answer_reader *take, void *arg)
{
	char answer[ANSWER_SIZE];
	struct error error;

	for (int try = 0; try < TRIES; try++) {
		printf("%s ", question);
		fflush(stdout);
		read_answer(answer);
		if (take(answer, arg, &error)) {
			say("%s", "");
			return;
		}
		say("%s", error.message);
	}
	give_up("\nNone of these answers could be used.");
}

bool is_yes(const char *answer)
{
	return strcasecmp(answer, "y") == 0 || strcasecmp(answer, "yes") == 0;
}

bool is_no(const char *answer)
{
	return strcasecmp(answer, "n") == 0 || strcasecmp(answer, "no") == 0;
}

static bool take_yes_no(const char *answer, void *yes, struct error *error)
{
	*(bool *)yes = is_yes(answer);
	return is_yes(answer) || is_no(answer) ||
	       fail(error, ERR_VALUE, "Type y for yes or n for no, then Enter.");
}

bool ask_yes_no(const char *question)
{
	struct buf prompt = { 0 };
	bool yes;

	buf_printf(&prompt, "%s [y/n]", question);
	ask(prompt.data, take_yes_no, &yes);
	buf_free(&prompt);
	return yes;
}

/* `number` holds the highest that is allowed, until an answer is taken. */
static bool take_number(const char *answer, void *arg, struct error *error)
{
	int *number = arg;

	return parse_int(answer, "", 1, *number, number, error) ||
	       fail(error, ERR_VALUE, "Type a number from 1 to %d, then Enter.", *number);
}

size_t ask_choice(const char *question, const char *const *options, size_t count)
{
	char prompt[48];
	int number = (int)count;

	say("%s", question);
	for (size_t i = 0; i < count; i++)
		say("  %zu) %s", i + 1, options[i]);
	snprintf(prompt, sizeof prompt, "Which one? [1-%zu]", count);
	ask(prompt, take_number, &number);
	return (size_t)number - 1;
}
