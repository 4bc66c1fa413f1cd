#include "http/head.h"

#include <event2/util.h>
#include <string.h>

static const char *phrase_of(int status)
{
	static const struct {
		int status;
		const char *phrase;
	} phrases[] = {
		{ 200, "OK" },
		{ 400, "Bad Request" },
		{ 401, "Unauthorized" },
		{ 403, "Forbidden" },
		{ 404, "Not Found" },
		{ 405, "Method Not Allowed" },
		{ 408, "Request Timeout" },
		{ 413, "Content Too Large" },
		{ 417, "Expectation Failed" },
		{ 503, "Service Unavailable" },
	};

	for (size_t i = 0; i < LENGTH(phrases); i++)
		if (phrases[i].status == status)
			return phrases[i].phrase;
	return "";
}

void head_write(struct head head, size_t body_length, struct buf *out)
{
	const char *headers = head.headers ? head.headers : "";
	char date[64];

	evutil_date_rfc1123(date, sizeof date, NULL);
	buf_printf(out, "HTTP/1.1 %d %s\r\nDate: %s\r\nContent-Type: %s\r\n%s", head.status,
		   phrase_of(head.status), date, head.type, headers);
	if (body_length != ENDLESS)
		buf_printf(out, "Content-Length: %zu\r\n", body_length);
	if (!strstr(headers, "Content-Security-Policy:"))
		buf_puts(out,
			 "Content-Security-Policy: default-src 'none'; frame-ancestors 'none'\r\n");
	buf_puts(out, "Cache-Control: no-store\r\n"
		      "X-Content-Type-Options: nosniff\r\n"
		      "X-Frame-Options: DENY\r\n"
		      "Connection: close\r\n\r\n");
}
