/* The status line and the headers of an answer. */
#pragma once

#include "util/buf.h"

#define PLAIN_TEXT "text/plain; charset=utf-8"

/* For a body that ends when the connection does. */
#define ENDLESS SIZE_MAX

struct head {
	int status;
	const char *type;
	const char *headers; /* further ones, each ended by CRLF; may be NULL */
};

/* Adds what every answer has: it is not stored, sniffed or framed, and it ends the connection. */
void head_write(struct head head, size_t body_length, struct buf *out);
