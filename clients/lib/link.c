/* The connection's states, from looking up the host to exchanging lines. */
#include "link.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

/* A Unix socket with a full backlog gives no event when there is room, so it is tried again. */
enum { BACKLOG_RETRY_MS = 10 };

static const struct reply no_reply = { REPLY_NONE, "", STATUS_OK, "" };

int64_t link_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t link_deadline(const struct link *link)
{
	return link_now() + link->target->timeout_ms;
}

bool link_has_room(const struct link *link)
{
	return link->state == LINK_READY && sizeof link->out - link->out_length > 2 * MAX_LINE;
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

/* A failed write is left for receive() to report, since the daemon may have sent the reason. */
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

const char *reply_after(const char *line, const char *prefix)
{
	return strncmp(line, prefix, strlen(prefix)) == 0 ? line + strlen(prefix) : NULL;
}

static struct reply classify(const char *line)
{
	size_t word = strspn(line, "abcdefghijklmnopqrstuvwxyz");

	if (strcmp(line, "OK") == 0)
		return (struct reply){ REPLY_OK, line, STATUS_OK, line };
	if (word && (!line[word] || line[word] == ' '))
		return (struct reply){ REPLY_DATA, line, STATUS_OK, line };
	if (strncmp(line, "ERR ", 4) != 0)
		return (struct reply){ REPLY_FOREIGN, line, STATUS_UNREACHABLE, line };
	const char *code = line + 4, *space = strchr(code, ' ');
	enum status status = strncmp(code, "auth ", 5) == 0      ? STATUS_DENIED
			     : strncmp(code, "offline ", 8) == 0 ? STATUS_OFFLINE
								 : STATUS_REFUSED;

	return (struct reply){ REPLY_ERROR, space ? space + 1 : code, status, line };
}

static struct reply next_reply(struct link *link)
{
	char *line = link->in + link->in_start;
	size_t size = link->in_end - link->in_start;
	char *end = memchr(line, '\n', size);

	if (!end && size == sizeof link->in)
		return (struct reply){ REPLY_FOREIGN, "an endless line", STATUS_UNREACHABLE, "" };
	if (!end)
		return no_reply;
	*end = '\0';
	link->in_start += (size_t)(end - line) + 1;
	return classify(line);
}

struct reply link_take(struct link *link)
{
	return link->state == LINK_READY ? next_reply(link) : no_reply;
}

/* How much of a line to quote in a message. The CR of a CRLF is left out. */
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
		problem_set(problem, STATUS_DENIED,
			    "%s asks for a token; give it with %s or in $PANELD_TOKEN",
			    target->name, target->token_setting);
	else if (reply.status == STATUS_DENIED && strstr(reply.text, "token"))
		problem_set(problem, STATUS_DENIED, "%s (the token comes from %s or $PANELD_TOKEN)",
			    reply.text, target->token_setting);
	else
		problem_set(problem, reply.status, "%s", reply.text);
}

static bool fail_to_connect(const struct target *target, int cause, struct problem *problem)
{
	bool local = !*target->host;

	if (local && cause == EACCES)
		return give_up(problem, STATUS_DENIED,
			       "cannot connect to %s: %s; join the socket's group, usually paneld, "
			       "and log in again",
			       target->name, strerror(cause));
	return give_up(problem, cause == ETIMEDOUT ? STATUS_TIMEOUT : STATUS_UNREACHABLE,
		       "cannot connect to %s: %s; %s, or name it with %s or $PANELD", target->name,
		       strerror(cause),
		       local ? "start paneld"
			     : "check that paneld is running and listens there (listen.tcp)",
		       target->address_setting);
}

static void close_descriptor(struct link *link)
{
	if (link->fd >= 0)
		close(link->fd);
	link->fd = -1;
}

/* Each address gets its share of the time, so that a dead one does not hide the next. */
static void choose_address(struct link *link, int address)
{
	close_descriptor(link);
	link->state = LINK_CONNECTING;
	link->address = address;
	link->deadline = link_now() + link->target->timeout_ms / link->lookup.count;
}

