/* The headers that every response has. */
#include "http/response.h"

#include <string.h>

static const struct {
	const char *name, *value;
} headers[] = {
	{ "Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'" },
	{ "Cache-Control", "no-store" },
	{ "X-Content-Type-Options", "nosniff" },
	{ "X-Frame-Options", "DENY" },
};

void response_add_headers(struct MHD_Response *response, struct head head)
{
	MHD_add_response_header(response, "Content-Type", head.type);
	if (head.name)
		MHD_add_response_header(response, head.name, head.value);
	for (size_t i = 0; i < LENGTH(headers); i++)
		if (!MHD_get_response_header(response, headers[i].name))
			MHD_add_response_header(response, headers[i].name, headers[i].value);
}

void response_write(unsigned status, const char *line, struct buf *out)
{
	buf_printf(out, "HTTP/1.1 %u %s\r\nConnection: close\r\nContent-Type: " PLAIN_TEXT "\r\n",
		   status, MHD_get_reason_phrase_for(status));
	for (size_t i = 0; i < LENGTH(headers); i++)
		buf_printf(out, "%s: %s\r\n", headers[i].name, headers[i].value);
	buf_printf(out, "Content-Length: %zu\r\n\r\n%s\n", strlen(line) + 1, line);
}
