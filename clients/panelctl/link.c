#include "link.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t link_deadline(const struct link *link)
{
	return now_ms() + link->target->timeout_ms;
}

/* Returns the socket, or -1 with errno set. Only a send timeout also covers a full Unix backlog. */
static int connect_within(const struct sockaddr *address, socklen_t size, int milliseconds)
{
	struct timeval limit = { milliseconds / 1000, milliseconds % 1000 * 1000 + 1 };
	int fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -1;
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
	if (connect(fd, address, size) == 0)
		return fd;
	int cause = errno == EINPROGRESS || errno == EAGAIN ? ETIMEDOUT : errno;

	close(fd);
	errno = cause;
	return -1;
}

static bool fail_to_connect(const struct target *target, int cause, struct problem *problem)
{
	bool local = !*target->host, denied = local && cause == EACCES;
	const char *fix =
		denied  ? "join the socket's group, usually paneld, and log in again"
		: local ? "start paneld, or name it with --host or $PANELD"
			: "check that paneld is running and listens there (listen.tcp), or "
			  "name it with --host or $PANELD";
	enum status status = cause == ETIMEDOUT ? STATUS_TIMEOUT : STATUS_UNREACHABLE;

	return give_up(problem, denied ? STATUS_DENIED : status, "cannot connect to %s: %s; %s",
		       target->name, strerror(cause), fix);
}

static bool connect_unix(struct link *link, struct problem *problem)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	memcpy(address.sun_path, link->target->name, sizeof address.sun_path - 1);
	link->fd = connect_within((struct sockaddr *)&address, sizeof address,
				  link->target->timeout_ms);
	return link->fd >= 0 || fail_to_connect(link->target, errno, problem);
}

