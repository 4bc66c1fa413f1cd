#include "state/snapshot.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command/dump.h"
#include "util/log.h"
#include "util/words.h"

#define MAGIC "paneld-state "
#define TRAILER "end %08" PRIx32 "\n"
enum { FORMAT_VERSION = 1, TRAILER_SIZE = sizeof "end 01234567\n" - 1 };

void snapshot_write(const struct content *content, nanos now, const struct stamp *stamp,
		    struct buf *out)
{
	struct dump dump = { .style = DUMP_STATE };

	buf_printf(out, MAGIC "%d\nsaved %s %" PRId64 " %" PRId64 "\n", FORMAT_VERSION,
		   stamp->boot_id, stamp->since_boot / MILLISECOND, stamp->wall / MILLISECOND);
	while (dump_next(&dump, content, now, out))
		;
	buf_printf(out, TRAILER, hash_bytes(out->data, out->length));
}

static bool is_whole(const char *bytes, size_t size)
{
	char trailer[TRAILER_SIZE + 1];

	if (size < TRAILER_SIZE || memchr(bytes, '\0', size))
		return false;
	snprintf(trailer, sizeof trailer, TRAILER, hash_bytes(bytes, size - TRAILER_SIZE));
	return memcmp(bytes + size - TRAILER_SIZE, trailer, TRAILER_SIZE) == 0;
}

static nanos take_milliseconds(char **line)
{
	return CLAMP(strtoll(words_next(line), NULL, 10), 0, 2 * NEVER / MILLISECOND) * MILLISECOND;
}

/*
 * Across a reboot there is only the wall clock, and a board without a battery may have lost that.
 * So it counts as at least the time since boot, and if it has gone back, as longer than any ttl.
 */
static nanos downtime(char *saved, const struct stamp *stamp)
{
	const char *boot_id = words_next(&saved);
	nanos since_boot = take_milliseconds(&saved), wall = take_milliseconds(&saved);

	if (strcmp(boot_id, stamp->boot_id) == 0 && stamp->since_boot >= since_boot &&
	    strcmp(boot_id, "-") != 0)
		return MIN(stamp->since_boot - since_boot, MAX_DURATION);
	if (stamp->wall < wall)
		return MAX_DURATION;
	return MIN(MAX(stamp->wall - wall, stamp->since_boot), MAX_DURATION);
}

static void replay(char *lines, struct context context)
{
	struct error error, first = { 0 };
	int skipped = 0;

	for (char *line; (line = strsep(&lines, "\n")) && *line;) {
		struct context then = context;
		nanos age = take_milliseconds(&line);

		then.now -= MIN(age, MAX_DURATION);
		if (!command_run_line(line, then, &error) && !skipped++)
			first = error;
	}
	if (skipped)
		log_warning("%d saved commands no longer fit and were skipped; the first: %s",
			    skipped, first.message);
}

bool snapshot_read(const char *bytes, size_t size, struct context context,
		   const struct stamp *stamp, struct error *error)
{
	bool whole = is_whole(bytes, size);
	char *copy = must(strndup(bytes, whole ? size - TRAILER_SIZE : size)), *lines = copy;
	char *first = strsep(&lines, "\n"), *saved = strsep(&lines, "\n");
	bool read = false;

	if (strncmp(first, MAGIC, strlen(MAGIC)) != 0) {
		error_set(error, ERR_VALUE, "it is not a state file of paneld");
	} else if (strtol(first + strlen(MAGIC), NULL, 10) != FORMAT_VERSION) {
		error_set(error, ERR_VALUE, "its format is version %.10s, and this paneld reads %d",
			  first + strlen(MAGIC), FORMAT_VERSION);
	} else if (!whole || !saved || strcmp(words_next(&saved), "saved") != 0) {
		error_set(error, ERR_VALUE,
			  "it is damaged: cut short, or changed since it was written");
	} else {
		context.now -= downtime(saved, stamp);
		replay(lines, context);
		read = true;
	}
	free(copy);
	return read;
}
