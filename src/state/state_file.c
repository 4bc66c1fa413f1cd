/* When and how the state file is written, and what happens to one that cannot be used. */
#include "state/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "state/snapshot.h"
#include "util/counters.h"
#include "util/log.h"

#define SPACING SECOND
/* The wait before a save, so that the frame is drawn and the rest of a burst arrives first. */
#define GATHER (20 * MILLISECOND)
#define RETRY (10 * SECOND)

enum { LARGEST_FILE = 16 * 1024 * 1024 }; /* more than the limits on content can add up to */

struct state_file {
	char *path;
	struct content *content;
	const char *startup;
	struct event *timer;
	char boot_id[BOOT_ID_SIZE];
	nanos written_at;
	bool dirty, failing;
	bool ours; /* the file at the path was loaded whole, or written, by this daemon */
};

static struct stamp stamp_now(const struct state_file *state)
{
	struct timespec boot;
	struct stamp stamp = { .wall = clock_wall() };

	clock_gettime(CLOCK_BOOTTIME, &boot);
	stamp.since_boot = boot.tv_sec * SECOND + boot.tv_nsec;
	memcpy(stamp.boot_id, state->boot_id, sizeof stamp.boot_id);
	return stamp;
}

static void read_boot_id(char id[BOOT_ID_SIZE])
{
	struct buf text = { 0 };

	buf_read_file(&text, "/proc/sys/kernel/random/boot_id", BOOT_ID_SIZE);
	buf_truncate(&text, strspn(buf_string(&text), "0123456789abcdef-"));
	copy_string(id, BOOT_ID_SIZE, text.length ? text.data : "-");
	buf_free(&text);
}

/* Renames the file to FILE.SUFFIX, or FILE.SUFFIX-2 and so on. True also if there is none. */
static bool set_aside(const char *path, const char *suffix)
{
	struct buf aside = { 0 };

	buf_printf(&aside, "%s.%s", path, suffix);
	for (int n = 2; access(aside.data, F_OK) == 0; n++) {
		buf_truncate(&aside, 0);
		buf_printf(&aside, "%s.%s-%d", path, suffix, n);
	}
	int cause = rename(path, aside.data) == 0 ? 0 : errno;

	if (!cause)
		log_warning("the former %s is kept as %s", path, aside.data);
	buf_free(&aside);
	errno = cause;
	return !cause || cause == ENOENT;
}

/* Whoever reads the path finds the old file or the new one, even after a power cut. */
static bool replace_file(const char *path, const struct buf *bytes, bool ours)
{
	struct buf temporary = { 0 };

	buf_printf(&temporary, "%s.new", path);
	unlink(temporary.data);
	int fd = open(temporary.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

	errno = fd < 0 ? errno : ENOSPC; /* a short write sets no errno */
	bool replaced = fd >= 0 &&
			write(fd, bytes->data, bytes->length) == (ssize_t)bytes->length &&
			fdatasync(fd) == 0 && (ours || set_aside(path, "old")) &&
			rename(temporary.data, path) == 0;
	int cause = errno;

	if (fd >= 0)
		close(fd);
	if (!replaced)
		unlink(temporary.data);
	buf_free(&temporary);
	errno = cause;
	return replaced;
}

static void save(UNUSED int fd, UNUSED short what, void *arg)
{
	struct state_file *state = arg;
	struct stamp stamp = stamp_now(state);
	struct buf bytes = { 0 };

	state->written_at = clock_now();
	scheduler_update(&state->content->scheduler, state->written_at);
	snapshot_write(state->content, state->written_at, &stamp, state->startup, &bytes);
	bool saved = replace_file(state->path, &bytes, state->ours);

	if (!saved && !state->failing)
		log_warning(
			"cannot save the content in %s: %s; its folder must exist and be writable",
			state->path, strerror(errno));
	else if (saved && state->failing)
		log_info("the content is being saved again");
	counters.save_errors += !saved;
	state->ours |= saved;
	state->failing = !saved;
	state->dirty = false;
	timer_set(state->timer, saved ? NEVER : state->written_at + RETRY);
	buf_free(&bytes);
}

struct state_file *state_file_new(struct event_base *base, const char *path,
				  struct content *content, const char *startup)
{
	struct stat st;

	if (stat(path, &st) == 0 && !S_ISREG(st.st_mode)) {
		log_warning("state_file %s is not a plain file, so nothing is saved; name a file",
			    path);
		return NULL;
	}
	struct state_file *state = xzalloc(sizeof *state);

	state->path = xstrdup(path);
	state->content = content;
	state->startup = startup;
	state->timer = must(evtimer_new(base, save, state));
	state->written_at = LONG_AGO;
	read_boot_id(state->boot_id);
	return state;
}

bool state_file_load(struct state_file *state, const struct panel_settings *display)
{
	struct context context = { state->content, display, clock_now() };
	struct stamp stamp = stamp_now(state);
	struct buf bytes = { 0 };
	struct error error;

	if (!buf_read_file(&bytes, state->path, LARGEST_FILE)) {
		if (errno != ENOENT)
			log_warning("starting without the state file %s, as it cannot be read (%s)",
				    state->path, strerror(errno));
		else if (*state->startup) /* save now, or a crash would restart its timers */
			state_file_touch(state);
		buf_free(&bytes);
		return false;
	}
	enum snapshot_result result = snapshot_read(buf_string(&bytes), bytes.length, context,
						    &stamp, state->startup, &error);

	buf_free(&bytes);
	state->ours = result == SNAPSHOT_WHOLE;
	if (result == SNAPSHOT_UNUSABLE) {
		log_warning("starting without the state file %s, as %s", state->path,
			    error.message);
		set_aside(state->path, "damaged");
	} else if (result == SNAPSHOT_PARTIAL) {
		log_warning("%s", error.message);
	} else if (*state->startup) {
		state_file_touch(state);
	}
	return result != SNAPSHOT_UNUSABLE;
}

void state_file_touch(struct state_file *state)
{
	if (!state || state->dirty)
		return;
	state->dirty = true;
	timer_set(state->timer, MAX(clock_now() + GATHER, state->written_at + SPACING));
}

void state_file_flush(struct state_file *state)
{
	if (state &&
	    (state->ours || state->dirty || state->failing || access(state->path, F_OK) < 0))
		save(-1, 0, state);
}

void state_file_free(struct state_file *state)
{
	if (!state)
		return;
	event_free(state->timer);
	free(state->path);
	free(state);
}
