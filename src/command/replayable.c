/* Tries the lines of a `dump` on blank content. */
#include "command/replayable.h"

#include <stdlib.h>
#include <string.h>

static void cut_to_fit(char *command)
{
	size_t length = MAX_LINE;

	if (strlen(command) <= length)
		return;
	while ((command[length] & 0xc0) == 0x80)
		length--;
	command[length] = '\0';
}

void keep_replayable(struct buf *lines, size_t start, struct context context)
{
	char *copy = xstrdup(buf_string(lines) + start), *rest = copy;
	struct error error;

	context.content = context_blank_content(context);
	buf_truncate(lines, start);
	for (char *line; (line = strsep(&rest, "\n")) && *line;) {
		char *command = line + strlen("cmd ");

		cut_to_fit(command);
		/* What it names may have been made by an earlier part of the dump. */
		if (command_run_line(command, context, &error) || error.code == ERR_MISSING)
			buf_printf(lines, "%s\n", line);
	}
	content_free(context.content);
	free(copy);
}
