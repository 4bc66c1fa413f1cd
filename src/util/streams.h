/* Standard output and error for a program with an event loop, which must never wait for them. */
#pragma once

#include <sys/types.h>

/*
 * Call it before anything is opened. Puts /dev/null in the place of a closed stream, so that no
 * socket gets its number, and keeps a failed write from ending the process.
 */
void streams_prepare(void);

/* Like write(), but fails with EAGAIN if the stream is full or stopped. */
ssize_t stream_write(int fd, const void *bytes, size_t size);
