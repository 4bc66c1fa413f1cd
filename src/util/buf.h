/* A growing run of bytes. All zeros is an empty one; once written to, it is NUL-terminated. */
#pragma once

#include <stdarg.h>

#include "util/base.h"

struct buf {
	char *data;
	size_t length, capacity;
};

void buf_add(struct buf *buf, const void *bytes, size_t size);
void buf_puts(struct buf *buf, const char *string);
void buf_printf(struct buf *buf, const char *format, ...) PRINTF(2);
void buf_vprintf(struct buf *buf, const char *format, va_list args);
void buf_add_utf8(struct buf *buf, uint32_t code_point);

/* The content as a string, borrowed until the next change. Never NULL. */
const char *buf_string(const struct buf *buf);

void buf_truncate(struct buf *buf, size_t length);
void buf_drop_front(struct buf *buf, size_t size);

/* Gives the memory back and leaves an empty buffer. */
void buf_free(struct buf *buf);

/* Appends a whole file. False with errno set; EFBIG if it is longer than `limit`. */
bool buf_read_file(struct buf *buf, const char *path, size_t limit);
