/* The table of commands, and running one. */
#include "command/command.h"

#include <stdlib.h>
#include <string.h>

#include "command/handlers.h"
#include "panel/panel.h"
#include "util/words.h"

/* clang-format off */
static const struct command commands[] = {
	{ "line", "ROW [TEXT]", 1, 1, CONTENT | TAKES_REST, 0, run_line,
	  "sets a row's content; ROW is a number, or PAGE:ROW" },
	{ "set", "NAME [TEXT]", 1, 1, CONTENT | TAKES_REST, 0, run_set,
	  "sets a value for templates such as {NAME} and {NAME:.1f}, or removes it" },
	{ "value", "NAME ttl=DURATION|off, or value NAME renew", 2, 2, CONTENT, 0, run_value,
	  "gives a value a time to live, which each `set` restarts" },
	{ "put", "ROW COL TEXT", 2, 2, CONTENT | TAKES_REST, 0, run_put,
	  "overwrites a row from a column on" },
	{ "clear", "[ROW|PAGE|all]", 0, 1, CONTENT, 0, run_clear,
	  "empties a row or a page; layouts stay" },
	{ "layout", "ROW KIND [key=value ...]", 2, 2, CONTENT | TAKES_REST, 0, run_layout,
	  "says how a row is shown" },
	{ "expire", "ROW|NAME", 1, 1, CONTENT, 0, run_expire,
	  "ends the ttl of a row's content, or of a value, now" },
	{ "page", "NAME [duration=] [priority=] [ttl=], or page NAME show|remove|expire", 1, 1,
	  CONTENT | TAKES_REST, 0, run_page, "pages of the highest priority take turns" },
	{ "alert", "NAME info|warn|crit DURATION|hold TEXT", 3, 3, CONTENT | TAKES_REST, 0, run_alert,
	  "covers the pages until it ends or is dismissed" },
	{ "dismiss", "NAME|PREFIX*|all", 1, 1, CONTENT, 0, run_dismiss,
	  "ends an alert, or all whose names start with the prefix" },
	{ "icon", "NAME on|off|blink, or icon battery 0..4 [blink]", 2, 3, CONTENT, FEATURE_ICONS,
	  run_icon, "lights one of the module's icons" },
	{ "glyph", "CHAR B0 .. B7 [blink], or glyph CHAR off", 1, 1, CONTENT | TAKES_REST, 0, run_glyph,
	  "draws a character, or U+E000, from eight rows: 0x0a, 0b01010, B01010, or bare hex, 00 to 1f" },
	{ "backlight", "on|off|blink|auto|0..100", 1, 1, CONTENT, FEATURE_BACKLIGHT, run_backlight,
	  "auto follows idle_off and night" },
	{ "display", "on|off|sleep", 1, 1, CONTENT, 0, run_display,
	  "blanks the display; the content stays" },
	{ "invert", "on|off", 1, 1, CONTENT, FEATURE_INVERT, run_invert, "swaps light and dark" },
	{ "cursor", "ROW COL [line|block|both|invert], or cursor off", 1, 3, CONTENT, 0, run_cursor,
	  "shows the cursor" },
	{ "contrast", "0..63", 1, 1, CONTENT, FEATURE_CONTRAST, run_contrast, "sets the contrast" },
	{ "tall", "top|middle|bottom|both|off", 1, 1, CONTENT, FEATURE_TALL, run_tall,
	  "shows rows at double height" },
	{ "rom", "a|b|c", 1, 1, CONTENT, FEATURE_ROM_SWITCH, run_rom,
	  "switches the character ROM: European, Cyrillic, or English and Japanese" },
	{ "begin", "", 0, 0, BREAKS_BATCH, 0, run_begin, "starts a batch" },
	{ "commit", "", 0, 0, 0, 0, run_commit, "runs the batch: all of it, or none" },
	{ "abort", "", 0, 0, 0, 0, run_abort, "forgets the batch" },
	{ "stream", "ROW", 1, 1, BREAKS_BATCH, 0, run_stream,
	  "takes every later line as that row's text, with no replies" },
	{ "sync", "", 0, 0, ASKS, 0, run_sync, "answers once all earlier commands are drawn" },
	{ "get", "", 0, 0, ASKS, 0, run_get, "tells what the display shows" },
	{ "watch", "", 0, 0, ASKS, 0, run_watch, "sends what the display shows after each change, and key presses" },
	{ "dump", "", 0, 0, ASKS, 0, run_dump, "lists the commands that would rebuild the content" },
	{ "stats", "", 0, 0, ASKS, 0, run_stats, "lists counters and gauges" },
	{ "repair", "", 0, 0, BREAKS_BATCH, 0, run_repair, "rewrites all that the controller holds" },
	{ "key", "NAME", 1, 1, BREAKS_BATCH, 0, run_key,
	  "presses a key, such as Up, Down, Enter or Escape" },
	{ "auth", "TOKEN", 0, 0, TAKES_REST | FOR_GUESTS, 0, run_auth, "logs in" },
	{ "quiet", "on|off|all", 1, 1, FOR_GUESTS, 0, run_quiet, "leaves out OK; all: ERR too" },
	{ "ping", "", 0, 0, ASKS, 0, run_ping, "does nothing but answer" },
	{ "help", "[COMMAND|LAYOUT]", 0, 2, ASKS, 0, run_help,
	  "lists the commands, or explains a command or a layout" },
	{ "quit", "", 0, 0, FOR_GUESTS, 0, run_quit, "closes the connection" },
};
/* clang-format on */

