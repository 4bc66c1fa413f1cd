/* Opens listening sockets, accepts their connections, and looks after the files of Unix ones. */
#include "net/socket.h"

#include <errno.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/log.h"

/* Few enough that a crowd of newcomers does not hold up the others. */
enum { ACCEPTS_AT_ONCE = 32 };

/* With no descriptor to take it, the socket stays readable, and the loop would spin. */
#define REST (100 * MILLISECOND)

static const char *path_of(const struct address *address)
{
	return address->any.sa_family == AF_UNIX ? address->local.sun_path : NULL;
}

/* Makes the socket's folder, and clears away a socket that a killed daemon left behind. */
static void prepare_path(const struct address *address)
{
	char folder[ADDRESS_TEXT_SIZE];
	struct stat st;

	copy_string(folder, sizeof folder, path_of(address));
	mkdir(dirname(folder), 0755);
	if (lstat(path_of(address), &st) < 0 || !S_ISSOCK(st.st_mode))
		return;
	int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (probe < 0)
		return;
	if (connect(probe, &address->any, address->size) < 0 && errno == ECONNREFUSED)
		socket_unlink(address);
	close(probe);
}

static bool bind_and_listen(int fd, const struct address *address)
{
	int on = 1;

	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
	if (address->any.sa_family == AF_INET6) /* so that 0.0.0.0 can be listed beside [::] */
		setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof on);
	mode_t mask = umask(0177); /* nobody else gets in before socket_guard() has run */
	int bound = bind(fd, &address->any, address->size);

	umask(mask);
	return bound == 0 && listen(fd, SOMAXCONN) == 0;
}

static const char *advice(const struct address *address, int cause)
{
	if (cause == EADDRINUSE)
		return path_of(address) ? "another paneld is running, or a file is in the way"
					: "is another paneld, or LCDd, running? Stop it, or pick "
					  "another port under `listen`";
	if (cause == EADDRNOTAVAIL)
		return "use an address that this machine has, or 0.0.0.0";
	if (cause == EACCES && !path_of(address))
		return "use a port from 1024 up";
	return "pick another under `listen`";
}

int socket_listen(const struct address *address, const struct access *access, struct error *error)
{
	char text[ADDRESS_TEXT_SIZE];

	if (path_of(address))
		prepare_path(address);
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0 || !bind_and_listen(fd, address)) {
		int cause = errno;

		error_set(error, ERR_TAKEN, "cannot listen on %s: %s; %s",
			  address_format(address, text), strerror(cause), advice(address, cause));
	} else if (socket_guard(address, access, error)) {
		return fd;
	} else {
		socket_unlink(address);
	}
	if (fd >= 0)
		close(fd);
	return -1;
}

bool socket_guard(const struct address *address, const struct access *access, struct error *error)
{
	const char *path = path_of(address);
	bool gives_away = access->socket_owner != (uid_t)-1 || access->socket_group != (gid_t)-1;

	if (!path ||
	    ((!gives_away || chown(path, access->socket_owner, access->socket_group) == 0) &&
	     chmod(path, access->socket_mode) == 0))
		return true;
	return fail(
		error, ERR_AUTH,
		"cannot set the owner and mode of %s: %s; only root can give a socket to another "
		"user, or to a group that it is not in",
		path, strerror(errno));
}

bool socket_is_lost(const struct address *address)
{
	return path_of(address) && access(path_of(address), F_OK) < 0 && errno == ENOENT;
}

void socket_unlink(const struct address *address)
{
	if (path_of(address))
		unlink(path_of(address));
}

bool socket_address(int fd, struct address *address)
{
	int type = 0, listening = 0;

	getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &(socklen_t){ sizeof type });
	getsockopt(fd, SOL_SOCKET, SO_ACCEPTCONN, &listening, &(socklen_t){ sizeof listening });
	*address = (struct address){ .size = sizeof address->local };
	return getsockname(fd, &address->any, &address->size) == 0 && type == SOCK_STREAM &&
	       listening;
}

static void on_event(int listener, UNUSED short what, void *arg)
{
	struct acceptor *acceptor = arg;
	bool rests = false;

	for (int i = 0, fd = 0; i < ACCEPTS_AT_ONCE && fd >= 0; i++) {
		struct address from = { .size = sizeof from.local };

		fd = accept4(listener, &from.any, &from.size, SOCK_NONBLOCK | SOCK_CLOEXEC);
		if (fd >= 0)
			acceptor->accepted(acceptor, fd, &from);
		else
			rests = errno != EAGAIN && errno != ECONNABORTED && errno != EINTR;
	}
	if (rests)
		log_seldom("cannot take new %s for now: %s", acceptor->clients, strerror(errno));
	net_watch(acceptor->arrival, !rests);
	timer_set(acceptor->retry, rests ? clock_now() + REST : NEVER);
}

void acceptor_start(struct acceptor *acceptor, struct event_base *base)
{
	acceptor->arrival =
		must(event_new(base, acceptor->fd, EV_READ | EV_PERSIST, on_event, acceptor));
	acceptor->retry = must(event_new(base, acceptor->fd, 0, on_event, acceptor));
	event_add(acceptor->arrival, NULL);
}

void acceptor_stop(struct acceptor *acceptor)
{
	if (!acceptor->arrival)
		return;
	event_free(acceptor->arrival);
	event_free(acceptor->retry);
}
