/* Checks and runs `startup`, `farewell` and the test pattern. */
#include "daemon/script.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/log.h"

/* Also if it fails only for lack of a page or a value, which the line before may make. */
static bool is_whole_command(char *line, struct context context)
{
	struct error error;

	return command_start(line) && strpbrk(line, " \t") &&
	       (command_run_line(line, context, &error) || error.code == ERR_MISSING);
}

/* A long command may continue on the next line, unless that line is a whole command by itself. */
static bool is_one_command(const struct script_line *line, struct context context,
			   struct error *error)
{
	char *copy = xstrdup(line->joined ? line->joined : ""), *rest = copy, *next;
	bool one = true;

	while (one && (next = strsep(&rest, "\n")))
		if (is_whole_command(next, context))
			one = fail(
				error, ERR_VALUE,
				"YAML joins \"%.60s\" to the command before it; start each command "
				"with \"- \", or put \"|\" after the key's colon",
				next);
	free(copy);
	return one;
}

bool script_try(const struct script *script, const struct panel_settings *display, const char *path,
		const char *key, struct error *error)
{
	const struct module *module = display->module;
	struct context context = { content_new(module->rows, module->columns, 0), display, 0 };
	bool good = true;

	for (size_t i = 0; good && i < script->count; i++)
		if (!(good = is_one_command(&script->lines[i], context, error) &&
			     command_run_line(script->lines[i].command, context, error)))
			error_prefix(error, "%s:%d: %s: ", path, script->lines[i].line, key);
	content_free(context.content);
	return good;
}

bool script_check(const struct config *config, struct error *error)
{
	return script_try(&config->startup, &config->display, config->path, "startup", error) &&
	       script_try(&config->farewell, &config->display, config->path, "farewell", error);
}

void script_run(const struct script *script, struct context context)
{
	struct error error;

	for (size_t i = 0; i < script->count; i++)
		if (!command_run_line(script->lines[i].command, context, &error))
			log_warning("line %d of the configuration: %s", script->lines[i].line,
				    error.message);
}

/*
 * The pattern shows the order of the rows, both edges, whether `rom` is right, CGRAM and the icons.
 * Commands for rows or features that the module lacks just fail.
 */
void script_test_pattern(struct context context)
{
	static const char *const lines[] = {
		"layout 1 split",         "line 1 1 paneld test|█", "layout 2 split",
		"line 2 2 @$[\\]_{|}~|█", "layout 3 split",         "line 3 3 Aäßéł€Ж° 0123|█",
		"layout 4 bar value=off", "line 4 4 100",
	};
	struct error ignored;
	char icon[32];

	for (size_t i = 0; i < LENGTH(lines); i++)
		command_run_line(lines[i], context, &ignored);
	/* With one row, the symbols are more useful than the title. */
	if (context.content->rows == 1)
		command_run_line("line 1 1 @$[\\]_{|}~|█", context, &ignored);
	for (int i = 0; i < ICONS; i++) {
		snprintf(icon, sizeof icon, "icon %d on", i);
		command_run_line(icon, context, &ignored);
	}
}