struct names command_names(void)
{
	return NAMES(commands);
}

char *command_start(char *line)
{
	if (strncmp(line, "\xef\xbb\xbf", 3) == 0)
		line += 3;
	while (*line == ' ' || *line == '\t' || *line == '\r')
		line++;
	return *line && *line != '#' ? line : NULL;
}

const struct command *command_find(char **line, struct error *error)
{
	const char *word = words_next(line);
	int index = names_find(NAMES(commands), word);

	if (index >= 0)
		return &commands[index];
	const char *near = names_suggest(NAMES(commands), word);

	/* Text that is copied from a web page or a terminal can contain invisible characters. */
	if (strstr(word, "\xc2\xa0") || strchr(word, '\033'))
		error_set(error, ERR_UNKNOWN, "the command word has %s in it; type it again",
			  strchr(word, '\033') ? "a terminal colour code" : "a no-break space");
	else if (near)
		error_set(error, ERR_UNKNOWN,
			  "unknown command \"%.40s\" (did you mean \"%s\"?); `help` lists them",
			  word, near);
	else
		error_set(
			error, ERR_UNKNOWN,
			"unknown command \"%.40s\"; to show text, send `line 1 TEXT`; `help` lists "
			"the rest",
			word);
	return NULL;
}

static bool is_supported(const struct command *command, const struct panel_settings *display,
			 struct error *error)
{
	if (!command->needs || panel_features(display) & command->needs)
		return true;
	if (command->needs == FEATURE_BACKLIGHT)
		return fail(error, ERR_UNSUPPORTED,
			    "the %s has no backlight wired to the daemon; set display.backlight",
			    display->module->title);
	return fail(error, ERR_UNSUPPORTED, "the %s (%s) has no `%s` feature",
		    display->module->title, display->module->name, command->name);
}

static bool take_words(struct request *request)
{
	const struct command *command = request->command;

	for (int i = 0; i < command->max_words; i++) {
		request->words[i] = words_next(&request->rest);
		request->count += *request->words[i] != '\0';
	}
	if (request->count < command->min_words)
		return fail(request->error, ERR_USAGE, "too few words");
	return command->flags & TAKES_REST || !words_left(request->rest) ||
	       fail(request->error, ERR_USAGE, "\"%.40s\" is a word too many",
		    words_next(&request->rest));
}

struct content *context_blank_content(struct context context)
{
	return content_new(context.content->rows, context.content->columns, context.now);
}

bool command_run(const struct command *command, char *arguments, struct context context,
		 struct session *session, struct error *error)
{
	struct request request = { command, context, session, .rest = arguments, .error = error };

	if (!is_supported(command, context.display, error))
		return false;
	if (take_words(&request) && command->run(&request)) {
		context.content->edits += command->flags & CONTENT && !request.transient;
		return true;
	}
	if (error->code == ERR_USAGE || error->code == ERR_VALUE)
		error_set(error, error->code, "%s; usage: %s%s%s", error->message, command->name,
			  *command->usage ? " " : "", command->usage);
	return false;
}

bool command_run_line(const char *line, struct context context, struct error *error)
{
	char *copy = xstrdup(line), *rest = command_start(copy);
	bool ran = true;

	if (rest) {
		const struct command *command = command_find(&rest, error);

		if (command && !(command->flags & CONTENT))
			ran = fail(error, ERR_STATE,
				   "`%s` needs a connection; only commands that change the content "
				   "can be used here",
				   command->name);
		else
			ran = command && command_run(command, rest, context, NULL, error);
	}
	free(copy);
	return ran;
}
