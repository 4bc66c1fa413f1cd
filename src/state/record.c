/* Writes content as commands with ages, and runs them again. */
#include "state/record.h"

#include <stdlib.h>
#include <string.h>

#include "command/dump.h"
#include "content/page.h"
#include "util/words.h"

void record_write(const struct content *content, nanos now, struct buf *out)
{
	const struct screen *requested = content->scheduler.requested;
	struct dump dump = { .style = DUMP_STATE };

	while (dump_next(&dump, content, now, out))
		;
	if (requested && page_owns(requested))
		buf_printf(out, "0 page %s show\n", requested->name);
}

nanos record_take_time(char **line)
{
	return CLAMP(strtoll(words_next(line), NULL, 10), 0, 2 * NEVER / MILLISECOND) * MILLISECOND;
}

/*
 * Whether the command names a row of a background page with a ttl, such as the dashboard. A program
 * keeps such a page up, and sends it again to suit the new display.
 */
static bool is_for_fed_page(char *command, const struct content *content)
{
	words_next(&command);
	char *row = words_next(&command);
	const struct page *page = page_find(content, strsep(&row, ":"));

	return row && page && page->ttl && page->screen.priority < PRIORITY_INFO;
}

/* `failures` has two lines for each: the command, and then the reason. */
static bool report_losses(char *failures, const struct content *content, struct error *error)
{
	const char *first = NULL;
	int count = 0;

	for (char *command; (command = strsep(&failures, "\n")) && failures;) {
		const char *reason = strsep(&failures, "\n");

		if (!is_for_fed_page(command, content) && !count++)
			first = reason;
	}
	return !count || fail(error, ERR_UNSUPPORTED,
			      "%d saved commands no longer fit and were skipped; the first: %s",
			      count, first);
}

bool record_replay(const char *record, struct context context, struct error *error)
{
	char *copy = xstrdup(record), *rest = copy;
	struct buf failures = { 0 };

	context.content->restoring = true;
	for (char *line; (line = strsep(&rest, "\n")) && *line;) {
		struct context then = context;
		nanos age = record_take_time(&line);

		then.now -= MIN(age, MAX_DURATION);
		if (!command_run_line(line, then, error))
			buf_printf(&failures, "%s\n%s\n", line, error->message);
	}
	context.content->restoring = false;
	bool whole = report_losses(failures.data, context.content, error);

	buf_free(&failures);
	free(copy);
	return whole;
}
