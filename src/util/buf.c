/* Growing buffers, and reading a file into one. */
#include "util/buf.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utf8proc.h>

/* Returns room for `size` more bytes and the terminator. */
static char *reserve(struct buf *buf, size_t size)
{
	size_t needed = buf->length + size + 1;

	if (!buf->data || needed > buf->capacity) {
		buf->capacity = MAX(needed + needed / 2, 128);
		buf->data = xrealloc(buf->data, buf->capacity);
	}
	return buf->data + buf->length;
}

void buf_add(struct buf *buf, const void *bytes, size_t size)
{
	if (!size)
		return;
	memcpy(reserve(buf, size), bytes, size);
	buf->length += size;
	buf->data[buf->length] = '\0';
}

void buf_puts(struct buf *buf, const char *string)
{
	buf_add(buf, string, strlen(string));
}

void buf_vprintf(struct buf *buf, const char *format, va_list args)
{
	char *end = reserve(buf, 0);
	size_t room = buf->capacity - buf->length;
	va_list again;

	va_copy(again, args);
	int length = vsnprintf(end, room, format, args);
	size_t size = length > 0 ? (size_t)length : 0;

	if (size >= room)
		vsnprintf(reserve(buf, size), size + 1, format, again);
	va_end(again);
	buf->length += size;
}

void buf_printf(struct buf *buf, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	buf_vprintf(buf, format, args);
	va_end(args);
}

void buf_add_utf8(struct buf *buf, uint32_t code_point)
{
	uint8_t bytes[4];

	buf_add(buf, bytes, (size_t)utf8proc_encode_char((int32_t)code_point, bytes));
}

const char *buf_string(const struct buf *buf)
{
	return buf->data ? buf->data : "";
}

void buf_truncate(struct buf *buf, size_t length)
{
	if (length < buf->length) {
		buf->length = length;
		buf->data[length] = '\0';
	}
}

void buf_drop_front(struct buf *buf, size_t size)
{
	if (size < buf->length)
		memmove(buf->data, buf->data + size, buf->length - size);
	buf_truncate(buf, buf->length - MIN(size, buf->length));
}

void buf_free(struct buf *buf)
{
	free(buf->data);
	*buf = (struct buf){ 0 };
}

bool buf_read_file(struct buf *buf, const char *path, size_t limit)
{
	char chunk[4096];
	ssize_t got = 0;
	size_t total = 0;
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return false;
	while (total <= limit && (got = read(fd, chunk, sizeof chunk)) > 0) {
		buf_add(buf, chunk, (size_t)got);
		total += (size_t)got;
	}
	int cause = got < 0 ? errno : EFBIG;

	close(fd);
	errno = cause;
	return got == 0;
}
