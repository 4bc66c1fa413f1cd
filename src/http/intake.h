/* Looks over evhttp's shoulder while it reads a request. All that leans on its ways is here. */
#pragma once

#include "util/base.h"

struct bufferevent;
struct evhttp;
struct evhttp_request;

/* Embed one, set the first two, and zero the rest. Either call may stop it. */
struct intake {
	/* evhttp is about to keep up to this many more bytes. */
	void (*on_growth)(struct intake *intake, size_t bytes);
	/* evhttp finds the request malformed or too large. */
	void (*on_rejection)(struct intake *intake, int status, const char *reason);
	struct bufferevent *input; /* NULL once stopped */
	struct event *answered;
	size_t colons;
};

/* Sets the limits on a request. */
void intake_configure(struct evhttp *evhttp);

void intake_start(struct intake *intake, struct bufferevent *input);

/* From here on evhttp neither reads nor writes. Harmless if it has been stopped. */
void intake_stop(struct intake *intake);

/* The connection that evhttp has built around this, or NULL if it could not. */
struct evhttp_connection *intake_connection(struct bufferevent *input);

/* Frees the headers and the body of a request that has been dealt with. */
void intake_strip(struct evhttp_request *request);

/* What is left of it after that, beyond what every connection costs. */
size_t intake_lasting_bytes(struct evhttp_request *request);
