/* One client's session in the line protocol, whether it comes over a socket or HTTP. */
#pragma once

#include "command/batch.h"
#include "command/dump.h"
#include "command/handlers.h"
#include "command/service.h"

enum session_state {
	SESSION_READY,   /* for the next line */
	SESSION_WAITING, /* for the display; the transport's `resume` will be called */
	SESSION_DUMPING, /* call session_continue() when there is room for more output */
	SESSION_OVER,
};

/* What the session needs from the socket or the HTTP request. Only `resume` is required. */
struct transport {
	void (*resume)(struct session *session);
	void (*expect_reader)(struct session *session);
	bool (*log_in)(struct session *session, struct error *error);
	void (*watch)(struct session *session); /* appends the first report, with its OK */
};

/* Embed one in the transport's own state. */
struct session {
	struct service *service;
	const struct transport *transport;
	struct buf *out;
	enum session_state state;
	bool guest;    /* the transport sets this if a log-in is needed */
	bool failed;   /* at least one command has failed */
	bool answered; /* the running command sends its own OK */
	bool streaming;
	enum { QUIET_OFF, QUIET_ON, QUIET_ALL } quiet; /* leaves out nothing, OK, or ERR too */
	int wrong_tokens;
	struct place stream;
	struct batch batch;
	struct dump dump;
	struct panel_hook wait;
};

void session_init(struct session *session, struct service *service,
		  const struct transport *transport, struct buf *out);
void session_free(struct session *session);

/*
 * While SESSION_READY: runs a NUL-terminated line, given without its line ending. Modifies the
 * line.
 */
void session_line(struct session *session, char *line, size_t length);

/* Call it instead of session_line() for a line that is longer than MAX_LINE. */
void session_overlong(struct session *session);

void session_continue(struct session *session);

/* Delays the answer until the display shows all changes so far. For `sync` and `repair`. */
bool session_await_drawn(struct session *session, struct error *error);

/* Counts a failed command, and answers it unless the session is quiet. */
void session_fail(struct session *session, const struct error *error);

/* Appends "ERR code message". */
void session_write_error(struct buf *out, const struct error *error);
