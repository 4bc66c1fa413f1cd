/* Responses, with the headers that keep each from being stored, sniffed or framed. */
#pragma once

#include <microhttpd.h>

#include "util/buf.h"

#define PLAIN_TEXT "text/plain; charset=utf-8"

struct head {
	unsigned status;
	const char *type;
	const char *name, *value; /* one more header, or NULL */
};

void response_add_headers(struct MHD_Response *response, struct head head);

/* Appends a whole response of one line, for when the library cannot be asked to send one. */
void response_write(unsigned status, const char *line, struct buf *out);