static bool connect_tcp(struct link *link, struct problem *problem)
{
	const struct target *target = link->target;
	struct addrinfo hints = { .ai_socktype = SOCK_STREAM }, *found;
	int result = getaddrinfo(target->host, target->port, &hints, &found);
	int count = 0, cause = 0, on = 1;

	if (result)
		return give_up(problem, STATUS_UNREACHABLE,
			       "cannot find the host %s: %s; check --host and $PANELD",
			       target->host, gai_strerror(result));
	for (struct addrinfo *at = found; at; at = at->ai_next)
		count++;
	/* Each address gets its share of the time, so that a dead one does not hide the next. */
	for (struct addrinfo *at = found; at && link->fd < 0; at = at->ai_next) {
		link->fd = connect_within(at->ai_addr, at->ai_addrlen, target->timeout_ms / count);
		if (cause != ECONNREFUSED)
			cause = errno;
	}
	freeaddrinfo(found);
	if (link->fd < 0)
		return fail_to_connect(target, cause, problem);
	setsockopt(link->fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
	return true;
}

bool link_open(struct link *link, const struct target *target, struct problem *problem)
{
	struct reply reply;

	link->target = target;
	link->fd = -1;
	link->out_length = link->in_start = link->in_end = 0;
	if (!*target->host)
		return connect_unix(link, problem);
	if (!connect_tcp(link, problem))
		return false;
	if (!*target->token)
		return true;
	link_send(link, "auth ", target->token);
	if (link_expect(link, link_deadline(link), &reply, problem))
		return true;
	link_close(link);
	return false;
}

void link_close(struct link *link)
{
	close(link->fd);
	link->fd = -1;
}

bool link_has_room(const struct link *link)
{
	return sizeof link->out - link->out_length > 2 * MAX_LINE;
}

void link_send(struct link *link, const char *first, const char *second)
{
	char *line = link->out + link->out_length;

	snprintf(line, 2 * MAX_LINE, "%s%s", first, second);
	for (char *at = line; (at = strpbrk(at, "\r\n"));)
		*at = ' ';
	link->out_length += strlen(line);
	link->out[link->out_length++] = '\n';
}

/* A failure is left for receive() to find, since the daemon may have said why. */
static void transmit(struct link *link)
{
	ssize_t size = send(link->fd, link->out, link->out_length, MSG_DONTWAIT | MSG_NOSIGNAL);

	if (size < 0)
		size = errno == EAGAIN || errno == EINTR ? 0 : (ssize_t)link->out_length;
	link->out_length -= (size_t)size;
	memmove(link->out, link->out + size, link->out_length);
}

static bool receive(struct link *link, struct problem *problem)
{
	link->in_end -= link->in_start;
	memmove(link->in, link->in + link->in_start, link->in_end);
	link->in_start = 0;

	ssize_t size = recv(link->fd, link->in + link->in_end, sizeof link->in - link->in_end,
			    MSG_DONTWAIT);

	if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
		return give_up(problem, STATUS_UNREACHABLE,
			       "%s closed the connection; paneld may have stopped, so see its log",
			       link->target->name);
	link->in_end += (size_t)MAX(size, 0);
	return true;
}

enum wake link_wait(struct link *link, int other_fd, int64_t deadline, struct problem *problem)
{
	struct pollfd fds[] = {
		{ .fd = link->fd, .events = link->out_length ? POLLIN | POLLOUT : POLLIN },
		{ .fd = other_fd, .events = POLLIN },
	};
	int64_t left = deadline - now_ms();

	if (poll(fds, LENGTH(fds), deadline < 0 ? -1 : (int)MAX(left, 0)) == 0)
		return WAKE_TIMEOUT;
	if (fds[0].revents & POLLOUT)
		transmit(link);
	if ((fds[0].revents & ~POLLOUT) && !receive(link, problem))
		return WAKE_FAILED;
	return fds[1].revents ? WAKE_OTHER : WAKE_LINK;
}

static struct reply classify(const char *line)
{
	size_t word = strspn(line, "abcdefghijklmnopqrstuvwxyz");

	if (strcmp(line, "OK") == 0)
		return (struct reply){ REPLY_OK, line, STATUS_OK };
	if (word && (!line[word] || line[word] == ' '))
		return (struct reply){ REPLY_DATA, line, STATUS_OK };
	if (strncmp(line, "ERR ", 4) != 0)
		return (struct reply){ REPLY_FOREIGN, line, STATUS_UNREACHABLE };
	const char *code = line + 4, *space = strchr(code, ' ');
	enum status status = strncmp(code, "auth ", 5) == 0      ? STATUS_DENIED
			     : strncmp(code, "offline ", 8) == 0 ? STATUS_OFFLINE
								 : STATUS_REFUSED;

	return (struct reply){ REPLY_ERROR, space ? space + 1 : code, status };
}

struct reply link_take(struct link *link)
{
	char *line = link->in + link->in_start;
	size_t size = link->in_end - link->in_start;
	char *end = memchr(line, '\n', size);

	if (!end && size == sizeof link->in)
		return (struct reply){ REPLY_FOREIGN, "an endless line", STATUS_UNREACHABLE };
	if (!end)
		return (struct reply){ REPLY_NONE, "", STATUS_OK };
	*end = '\0';
	link->in_start += (size_t)(end - line) + 1;
	return classify(line);
}

bool link_expect(struct link *link, int64_t deadline, struct reply *reply, struct problem *problem)
{
	while ((*reply = link_take(link)).kind == REPLY_NONE) {
		enum wake wake = link_wait(link, -1, deadline, problem);

		if (wake == WAKE_FAILED)
			return false;
		if (wake == WAKE_TIMEOUT)
			break;
	}
	if (reply->kind == REPLY_DATA || reply->kind == REPLY_OK)
		return true;
	link_explain(link, *reply, problem);
	return false;
}

/* Enough to recognise a line by, less the CR of a CRLF. */
static int quoted_length(const char *line)
{
	size_t length = strlen(line);

	return (int)MIN(length - (length && line[length - 1] == '\r'), 60u);
}

void link_explain(const struct link *link, struct reply reply, struct problem *problem)
{
	const struct target *target = link->target;

	if (reply.kind == REPLY_NONE)
		problem_set(problem, STATUS_TIMEOUT,
			    "no answer from %s within %g s; check that paneld is running there, or "
			    "raise --timeout",
			    target->name, target->timeout_ms / 1000.0);
	else if (reply.kind != REPLY_ERROR)
		problem_set(problem, STATUS_UNREACHABLE,
			    "%s does not speak paneld's line protocol (it sent \"%.*s\"); use the "
			    "address of listen.tcp or listen.unix",
			    target->name, quoted_length(reply.text), reply.text);
	else if (reply.status == STATUS_DENIED && strstr(reply.text, "auth TOKEN"))
		problem_set(
			problem, STATUS_DENIED,
			"%s asks for a token; give it with --token-file FILE or in $PANELD_TOKEN",
			target->name);
	else if (reply.status == STATUS_DENIED && strstr(reply.text, "token"))
		problem_set(problem, STATUS_DENIED,
			    "%s (panelctl takes the token from --token-file or $PANELD_TOKEN)",
			    reply.text);
	else
		problem_set(problem, reply.status, "%s", reply.text);
}
