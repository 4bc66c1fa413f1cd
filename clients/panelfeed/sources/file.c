/* A value from a file. It is read in a job, since a 1-wire sensor takes 750 ms to answer. */
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "panelfeed/job.h"
#include "panelfeed/source.h"

struct file {
	struct job job;
	struct source *source;
	char *pattern;
	struct buf bytes;
	int cause; /* an errno value, or 0 */
};

static struct file *file_of(struct job *job)
{
	return CONTAINER_OF(job, struct file, job);
}

/* If the file is too long, enough of it is read for source_deliver() to report that. */
static void read_first_match(struct job *job)
{
	struct file *file = file_of(job);
	glob_t found = { 0 };
	const char *path = glob(file->pattern, 0, NULL, &found) ? file->pattern : found.gl_pathv[0];

	file->cause = buf_read_file(&file->bytes, path, MAX_READING) || errno == EFBIG ? 0 : errno;
	globfree(&found);
}

static void on_read(struct job *job)
{
	struct file *file = file_of(job);

	if (file->cause)
		source_fail(file->source, "cannot read %s: %s", file->pattern,
			    strerror(file->cause));
	else
		source_deliver(file->source, file->bytes.data, file->bytes.length, false);
	buf_free(&file->bytes);
}

static void free_file(struct job *job)
{
	struct file *file = file_of(job);

	buf_free(&file->bytes);
	free(file->pattern);
	free(file);
}

static void start(struct source *source)
{
	struct file *file = source->state = xzalloc(sizeof *file);

	file->job = (struct job){ .run = read_first_match, .done = on_read, .free = free_file };
	file->source = source;
	file->pattern = xstrdup(source->settings->subject);
}

const struct source_driver file_driver = { start, source_run_job, .stop = source_free_job };
