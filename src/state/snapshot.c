/* Writes and reads the state file's header and checksum around a record of the content. */
#include "state/snapshot.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "content/page.h"
#include "state/startup.h"
#include "util/words.h"

#define MAGIC "paneld-state "
#define TRAILER "end %08" PRIx32 "\n"
enum { FORMAT_VERSION = 2, TRAILER_SIZE = sizeof "end 01234567\n" - 1 };

void snapshot_write(const struct content *content, nanos now, const struct stamp *stamp,
		    const char *startup, struct buf *out)
{
	const struct scheduler *scheduler = &content->scheduler;
	const struct screen *showing = scheduler->current;

	buf_printf(out, MAGIC "%d\nsaved %s %" PRId64 " %" PRId64 "\n", FORMAT_VERSION,
		   stamp->boot_id, stamp->since_boot / MILLISECOND, stamp->wall / MILLISECOND);
	if (!showing || !page_owns(showing) || showing == scheduler->requested)
		showing = scheduler->interrupted;
	if (showing && page_owns(showing))
		buf_printf(out, "showing %s\n", showing->name);
	for (const char *end; (end = strchr(startup, '\n')); startup = end + 1)
		buf_printf(out, "startup %.*s\n", (int)(end - startup), startup);
	record_write(content, now, out);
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

/*
 * How long the daemon was down. Across a reboot only the wall clock can tell, and on a board
 * without a real-time clock that may be wrong. So the result is at least the time since boot, and
 * if the clock has gone back, it is longer than any ttl.
 */
static nanos downtime(char *saved, const struct stamp *stamp)
{
	const char *boot_id = words_next(&saved);
	nanos since_boot = record_take_time(&saved), wall = record_take_time(&saved);

	if (strcmp(boot_id, stamp->boot_id) == 0 && stamp->since_boot >= since_boot &&
	    strcmp(boot_id, "-") != 0)
		return MIN(stamp->since_boot - since_boot, MAX_DURATION);
	if (stamp->wall < wall)
		return MAX_DURATION;
	return MIN(MAX(stamp->wall - wall, stamp->since_boot), MAX_DURATION);
}

/* If the next line starts with this word, takes it and returns the rest of it. */
static const char *take_header(char **lines, const char *word)
{
	if (!*lines || strncmp(*lines, word, strlen(word)) != 0)
		return NULL;
	return strsep(lines, "\n") + strlen(word);
}

static bool fits(const char *record, struct context context, struct error *error)
{
	context.content = context_blank_content(context);
	bool fitted = record_replay(record, context, error);

	content_free(context.content);
	return fitted;
}

static bool restore(char *lines, long version, nanos age, const char *startup,
		    struct context context, struct error *error)
{
	const char *showing = take_header(&lines, "showing ");
	struct buf before = { 0 }, merged = { 0 };
	struct error covered; /* a layout from `startup` may cover saved rows */

	for (const char *command; (command = take_header(&lines, "startup "));)
		buf_printf(&before, "%s\n", command);
	const char *record = lines ? lines : "";
	bool as_saved = version > 1 && strcmp(buf_string(&before), startup) == 0;
	bool whole = as_saved || fits(record, context, error);

	/* Version 1 has no `startup` lines. Its commands were meant to run after `startup`. */
	if (version == 1) {
		startup_run(startup, startup, context);
	} else if (!as_saved) {
		startup_merge(record, age, buf_string(&before), startup, context, &merged);
		record = buf_string(&merged);
		age = 0;
	}
	context.now -= age;
	if (as_saved)
		whole = record_replay(record, context, error);
	else
		record_replay(record, context, &covered);
	struct page *page = showing ? page_find(context.content, showing) : NULL;

	if (page)
		context.content->scheduler.interrupted = &page->screen;
	buf_free(&before);
	buf_free(&merged);
	return whole;
}

enum snapshot_result snapshot_read(const char *bytes, size_t size, struct context context,
				   const struct stamp *stamp, const char *startup,
				   struct error *error)
{
	bool whole = is_whole(bytes, size);
	char *copy = must(strndup(bytes, whole ? size - TRAILER_SIZE : size)), *lines = copy;
	const char *format = take_header(&lines, MAGIC);
	char *saved = strsep(&lines, "\n");
	long version = format ? strtol(format, NULL, 10) : 0;
	enum snapshot_result result = SNAPSHOT_UNUSABLE;

	if (!format) {
		error_set(error, ERR_VALUE, "it is not a state file of paneld");
	} else if (version < 1 || version > FORMAT_VERSION) {
		error_set(error, ERR_VALUE,
			  "its format is version %.10s, and this paneld reads 1 to %d", format,
			  FORMAT_VERSION);
	} else if (!whole || !saved || strcmp(words_next(&saved), "saved") != 0) {
		error_set(error, ERR_VALUE,
			  "it is damaged: cut short, or changed since it was written");
	} else {
		result = restore(lines, version, downtime(saved, stamp), startup, context, error)
				 ? SNAPSHOT_WHOLE
				 : SNAPSHOT_PARTIAL;
	}
	free(copy);
	return result;
}
