/*
 * An HTTP connection: its place among the clients, its time limits and its memory. libmicrohttpd
 * has its socket from the first byte until the last response.
 *
 * It is a guest, except from when a request has been allowed until that has been answered.
 */
#pragma once

#include "http/server.h"

/* The library's memory for a connection. It holds 8 KiB of headers, and cookies twice. */
enum { CONNECTION_MEMORY = 20 * 1024, WATCHER_MEMORY = 3 * 1024 };

enum http_state {
	HTTP_NEW,  /* nothing has arrived, so the library does not have it yet */
	HTTP_IDLE, /* before or between requests */
	HTTP_READING_HEAD,
	HTTP_READING_BODY,
	HTTP_WORKING, /* a task will reply */
	HTTP_REPLYING,
	HTTP_STREAMING, /* a task supplies a body without end */
	HTTP_LINGERING, /* all is sent, and input is discarded until it ends */
	HTTP_CLOSED,    /* freed as soon as the library lets go */
};

/* Embed one in whatever goes on working for a request. */
struct task {
	void (*close)(struct task *task);
	/* For a stream: fills in up to `size` bytes. After 0 it waits for connection_resume(). */
	size_t (*read)(struct task *task, char *bytes, size_t size);
};

struct connection {
	struct peer peer;
	struct connections *all;
	struct address from;
	int fd;
	bool tls, suspended, input_ended;
	enum http_state state;
	struct event *readable, *timer;
	unsigned idle_wake_ups; /* with input that the library has not passed on */
	struct server *server;
	struct MHD_Connection *handle; /* NULL unless the library has it */
	struct buf body;
	struct task *task;
	struct MHD_Response *response; /* until the library asks for it */
	unsigned status;
	size_t waiting_bytes, reserved_bytes;
	TAILQ_ENTRY(connection) link; /* while it has `waiting_bytes` */
};

/* What all connections share. The owner fills in the first part, and initialises the list. */
struct connections {
	struct net *net;
	struct server *plain, *watchers, *tls;
	/* Must reply, refuse or start a task if `complete`; else it may refuse before the body. */
	void (*route)(struct connection *connection, const char *method, const char *path,
		      bool complete);

	TAILQ_HEAD(, connection) waiting; /* for their peers; oldest first */
	size_t waiting_bytes, reserved_bytes;
};

/* Takes over an accepted socket, and turns the peer away if the rules say so. */
void connection_start(struct connections *all, int fd, const struct address *from, bool tls);

/* Starts the state's time limit. The task ends, unless the state is one that has a task. */
void connection_enter(struct connection *connection, enum http_state state);

/* Counts it as waiting for its peer, with so many bytes to send. The oldest such make way. */
void connection_count(struct connection *connection, size_t bytes);

/* Asks whether the request may keep this many bytes, in place of what it kept before. */
bool connection_reserve(struct connection *connection, size_t bytes);

/* Only from within the library's callbacks. */
void connection_suspend(struct connection *connection);
void connection_resume(struct connection *connection);

/* Refuses a request that is still arriving, which the library has no call for. */
void connection_interrupt(struct connection *connection, unsigned status, const char *reason);

/* Frees it at once, unless the library has it. */
void connection_close(struct connection *connection);

/* For `struct server_calls`. */
void connection_release(void *context);