/* Returns 0 once connected, EINPROGRESS until then, or the cause of the failure. */
static int try_address(struct link *link)
{
	const struct lookup_address *address = &link->lookup.addresses[link->address];

	if (link->fd < 0)
		link->fd = socket(address->storage.ss_family,
				  SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (link->fd < 0)
		return errno;
	/* A repeated connect() reports how the first one went. */
	if (connect(link->fd, (const struct sockaddr *)&address->storage, address->size) == 0 ||
	    errno == EISCONN)
		return 0;
	if (errno == EAGAIN)
		close_descriptor(link);
	else if (errno != EINPROGRESS && errno != EALREADY)
		return errno;
	return link_now() < link->deadline ? EINPROGRESS : ETIMEDOUT;
}

static bool step_connecting(struct link *link, struct problem *problem)
{
	const struct target *target = link->target;
	int cause, on = 1;

	while ((cause = try_address(link))) {
		if (cause == EINPROGRESS)
			return true;
		if (link->cause != ECONNREFUSED)
			link->cause = cause;
		if (link->address + 1 == link->lookup.count)
			return fail_to_connect(target, link->cause, problem);
		choose_address(link, link->address + 1);
	}
	link->state = LINK_READY;
	if (!*target->host)
		return true;
	setsockopt(link->fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
	if (*target->token) {
		link_send(link, "auth ", target->token);
		link->state = LINK_LOGGING_IN;
		link->deadline = link_deadline(link);
	}
	return true;
}

static bool step_looking_up(struct link *link, struct problem *problem)
{
	const struct target *target = link->target;

	if (!lookup_finish(link->fd, &link->lookup))
		return link_now() < link->deadline ||
		       give_up(problem, STATUS_TIMEOUT,
			       "looking up the host name timed out; check the name service, or "
			       "give an IP address");
	if (link->lookup.error)
		return give_up(problem, STATUS_UNREACHABLE,
			       "cannot find the host %s: %s; check %s and $PANELD", target->host,
			       gai_strerror(link->lookup.error), target->address_setting);
	choose_address(link, 0);
	return step_connecting(link, problem);
}

static bool step_ready(struct link *link, struct problem *problem)
{
	if (link->out_length)
		transmit(link);
	return receive(link, problem);
}

static bool step_logging_in(struct link *link, struct problem *problem)
{
	if (!step_ready(link, problem))
		return false;
	struct reply reply = next_reply(link);

	if (reply.kind == REPLY_OK) {
		link->state = LINK_READY;
	} else if (reply.kind != REPLY_NONE || link_now() >= link->deadline) {
		link_explain(link, reply, problem);
		return false;
	}
	return true;
}

bool link_step(struct link *link, struct problem *problem)
{
	static bool (*const steps[])(struct link *, struct problem *) = {
		[LINK_LOOKING_UP] = step_looking_up,
		[LINK_CONNECTING] = step_connecting,
		[LINK_LOGGING_IN] = step_logging_in,
		[LINK_READY] = step_ready,
	};

	if (link->state == LINK_CLOSED)
		return give_up(problem, STATUS_UNREACHABLE, "not connected to paneld");
	if (steps[link->state](link, problem))
		return true;
	link_close(link);
	return false;
}

static void use_socket_path(struct lookup *lookup, const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	memcpy(address.sun_path, path, sizeof address.sun_path - 1);
	*lookup = (struct lookup){ .count = 1, .addresses[0].size = sizeof address };
	memcpy(&lookup->addresses[0].storage, &address, sizeof address);
}

bool link_start(struct link *link, const struct target *target, struct problem *problem)
{
	link->target = target;
	link->fd = -1;
	link->cause = 0;
	link->out_length = link->in_start = link->in_end = 0;
	if (!*target->host) {
		use_socket_path(&link->lookup, target->name);
	} else if (!lookup_numeric(&link->lookup, target->host, target->port)) {
		link->fd = lookup_start(target->host, target->port);
		if (link->fd < 0)
			return fail_to_connect(target, errno, problem);
		link->state = LINK_LOOKING_UP;
		link->deadline = link_deadline(link);
		return true;
	}
	choose_address(link, 0);
	return link_step(link, problem);
}

void link_close(struct link *link)
{
	if (link->state != LINK_CLOSED)
		close_descriptor(link);
	link->state = LINK_CLOSED;
}

short link_events(const struct link *link)
{
	if (link->state == LINK_CONNECTING)
		return POLLOUT;
	return link->out_length ? POLLIN | POLLOUT : POLLIN;
}

int link_timeout_ms(const struct link *link)
{
	if (link->state == LINK_CLOSED || link->state == LINK_READY)
		return -1;
	return link->fd < 0 ? BACKLOG_RETRY_MS : (int)MAX(link->deadline - link_now(), 0);
}
