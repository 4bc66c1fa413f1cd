/* Host name lookup. getaddrinfo() can block for a long time, so a thread calls it. */
#include "lookup.h"

#include <errno.h>
#include <netdb.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The thread and its caller share only a socket pair: one question, then one `struct lookup`. */
struct question {
	char host[256], port[8];
};

static void resolve(struct lookup *result, const char *host, const char *port, int flags)
{
	struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = flags }, *found;

	*result = (struct lookup){ .error = getaddrinfo(host, port, &hints, &found) };
	if (result->error)
		return;
	for (struct addrinfo *at = found; at && result->count < (int)LENGTH(result->addresses);
	     at = at->ai_next) {
		struct lookup_address *address = &result->addresses[result->count++];

		address->size = at->ai_addrlen;
		memcpy(&address->storage, at->ai_addr, at->ai_addrlen);
	}
	freeaddrinfo(found);
}

bool lookup_numeric(struct lookup *result, const char *host, const char *port)
{
	resolve(result, host, port, AI_NUMERICHOST);
	return !result->error;
}

static void *answer(void *descriptor)
{
	int fd = (int)(intptr_t)descriptor;
	struct question question;
	struct lookup result;

	if (recv(fd, &question, sizeof question, 0) == sizeof question) {
		resolve(&result, question.host, question.port, 0);
		send(fd, &result, sizeof result, MSG_NOSIGNAL);
	}
	close(fd);
	return NULL;
}

/* Returns 0 or an error number. The thread blocks every signal, which leaves them to the caller. */
static int start_thread(int fd)
{
	sigset_t all, saved;
	pthread_t thread;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &saved);
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	int error = pthread_create(&thread, NULL, answer, (void *)(intptr_t)fd);

	pthread_sigmask(SIG_SETMASK, &saved, NULL);
	return error ? error : pthread_detach(thread);
}

int lookup_start(const char *host, const char *port)
{
	struct question question = { 0 };
	int ends[2];

	snprintf(question.host, sizeof question.host, "%s", host);
	snprintf(question.port, sizeof question.port, "%s", port);
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
		return -1;
	int error = send(ends[0], &question, sizeof question, MSG_NOSIGNAL) < 0
			    ? errno
			    : start_thread(ends[1]);

	if (!error)
		return ends[0];
	close(ends[0]);
	close(ends[1]);
	errno = error;
	return -1;
}

bool lookup_finish(int fd, struct lookup *result)
{
	ssize_t size = recv(fd, result, sizeof *result, MSG_DONTWAIT);

	if (size < 0 && (errno == EAGAIN || errno == EINTR))
		return false;
	if (size != sizeof *result)
		*result = (struct lookup){ .error = EAI_FAIL };
	return true;
}
