/*
 * A connection that carries lines, with bounded memory and a fair share of the loop.
 *
 * Replies are gathered in conn_output() and written when the connection's turn ends. While too
 * much is unread no more lines are handed over; a peer that reads nothing for two seconds loses
 * its replies instead, and its lines run again.
 *
 * A connection is only ever freed from the loop, just after `close`: never inside a call below.
 */
#pragma once

#include "net/net.h"
#include "util/buf.h"
#include "util/error.h"

struct conn;

struct line_protocol {
	size_t max_line;
	bool cr_and_nul_end_lines; /* else only LF does, and a CR before it is dropped */
	bool has_login;            /* with a token set, a TCP peer is a guest until conn_trust() */
	bool may_never_read;       /* its first replies are delayed; see outbox.h */

	/* Returns the session that the other calls are given; never NULL. */
	void *(*open)(struct conn *conn, void *arg);
	/* The line is NUL-terminated, without its ending, and may be changed in place. */
	void (*line)(void *session, char *line, size_t length);
	/* Once for each line that is too long; it is skipped. */
	void (*overlong)(void *session);
	/* Everything written has gone out, or been dropped. May be NULL. */
	void (*drained)(void *session);
	void (*close)(void *session);
	/* Words the last line for a peer that is turned away. */
	void (*refuse)(struct buf *out, const struct error *why);
};

/* Takes over an accepted, non-blocking socket, and turns the peer away if the rules say so. */
void conn_start(struct net *net, int fd, const struct address *from,
		const struct line_protocol *protocol, void *arg);

/* Append whole lines. Outside `line` and `drained`, call conn_flush() afterwards. */
struct buf *conn_output(struct conn *conn);

/* Writes what has been gathered now, as far as the peer takes it. */
void conn_flush(struct conn *conn);

/* The peer has yet to take earlier output, so anything that can be skipped should be. */
bool conn_is_behind(const struct conn *conn);

/* No more lines are handed over, nor is the end of input acted on, until conn_resume(). */
void conn_pause(struct conn *conn);
void conn_resume(struct conn *conn);

/* The peer has shown that it reads replies, so none are delayed. */
void conn_expect_reader(struct conn *conn);

/* Stays open after the end of input, for as long as the peer takes output. */
void conn_outlive_input(struct conn *conn);

/* Hands over no more lines, sends what is left, and then closes. */
void conn_finish(struct conn *conn);

bool conn_is_guest(const struct conn *conn);

/* Makes a guest a client. Fails if there is no room for another. */
bool conn_trust(struct conn *conn, struct error *error);
