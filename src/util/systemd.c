/* Uses libsystemd, or in a build without it follows sd_notify(3) and sd_listen_fds(3) by itself. */
#include "util/systemd.h"

#include <stdlib.h>

#include "util/buf.h"

#ifndef WITHOUT_LIBSYSTEMD

#include <systemd/sd-daemon.h>

static void send_message(const struct buf *message)
{
	sd_notify(false, buf_string(message));
}

static uint64_t watchdog_micros(void)
{
	uint64_t micros;

	return sd_watchdog_enabled(false, &micros) > 0 ? micros : 0;
}

int systemd_sockets(char ***names)
{
	*names = NULL;
	return MAX(sd_listen_fds_with_names(true, names), 0);
}

#else

#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { MOST_SOCKETS = 1024 };

static uint64_t number_in(const char *variable)
{
	const char *text = getenv(variable);

	return text ? strtoull(text, NULL, 10) : 0;
}

static void send_message(const struct buf *message)
{
	const char *path = getenv("NOTIFY_SOCKET");
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	if (!path || (*path != '/' && *path != '@') || strlen(path) >= sizeof address.sun_path)
		return;
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return;
	copy_string(address.sun_path, sizeof address.sun_path, path);
	if (*path == '@') /* an abstract socket */
		address.sun_path[0] = '\0';
	sendto(fd, buf_string(message), message->length, MSG_NOSIGNAL, (struct sockaddr *)&address,
	       (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path)));
	close(fd);
}

static uint64_t watchdog_micros(void)
{
	bool is_ours = !getenv("WATCHDOG_PID") || number_in("WATCHDOG_PID") == (uint64_t)getpid();

	return is_ours ? number_in("WATCHDOG_USEC") : 0;
}

int systemd_sockets(char ***names)
{
	bool are_ours = number_in("LISTEN_PID") == (uint64_t)getpid();
	int count = are_ours ? (int)MIN(number_in("LISTEN_FDS"), (uint64_t)MOST_SOCKETS) : 0;
	const char *given = getenv("LISTEN_FDNAMES");
	char *list = xstrdup(given ? given : ""), *rest = given ? list : NULL;

	*names = count ? xzalloc((size_t)count * sizeof **names) : NULL;
	for (int i = 0; i < count; i++)
		(*names)[i] = xstrdup(rest ? strsep(&rest, ":") : "unknown");
	free(list);
	return count;
}

#endif

void systemd_notify(const char *format, ...)
{
	struct buf message = { 0 };
	va_list args;

	va_start(args, format);
	buf_vprintf(&message, format, args);
	va_end(args);
	send_message(&message);
	buf_free(&message);
}

nanos systemd_watchdog_period(void)
{
	return (nanos)MIN(watchdog_micros(), (uint64_t)(DAY / MICROSECOND)) * MICROSECOND / 2;
}
