/* Reads from a socket, and finds the ends of lines. */
#include "net/inbox.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Room enough that each read is worth its system call. */
enum { SMALLEST_BUFFER = 6144 };

static char *find_ending(const struct inbox *inbox, char *from, size_t size)
{
	if (!inbox->cr_and_nul_end_lines)
		return memchr(from, '\n', size);
	from[size] = '\0';
	char *ending = from + strcspn(from, "\r\n");

	return ending < from + size ? ending : NULL;
}

enum inbox_item inbox_take(struct inbox *inbox, char **line, size_t *length)
{
	while (inbox->start < inbox->end) {
		char *from = inbox->data + inbox->start;
		size_t size = inbox->end - inbox->start;
		char *ending = find_ending(inbox, from, size);
		bool skipped = inbox->skipping;

		/* One more than the longest line may be the CR of its CRLF. */
		if (!ending && !inbox->ended && !skipped && size <= inbox->max_line + 1)
			break;
		*line = from;
		*length = ending ? (size_t)(ending - from) : size;
		inbox->start += *length + (ending != NULL);
		inbox->skipping = !ending;
		if (skipped)
			continue;
		*length -= *length && from[*length - 1] == '\r';
		from[*length] = '\0';
		return *length > inbox->max_line ? INBOX_OVERLONG : INBOX_LINE;
	}
	inbox->partial = true;
	return INBOX_NOTHING;
}

bool inbox_is_ready(const struct inbox *inbox)
{
	return inbox->ended || (inbox->start < inbox->end && !inbox->partial);
}

bool inbox_fill(struct inbox *inbox, int fd, bool *more)
{
	size_t capacity = MAX(inbox->max_line + sizeof "\r\n", SMALLEST_BUFFER);

	if (!inbox->data)
		inbox->data = xrealloc(NULL, capacity + 1);
	memmove(inbox->data, inbox->data + inbox->start, inbox->end - inbox->start);
	inbox->end -= inbox->start;
	inbox->start = 0;
	ssize_t got = read(fd, inbox->data + inbox->end, capacity - inbox->end);

	if (got < 0 && (errno == EAGAIN || errno == EINTR))
		return false;
	inbox->ended = got <= 0;
	inbox->partial = false;
	inbox->end += (size_t)MAX(got, 0);
	*more = inbox->end == capacity;
	return true;
}

void inbox_rest(struct inbox *inbox)
{
	if (inbox->start < inbox->end)
		return;
	free(inbox->data);
	inbox->data = NULL;
	inbox->start = inbox->end = 0;
}
