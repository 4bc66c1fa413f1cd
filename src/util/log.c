/* Writes log lines, and drops those that standard error cannot take at once. */
#include "util/log.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utf8proc.h>

#include "util/streams.h"

enum { MESSAGE_SIZE = 1024 };

const char *log_program = "paneld";

static int lowest_priority = LOG_INFO;
static bool to_journal;
static unsigned line_count;
static uint64_t dropped_count, dropped_reported;

/* JOURNAL_STREAM is inherited, so it counts only if it describes our own standard error. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat st;
	char ours[48];

	if (!stream || fstat(STDERR_FILENO, &st) < 0)
		return false;
	snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)st.st_dev, (uintmax_t)st.st_ino);
	return strcmp(stream, ours) == 0;
}

void log_init(bool verbose)
{
	lowest_priority = verbose ? LOG_DEBUG : LOG_INFO;
	to_journal = stderr_is_journal();
}

void log_mute(void)
{
	lowest_priority = -1;
}

static bool write_line(int priority, const char *message)
{
	static bool mid_line; /* a terminal took only part of the last one */
	char line[MESSAGE_SIZE + 64];
	int length = to_journal
			     ? snprintf(line, sizeof line, "\n<%d>%s\n", priority, message)
			     : snprintf(line, sizeof line, "\n%.32s: %s\n", log_program, message);
	size_t size = (size_t)length - !mid_line;
	ssize_t sent = stream_write(STDERR_FILENO, line + !mid_line, size);

	if (sent > 0) {
		line_count++;
		mid_line = (size_t)sent < size;
	}
	return sent == (ssize_t)size;
}

static void report_dropped(void)
{
	char message[80];

	snprintf(message, sizeof message, "log lines lost while standard error was full: %" PRIu64,
		 dropped_count - dropped_reported);
	if (write_line(LOG_WARNING, message))
		dropped_reported = dropped_count;
}

void log_at(int priority, const char *format, ...)
{
	char message[MESSAGE_SIZE];
	va_list args;

	if (priority > lowest_priority)
		return;
	va_start(args, format);
	vsnprintf(message, sizeof message, format, args);
	va_end(args);
	make_printable(message);
	if (dropped_reported < dropped_count)
		report_dropped();
	dropped_count += !write_line(priority, message);
}

uint64_t log_dropped_count(void)
{
	return dropped_count;
}

unsigned log_line_count(void)
{
	return line_count;
}

void make_printable(char *string)
{
	for (char *at = string; *at;) {
		int32_t ch;
		utf8proc_ssize_t size =
			utf8proc_iterate((uint8_t *)at, (utf8proc_ssize_t)strnlen(at, 4), &ch);
		bool separator = ch == 0x2028 || ch == 0x2029;

		if (size < 1 || ch < 0x20 || (ch >= 0x7f && ch < 0xa0) || separator)
			*at++ = '?';
		else
			at += size;
	}
}
