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

bool record_replay(const char *record, struct context context, struct error *error)
{
	char *copy = xstrdup(record), *rest = copy;
	struct error later;
	int skipped = 0;

	context.content->restoring = true;
	for (char *line; (line = strsep(&rest, "\n")) && *line;) {
		struct context then = context;
		nanos age = record_take_time(&line);

		then.now -= MIN(age, MAX_DURATION);
		if (!command_run_line(line, then, skipped ? &later : error))
			skipped++;
	}
	context.content->restoring = false;
	free(copy);
	return !skipped || fail(error, ERR_UNSUPPORTED,
				"%d saved commands no longer fit and were skipped; the first: %s",
				skipped, error->message);
}
