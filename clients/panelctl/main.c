/* panelctl: sends commands to paneld, and shows its display. */
#include <getopt.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "output.h"
#include "pipe.h"
#include "screen.h"
#include "session.h"
#include "view.h"
#include "watch.h"

#define TOKEN_ADVICE                                                                               \
	"every user can read a command line, so give the token with --token-file FILE or in "      \
	"$PANELD_TOKEN"

static const char help[] =
	"Usage: panelctl [OPTION...] COMMAND [WORD...]   send one command\n"
	"       panelctl [OPTION...] [-f FILE | -]       send a file, or standard input\n"
	"       panelctl [OPTION...] show                print the display\n"
	"       panelctl [OPTION...] watch               keep it up to date until interrupted\n"
	"       panelctl [OPTION...] pipe ROW            put each line of input on a row\n"
	"       panelctl [OPTION...] pipe --value NAME   or make it a value\n"
	"       panelctl [OPTION...] pipe --percent ROW  or only its last percentage\n"
	"       panelctl [OPTION...] pipe --total N ROW  or its count, as a percentage of N\n"
	"       panelctl [OPTION...] screen [PAGE]       make the first lines a page's rows\n"
	"\n"
	"Options, which go before the command:\n"
	"  -H, --host ADDRESS     HOST, HOST:PORT, [IPV6]:PORT or the path of a socket\n"
	"                         (default: $PANELD, else the daemon on this machine)\n"
	"      --token-file FILE  holds the daemon's token (default: $PANELD_TOKEN)\n"
	"  -t, --timeout TIME     how long to wait for an answer (default: 5s)\n"
	"  -f, --file FILE        one command a line\n"
	"  -h, --help             print this; `panelctl help` lists the daemon's commands\n"
	"  -V, --version          print the version\n"
	"\n"
	"Examples:\n"
	"  panelctl line 1 Backup finished\n"
	"  panelctl layout 2 bar && panelctl line 2 disk 73\n"
	"  panelctl alert door warn 30s The door is open\n"
	"  rsync -a --info=progress2 photos/ backup/ | panelctl pipe --percent 2\n"
	"\n"
	"Exit codes: 0 done, 1 command refused, 2 bad usage or file, 3 daemon unreachable,\n"
	"4 timed out, 5 not allowed, 6 display offline.\n";

struct options {
	const char *address, *token_file, *timeout, *file;
	const char *notice; /* the answer to --help or --version */
};

