/* paneld-setup: the command line, and the two modes that only print a configuration. */
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

#include "config/yaml_tree.h"
#include "daemon/daemon.h"
#include "dialogue.h"
#include "lcdd.h"
#include "pin_maps.h"
#include "survey.h"
#include "util/log.h"

static const char usage[] =
	"Usage: paneld-setup [--config FILE] [--detect | --from-lcdd FILE]\n"
	"\n"
	"Finds the display, asks what it shows, and saves its settings for paneld.\n"
	"\n"
	"  -c, --config FILE      set up this file instead of " DEFAULT_CONFIG "\n"
	"      --detect           ask nothing and write nothing: print a configuration\n"
	"                         for the likeliest display on I2C\n"
	"      --from-lcdd FILE   translate LCDproc's LCDd.conf, and print the result\n"
	"  -V, --version\n"
	"  -h, --help\n"
	"\n"
	"Most people need only: sudo paneld-setup\n";

static PRINTF(2) int complain(int status, const char *format, ...)
{
	struct buf text = { 0 };
	va_list args;

	va_start(args, format);
	buf_vprintf(&text, format, args);
	va_end(args);
	fputs("paneld-setup: ", stderr);
	for (char *rest = text.data, *line; (line = strsep(&rest, "\n"));) {
		make_printable(line);
		fprintf(stderr, "%s\n", line);
	}
	buf_free(&text);
	return status;
}

static void print_finding(const struct finding *finding)
{
	const char *maps[MAX_PIN_MAPS] = { NULL };
	char bus[BUS_TEXT_SIZE];
	size_t count = finding->adapter->type == BUS_PCF8574
			       ? pin_maps_by_likelihood(finding->reading, maps)
			       : 0;

	finding_write_bus(finding, maps[0], bus);
	printf("# Found by reading alone: what looks like %s.\n", finding->adapter->title);
	if (finding->doubt)
		printf("# %s\n", finding->doubt);
	printf("# The module is a guess; paneld-setup without --detect makes sure.\n");
	for (size_t i = 1; i < count; i++)
		printf("# %s pins: %s.\n", i == 1 ? "If nothing shows, try" : "Then try", maps[i]);
	printf("display:\n  module: %s\n  bus: %s\n", finding->adapter->module, bus);
}

static int detect(const char *config_path)
{
	struct error ignored;
	struct config *config = config_load(config_path, &ignored);
	struct survey survey;

	survey_i2c(&survey, config);
	if (survey.count)
		print_finding(&survey.findings[0]);
	else
		complain(0,
			 "no display was found on I2C.\n%s\nA display on GPIO lines or SPI cannot "
			 "be detected; for those, run paneld-setup without --detect.",
			 buf_string(&survey.advice));
	for (const struct finding *other = survey.findings + 1;
	     other < survey.findings + survey.count; other++)
		printf("# At 0x%02x on %s there may also be %s.\n", other->address, other->device,
		       other->adapter->title);
	buf_free(&survey.advice);
	config_free(config);
	return survey.count ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int from_lcdd(const char *path)
{
	struct buf bytes = { 0 }, yaml = { 0 };
	struct error error;
	int status = EXIT_SUCCESS;

	if (!buf_read_file(&bytes, path, YAML_MAX_BYTES))
		status = complain(EXIT_FAILURE, "cannot read %s: %s", path, strerror(errno));
	else if (!lcdd_translate(buf_string(&bytes), bytes.length, &yaml, &error))
		status = complain(EXIT_FAILURE, "%s: %s", path, error.message);
	else
		fputs(yaml.data, stdout);
	buf_free(&bytes);
	buf_free(&yaml);
	return status;
}

static int bad_usage(const char *problem, const char *word)
{
	return complain(EX_USAGE, "%s \"%s\"; see `paneld-setup --help`", problem, word);
}

static int run(int argc, char **argv)
{
	enum { DETECT = 256, FROM_LCDD };
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "detect", no_argument, NULL, DETECT },
		{ "from-lcdd", required_argument, NULL, FROM_LCDD },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	const char *config_path = DEFAULT_CONFIG, *lcdd_path = NULL;
	bool detect_only = false;

	while (optind < argc) {
		const char *word = argv[optind];
		int option = getopt_long(argc, argv, "+:c:Vh", known, NULL);

		if (option == -1)
			break;
		if (option == 'V' || option == 'h') {
			fputs(option == 'h' ? usage : "paneld-setup " VERSION "\n", stdout);
			return EXIT_SUCCESS;
		}
		if (option == ':' || option == '?')
			return bad_usage(option == ':' ? "a file must follow" : "unknown option",
					 word);
		config_path = option == 'c' ? optarg : config_path;
		lcdd_path = option == FROM_LCDD ? optarg : lcdd_path;
		detect_only |= option == DETECT;
	}
	if (optind < argc)
		return bad_usage("--config or --from-lcdd must come before", argv[optind]);
	if (lcdd_path && detect_only)
		return bad_usage("--from-lcdd does not go with", "--detect");
	if (lcdd_path)
		return from_lcdd(lcdd_path);
	return detect_only ? detect(config_path) : dialogue_run(config_path);
}

int main(int argc, char **argv)
{
	log_mute();
	int status = run(argc, argv);

	if (fflush(stdout) != 0 || ferror(stdout))
		return complain(EXIT_FAILURE, "cannot write to standard output");
	return status;
}
