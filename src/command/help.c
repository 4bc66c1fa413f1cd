/* The `help` command, which is written from the tables of commands and layouts. */
#include <string.h>

#include "command/session.h"
#include "content/layout.h"

static void explain(const struct command *command, struct buf *out)
{
	buf_printf(out, "help %s%s%s - %s\n", command->name, *command->usage ? " " : "",
		   command->usage, command->about);
}

static void explain_layout(size_t index, struct buf *out)
{
	const struct layout_kind *kind = (const struct layout_kind *)layout_kinds().rows + index;

	buf_printf(out, "help layout ROW %s - shows %s; takes ", kind->name, kind->about);
	layout_list_options(kind, out);
	buf_puts(out, "\n");
}

/* For `help bar`, and `help layout bar`. */
static bool explain_named_layout(struct request *request)
{
	const char *name = request->words[request->count - 1];
	int index;

	if (request->count == 2 && strcasecmp(request->words[0], "layout") != 0)
		return fail(request->error, ERR_USAGE, "\"%.40s\" is a word too many", name);
	if (!parse_name(name, "layout", layout_kinds(), &index, request->error))
		return false;
	explain_layout((size_t)index, request->session->out);
	return true;
}

bool run_help(struct request *request)
{
	struct buf *out = request->session->out;
	struct names commands = command_names();

	for (size_t i = 0; i < commands.count && !request->count; i++)
		explain((const struct command *)commands.rows + i, out);
	if (!request->count)
		return true;
	if (request->count == 2 || names_find(layout_kinds(), request->words[0]) >= 0)
		return explain_named_layout(request);
	const struct command *command = command_find(&request->words[0], request->error);

	if (!command)
		return false;
	explain(command, out);
	for (size_t i = 0; command->run == run_layout && i < layout_kinds().count; i++)
		explain_layout(i, out);
	if (command->run == run_icon) {
		buf_puts(out, "help icon NAME is ");
		names_list(NAMES(icon_names), out);
		buf_puts(out, "\n");
	}
	return true;
}
