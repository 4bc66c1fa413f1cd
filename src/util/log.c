#include "util/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utf8proc.h>

static int lowest_priority = LOG_INFO;
static bool to_journal;
static unsigned line_count;

/* The variable is inherited, so it counts only if it describes our own standard error. */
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

void log_at(int priority, const char *format, ...)
{
	char message[1024];
	va_list args;

	if (priority > lowest_priority)
		return;
	va_start(args, format);
	vsnprintf(message, sizeof message, format, args);
	va_end(args);
	make_printable(message);
	line_count++;
	if (to_journal)
		fprintf(stderr, "<%d>%s\n", priority, message);
	else
		fprintf(stderr, "paneld: %s\n", message);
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
