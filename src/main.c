/* The command line. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>

#include "bus/bus.h"
#include "config/instance.h"
#include "daemon/daemon.h"
#include "util/log.h"
#include "util/streams.h"

static const char usage[] =
	"Usage: paneld [--config FILE] [--instance NAME] [--check] [--show]\n"
	"              [--test-pattern] [--verbose]\n"
	"\n"
	"Drives a character LCD or OLED from line commands, in the foreground.\n"
	"\n"
	"  -c, --config FILE    read this instead of " DEFAULT_CONFIG "\n"
	"                       (with no file: a virtual display on localhost:13667)\n"
	"      --instance NAME  run an additional display, with NAME.yaml, its own socket\n"
	"                       and state file, and no TCP port\n"
	"      --check          check the configuration, touch no device, and exit\n"
	"      --show           draw the display in the terminal\n"
	"      --test-pattern   start with a pattern that shows whether the wiring is right\n"
	"  -v, --verbose        log more\n"
	"  -V, --version\n"
	"  -h, --help\n"
	"\n"
	"Then try: printf 'line 1 Hello\\nquit\\n' | nc localhost 13667\n"
	"The manual starts at paneld(8).\n";

static int bad_usage(const char *problem, const char *word)
{
	log_error("%s \"%s\"; `paneld --help` lists the options", problem, word);
	return EX_USAGE;
}

static int run(const struct options *options, bool check_only)
{
	struct error error;
	struct config *config = daemon_read_config(options, &error);

	if (!config) {
		log_error("%s", error.message);
		return EX_CONFIG;
	}
	if (check_only) {
		printf("%s: OK (%s, %s bus)\n", config->path ? config->path : "built-in defaults",
		       config->display.module->title, bus_type_names[config->display.bus.type]);
		config_free(config);
	} else if (!daemon_run(options, config, &error)) {
		log_error("%s", error.message);
		/*
		 * A device or port that another process holds may become free. Any other failure
		 * needs a change to the configuration.
		 */
		return error.code == ERR_TAKEN ? EXIT_FAILURE : EX_CONFIG;
	}
	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	enum { CHECK = 256, INSTANCE, SHOW, TEST_PATTERN };
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "instance", required_argument, NULL, INSTANCE },
		{ "check", no_argument, NULL, CHECK },
		{ "show", no_argument, NULL, SHOW },
		{ "test-pattern", no_argument, NULL, TEST_PATTERN },
		{ "verbose", no_argument, NULL, 'v' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	struct options options = { 0 };
	bool check_only = false, verbose = false;

	while (optind < argc) {
		/*
		 * Read before getopt_long(), since after a wrong word `optind` may or may not have
		 * advanced.
		 */
		const char *word = argv[optind];
		int option = getopt_long(argc, argv, "+:c:vVh", known, NULL);

		if (option == -1)
			break;
		switch (option) {
		case 'c':
			options.config_path = optarg;
			break;
		case INSTANCE:
			if (!instance_name_is_valid(optarg))
				return bad_usage("an instance's name is up to 32 letters, digits "
						 "and \"-_.\", not",
						 optarg);
			options.instance = optarg;
			break;
		case CHECK:
			check_only = true;
			break;
		case SHOW:
			options.show = true;
			break;
		case TEST_PATTERN:
			options.test_pattern = true;
			break;
		case 'v':
			verbose = true;
			break;
		case 'V':
			puts("paneld " VERSION);
			return EXIT_SUCCESS;
		case 'h':
			fputs(usage, stdout);
			return EXIT_SUCCESS;
		case ':':
			return bad_usage(optopt == INSTANCE ? "a name must follow"
							    : "a file must follow",
					 word);
		default:
			return bad_usage("unknown option", word);
		}
	}
	if (optind < argc)
		return bad_usage("a configuration file needs --config before", argv[optind]);
	if (!check_only)
		streams_prepare();
	log_init(verbose);
	return run(&options, check_only);
}