static bool parse_options(int argc, char **argv, struct options *options, struct problem *problem)
{
	static const struct option known[] = {
		{ "host", required_argument, NULL, 'H' },
		{ "token-file", required_argument, NULL, 'T' },
		{ "timeout", required_argument, NULL, 't' },
		{ "file", required_argument, NULL, 'f' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};

	for (;;) {
		const char *word = optind < argc ? argv[optind] : "";
		int letter = getopt_long(argc, argv, "+:H:t:f:hV", known, NULL);

		/* getopt takes any start of an option's name. */
		if (letter == 'T' && strncmp(word, "--token-", 8) != 0)
			return give_up(problem, STATUS_USAGE, TOKEN_ADVICE);
		if (letter == 'f' && options->file)
			return give_up(
				problem, STATUS_USAGE,
				"--file takes one file; for more, use `cat FILE... | panelctl`");
		switch (letter) {
		case -1:
			return true;
		case 'H':
			options->address = optarg;
			break;
		case 'T':
			options->token_file = optarg;
			break;
		case 't':
			options->timeout = optarg;
			break;
		case 'f':
			options->file = optarg;
			break;
		case 'h':
		case 'V':
			options->notice = letter == 'h' ? help : "panelctl " VERSION "\n";
			break;
		default:
			return give_up(problem, STATUS_USAGE, "%.40s %s; see `panelctl --help`",
				       word, letter == ':' ? "needs a value" : "is not an option");
		}
	}
}

static bool is_quoted(const char *value)
{
	if (*value++ != '"')
		return false;
	while (*value && *value != '"')
		value += value[0] == '\\' && value[1] ? 2 : 1;
	return strcmp(value, "\"") == 0;
}

/* Gives a layout's option back the quotes that the shell took. */
static void put_option(FILE *out, const char *option)
{
	const char *value = strchr(option, '=');

	if (!value++ || is_quoted(value) || (*value && !strpbrk(value, " \t\r\n\"\\"))) {
		fputs(option, out);
		return;
	}
	fprintf(out, "%.*s\"", (int)(value - option), option);
	for (; *value; value++)
		fprintf(out, *value == '"' || *value == '\\' ? "\\%c" : "%c", *value);
	fputc('"', out);
}

/* Makes one command of the words. The caller frees it. */
static char *join(char **words)
{
	bool layout = strcasecmp(words[0], "layout") == 0;
	char *command = NULL;
	size_t size;
	FILE *out = open_memstream(&command, &size);

	if (!out)
		abort();
	fputs(words[0], out);
	while (*++words) {
		fputc(' ', out);
		if (layout)
			put_option(out, *words);
		else
			fputs(*words, out);
	}
	if (fclose(out) != 0)
		abort();
	for (char *at = command; (at = strpbrk(at, "\r\n"));)
		*at = ' ';
	return command;
}

static bool is_command(char **words, const char *name)
{
	return words[0] && strcasecmp(words[0], name) == 0;
}

static bool is_page(const char *word)
{
	return *word && *word != '-' && strlen(word) <= 128 && !strpbrk(word, " \t\r\n:");
}

static bool check_words(char **words, const struct options *options, struct problem *problem)
{
	const char *first = words[0] + strspn(words[0], " \t\r\n");

	if (options->file)
		return give_up(problem, STATUS_USAGE, "give either --file or a command, not both");
	if (!*first || *first == '#')
		return give_up(problem, STATUS_USAGE,
			       "\"%.40s\" is not a command; `panelctl help` lists them", words[0]);
	if (strcasecmp(first, "auth") == 0 || strncasecmp(first, "auth ", 5) == 0)
		return give_up(problem, STATUS_USAGE, TOKEN_ADVICE);
	if (words[1] && (strcasecmp(first, "show") == 0 || strcasecmp(first, "watch") == 0))
		return give_up(problem, STATUS_USAGE,
			       "nothing may follow %s; options go before the command", first);
	if (is_command(words, "screen") && words[1] && (words[2] || !is_page(words[1])))
		return give_up(
			problem, STATUS_USAGE,
			"screen takes the name of one page, such as net, or nothing for main");
	return true;
}

static enum status failed(const struct problem *problem)
{
	complain("%s", problem->message);
	return problem->status;
}

static enum status show(struct link *link)
{
	struct view view = { 0 };
	struct problem problem;

	if (!view_fetch(&view, link, link_deadline(link), &problem))
		return failed(&problem);
	view_print(&view, stdout, "\n");
	return view.offline ? STATUS_OFFLINE : STATUS_OK;
}

static enum status run_pipe(struct link *link, const struct target *target, char **words,
			    struct input *input)
{
	char *command = join(words);
	struct pipe_options options;
	struct problem problem;
	bool good = pipe_parse(&options, command + strlen(words[0]), &problem);

	free(command);
	return good ? pipe_run(link, target, &options, input) : failed(&problem);
}

static enum status run(char **words, const struct options *options)
{
	static struct target target = { .address_setting = "--host",
					.token_setting = "--token-file FILE" };
	static struct link link;
	static struct input input;
	struct problem problem;

	if (words[0] && !words[1] && !options->file && strcmp(words[0], "-") == 0)
		words++;
	bool reads = !words[0] || is_command(words, "pipe") || is_command(words, "screen");

	if ((words[0] && !check_words(words, options, &problem)) ||
	    !target_set_address(&target, options->address, &problem) ||
	    !target_set_timeout(&target, options->timeout, &problem) ||
	    !target_set_token(&target, options->token_file, &problem) ||
	    (!input_open(&input, options->file ? options->file : "-", &problem) && reads))
		return failed(&problem);
	if (is_command(words, "watch"))
		return watch_run(&link, &target);
	if (is_command(words, "pipe"))
		return run_pipe(&link, &target, words, &input);
	if (!link_open(&link, &target, &problem))
		return failed(&problem);
	if (!words[0] && isatty(input.fd))
		complain("type commands, such as `line 1 Hello` or `help`; Ctrl-D ends");
	if (is_command(words, "show"))
		return show(&link);
	if (is_command(words, "screen"))
		return screen_run(&link, words[1] ? words[1] : "main", &input, &problem)
			       ? STATUS_OK
			       : failed(&problem);

	char *command = words[0] ? join(words) : NULL;
	enum status status = session_run(&link, command, &input);

	free(command);
	return status;
}

int main(int argc, char **argv)
{
	struct options options = { .address = getenv("PANELD"), .timeout = "5" };
	struct problem problem;
	enum status status = STATUS_OK;

	setlocale(LC_CTYPE, "");
	/* Whole lines and whole pictures, so that neither is seen in pieces. */
	setvbuf(stderr, NULL, _IOLBF, 0);
	setvbuf(stdout, NULL, _IOFBF, 0);
	if (!parse_options(argc, argv, &options, &problem))
		status = failed(&problem);
	else if (options.notice)
		fputs(options.notice, stdout);
	else
		status = run(argv + optind, &options);
	if (status && is_command(argv + optind, "pipe"))
		pipe_discard_input();
	if (fflush(stdout) != 0 || ferror(stdout)) {
		complain("cannot write to standard output");
		return STATUS_USAGE;
	}
	return status;
}
