/* The library keeps its sockets in an epoll set, and the event loop watches that one descriptor. */
#include "http/server.h"

#include <stdlib.h>

/*
 * Without this flag, version 1.0 would put off MHD_add_connection() until its next run. Older ones
 * ignore it, so a program that was built against them survives an upgrade of the library.
 */
#if MHD_VERSION < 0x00097707
#define MHD_USE_NO_THREAD_SAFETY (1U << 19)
#endif

/* Few enough that their requests are read before newer ones can crowd them out. */
enum { ARRIVALS_AT_ONCE = 16 };

struct server {
	struct MHD_Daemon *daemon;
	const struct server_calls *calls;
	struct event *ready, *timer;
	struct MHD_Connection *newest;
	void **newest_context;
	int arrivals; /* since the last run */
	bool retired;
	LIST_ENTRY(server) link;
};

static void destroy(struct server *server)
{
	event_free(server->ready);
	MHD_stop_daemon(server->daemon);
	event_free(server->timer);
	LIST_REMOVE(server, link);
	free(server);
}

static void run(UNUSED int fd, UNUSED short what, void *arg)
{
	struct server *server = arg;
	struct MHD_Daemon *daemon = server->daemon;
	MHD_UNSIGNED_LONG_LONG millis;

	server->arrivals = 0;
	event_del(server->timer);
	MHD_run(daemon);
	if (MHD_get_timeout(daemon, &millis) == MHD_YES) /* it has no timeouts, only work left */
		server_wake(server);
	else if (server->retired &&
		 !MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_CURRENT_CONNECTIONS)->num_connections)
		destroy(server);
}

static void on_connection(void *arg, struct MHD_Connection *handle, void **context,
			  enum MHD_ConnectionNotificationCode code)
{
	struct server *server = arg;

	if (code == MHD_CONNECTION_NOTIFY_STARTED) {
		server->newest = handle;
		server->newest_context = context;
	} else if (*context) {
		server->calls->release(*context);
	}
}

struct server *server_new(struct server_list *list, struct event_base *base,
			  const struct server_calls *calls, size_t memory,
			  const struct tls_identity *tls)
{
	struct server *server = xzalloc(sizeof *server);
	struct MHD_OptionItem tls_options[] = {
		{ tls ? MHD_OPTION_HTTPS_PRIORITIES : MHD_OPTION_END, 0,
		  "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1" },
		{ MHD_OPTION_HTTPS_MEM_CERT, 0, tls ? tls->certificate.data : NULL },
		{ MHD_OPTION_HTTPS_MEM_KEY, 0, tls ? tls->key.data : NULL },
		{ MHD_OPTION_END, 0, NULL },
	};

	server->calls = calls;
	/* clang-format off */
	server->daemon = MHD_start_daemon(
		MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME |
		MHD_USE_NO_THREAD_SAFETY | (tls ? MHD_USE_TLS : 0), 0, NULL, NULL,
		calls->handle, NULL,
		MHD_OPTION_URI_LOG_CALLBACK, calls->start, NULL,
		MHD_OPTION_NOTIFY_COMPLETED, calls->complete, NULL,
		MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
		MHD_OPTION_CONNECTION_LIMIT, 2u * (MAX_CLIENTS + MAX_GUESTS), /* net/ comes first */
		MHD_OPTION_CONNECTION_MEMORY_LIMIT, memory,
		MHD_OPTION_ARRAY, tls_options,
		MHD_OPTION_END);
	/* clang-format on */
	if (!server->daemon) {
		free(server);
		return NULL;
	}
	int fd = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;

	server->ready = must(event_new(base, fd, EV_READ | EV_PERSIST, run, server));
	server->timer = must(evtimer_new(base, run, server));
	event_add(server->ready, NULL);
	LIST_INSERT_HEAD(list, server, link);
	return server;
}

void server_wake(struct server *server)
{
	if (!evtimer_pending(server->timer, NULL))
		timer_set(server->timer, 0);
}

bool server_is_busy(const struct server *server)
{
	return server->arrivals >= ARRIVALS_AT_ONCE;
}

struct MHD_Connection *server_add(struct server *server, int fd, const struct address *from,
				  void *context)
{
	server->arrivals++;
	server_wake(server);
	if (MHD_add_connection(server->daemon, fd, (const struct sockaddr *)&from->storage,
			       from->size) != MHD_YES)
		return NULL;
	*server->newest_context = context;
	return server->newest;
}

void server_retire(struct server *server)
{
	if (!server)
		return;
	server->retired = true;
	server_wake(server);
}

void server_free_all(struct server_list *list)
{
	for (struct server *server = LIST_FIRST(list), *next; server; server = next) {
		next = LIST_NEXT(server, link);
		destroy(server);
	}
}
