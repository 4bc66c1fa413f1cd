/* Reads a block or a list of commands, and notes the line of each. */
#include "config/script.h"

#include <stdlib.h>
#include <string.h>

static void script_add(struct script *script, const char *command, size_t length, int line)
{
	/* The room doubles whenever the count reaches a power of two. */
	if (!(script->count & (script->count - 1)))
		script->lines =
			xrealloc(script->lines, MAX(2 * script->count, 1) * sizeof *script->lines);
	script->lines[script->count++] =
		(struct script_line){ must(strndup(command, length)), line, NULL };
}

/* One command a line. */
bool read_commands(struct reader *reader, const char *text)
{
	const struct node *node = reader->node;
	struct script *script = reader_field(reader);
	size_t first = script->count;
	int line = node->line + node->literal;

	if (node->hash_cut)
		return reject(
			reader,
			"YAML reads \" #\" as the start of a comment, which cuts the command "
			"to \"%.60s\"; put it in quotes, or put a space after the # of a comment",
			text);
	for (const char *end; *text; text = end + (*end == '\n'), line += node->literal) {
		end = strchrnul(text, '\n');
		if (end > text)
			script_add(script, text, (size_t)(end - text), line);
	}
	if (node->joined && script->count > first)
		script->lines[first].joined = xstrdup(node->joined);
	return true;
}

void script_free(struct script *script)
{
	for (size_t i = 0; i < script->count; i++) {
		free(script->lines[i].command);
		free(script->lines[i].joined);
	}
	free(script->lines);
}
