/* The command line, signals, and what systemd is told. */
#include <getopt.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

#include "feeder.h"
#include "job.h"
#include "process.h"
#include "util/log.h"
#include "util/streams.h"
#include "util/systemd.h"

static const char usage[] =
	"Usage: panelfeed [--config FILE] [--check] [--once]\n"
	"\n"
	"Feeds paneld with readings from the system, files, commands, MQTT and mpd.\n"
	"\n"
	"  -c, --config FILE    read this instead of " DEFAULT_FEEDS "\n"
	"                       (with no file: a dashboard of this machine)\n"
	"      --check          check the configuration and exit\n"
	"      --once           send one round of readings and exit\n"
	"  -V, --version\n"
	"  -h, --help\n"
	"\n"
	"The manual is panelfeed(8) and feeds.yaml(5).\n";

struct program {
	const char *path; /* NULL for the default */
	bool check, once, stopping;
	struct event_base *base;
	struct feeder *feeder;
};

static void reload(struct program *program)
{
	struct error error;

	systemd_notify("RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_now() / MICROSECOND);
	struct settings *settings = settings_load(program->path, &error);

	if (!settings) {
		log_error("reload failed, so the old settings stay: %s", error.message);
		systemd_notify("READY=1\nSTATUS=Reload failed: %s", error.message);
		return;
	}
	program->feeder = feeder_replace(program->feeder, settings);
	log_info("reloaded %s", settings->path);
	systemd_notify("READY=1\nSTATUS=");
}

static void on_signal(int number, UNUSED short what, void *arg)
{
	struct program *program = arg;

	if (number == SIGCHLD) {
		processes_reap();
	} else if (number == SIGHUP && !program->once && !program->stopping) {
		reload(program);
	} else if (!program->stopping) {
		program->stopping = true;
		systemd_notify("STOPPING=1");
		feeder_stop(program->feeder);
	}
}

static int run(struct program *program, struct settings *settings)
{
	static const int numbers[] = { SIGTERM, SIGINT, SIGHUP, SIGCHLD };
	struct event *signals[LENGTH(numbers)];

	program->base = must(event_base_new());
	for (size_t i = 0; i < LENGTH(numbers); i++) {
		signals[i] = must(evsignal_new(program->base, numbers[i], on_signal, program));
		evsignal_add(signals[i], NULL);
	}
	program->feeder = feeder_new(program->base, settings, program->once);
	systemd_notify("READY=1");
	if (!program->once)
		log_info("ready");
	event_base_dispatch(program->base);
	bool failed = program->once && (program->stopping || !feeder_succeeded(program->feeder));

	feeder_free(program->feeder);
	processes_await();
	for (size_t i = 0; i < LENGTH(signals); i++)
		event_free(signals[i]);
	event_base_free(program->base);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int bad_usage(const char *problem, const char *word)
{
	log_error("%s \"%s\"; `panelfeed --help` lists the options", problem, word);
	return EX_USAGE;
}

/* Returns an exit code, or -1 to go on. */
static int read_options(struct program *program, int argc, char **argv)
{
	enum { CHECK = 256, ONCE };
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' }, { "check", no_argument, NULL, CHECK },
		{ "once", no_argument, NULL, ONCE },        { "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },         { 0 },
	};

	while (optind < argc) {
		const char *word = argv[optind];
		int option = getopt_long(argc, argv, "+:c:Vh", known, NULL);

		if (option == -1)
			break;
		if (option == ':' || option == '?')
			return bad_usage(option == ':' ? "a file must follow" : "unknown option",
					 word);
		if (option == 'V' || option == 'h') {
			fputs(option == 'V' ? "panelfeed " VERSION "\n" : usage, stdout);
			return EXIT_SUCCESS;
		}
		program->path = option == 'c' ? optarg : program->path;
		program->check |= option == CHECK;
		program->once |= option == ONCE;
	}
	return optind < argc ? bad_usage("a file needs --config before", argv[optind]) : -1;
}

int main(int argc, char **argv)
{
	struct program program = { 0 };
	struct error error;

	streams_prepare();
	log_program = "panelfeed";
	int status = read_options(&program, argc, argv);

	if (status >= 0)
		return status;
	log_init(false);
	struct settings *settings = settings_load(program.path, &error);

	if (!settings) {
		log_error("%s", error.message);
		return EX_CONFIG;
	}
	if (program.check) {
		printf("%s: OK\n",
		       access(settings->path, F_OK) ? "built-in defaults" : settings->path);
		settings_free(settings);
		return EXIT_SUCCESS;
	}
	status = run(&program, settings);
	/* exit() would have OpenSSL free what a thread that is stuck in connecting still uses. */
	if (jobs_linger())
		_exit(status);
	return status;
}
