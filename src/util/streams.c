/* Makes the standard streams safe to write to, whatever the process was started with. */
#include "util/streams.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

/* Setting O_NONBLOCK on the inherited descriptor would also change it for the user's shell. */
static void reopen_non_blocking(int fd)
{
	char path[32];

	snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
	int own = open(path, O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);

	if (own < 0)
		return;
	dup2(own, fd);
	close(own);
}

void streams_prepare(void)
{
	struct stat status;

	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		if (fstat(fd, &status) < 0)
			open("/dev/null", O_RDWR); /* takes the lowest free number, which is this */
		else if (fd != STDIN_FILENO && (S_ISFIFO(status.st_mode) || isatty(fd)))
			reopen_non_blocking(fd);
	}
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

ssize_t stream_write(int fd, const void *bytes, size_t size)
{
	ssize_t sent = send(fd, bytes, size, MSG_DONTWAIT | MSG_NOSIGNAL);

	if (sent >= 0 || errno != ENOTSOCK)
		return sent;
	/* For a stream that could not be reopened, such as another user's pipe. */
	if (poll(&(struct pollfd){ fd, POLLOUT, 0 }, 1, 0) == 0) {
		errno = EAGAIN;
		return -1;
	}
	return write(fd, bytes, size);
}
