/* Checks a request's headers: its size and framing, its Host and Origin, and its token. */
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "http/routes.h"
#include "util/log.h"

/* A longer value is cut, and is still too long to pass any of the checks. */
enum { VALUE_SIZE = 512, LONGEST_HOST = 255 };

/* The header's value without blanks after it, in `copy`; or NULL if there is none. */
static char *header(struct connection *connection, const char *name, char copy[VALUE_SIZE])
{
	const char *value = MHD_lookup_connection_value(connection->handle, MHD_HEADER_KIND, name);
	size_t length = value ? strlen(value) : 0;

	while (length && strchr(" \t", value[length - 1]))
		length--;
	copy_string(copy, MIN(length + 1, VALUE_SIZE), value ? value : "");
	return value ? copy : NULL;
}

/* The headers that say where a request goes and where it ends, on which a proxy must agree. */
struct framing {
	int hosts;
	const char *length, *problem;
	bool chunked;
};

static enum MHD_Result note_header(void *arg, UNUSED enum MHD_ValueKind kind, const char *name,
				   const char *value)
{
	struct framing *framing = arg;

	if (!*name || strpbrk(name, " \t"))
		framing->problem = "a header's name is empty or has a blank";
	if (strcasecmp(name, "Host") == 0 && ++framing->hosts > 1)
		framing->problem = "it has two Host headers";
	if (strcasecmp(name, "Content-Length") == 0) {
		if (framing->length && strcmp(framing->length, value) != 0)
			framing->problem = "it has two different Content-Length headers";
		framing->length = value;
	}
	if (strcasecmp(name, "Transfer-Encoding") == 0) {
		if (framing->chunked || strcasecmp(value, "chunked") != 0)
			framing->problem = "the only Transfer-Encoding that is taken is chunked";
		framing->chunked = true;
	}
	if (framing->chunked && framing->length)
		framing->problem = "it has both Content-Length and Transfer-Encoding";
	return MHD_YES;
}

bool guard_framing(struct connection *connection, const char *version)
{
	struct framing framing = { 0 };
	char expect[VALUE_SIZE];

	MHD_get_connection_values(connection->handle, MHD_HEADER_KIND, note_header, &framing);
	if (!framing.hosts && strcmp(version, MHD_HTTP_VERSION_1_0) != 0)
		framing.problem = "HTTP/1.1 needs a Host header";
	unsigned long long length = framing.length ? strtoull(framing.length, NULL, 10) : 0;

	if (connection->head_size > MAX_HEAD)
		return connection_refuse(connection, 431, "the headers are over 8 KiB");
	if (framing.problem)
		return connection_refuse(connection, 400,
					 "this is not a well-formed HTTP request: %s",
					 framing.problem);
	if (length > MAX_BODY)
		return connection_refuse(connection, 413, BODY_TOO_LARGE);
	if (header(connection, "Expect", expect) && strcasecmp(expect, "100-continue") != 0)
		return connection_refuse(connection, 417,
					 "the only Expect that can be met is 100-continue");
	return length || framing.chunked;
}

/* What follows the prefix, in any letter case; NULL if the text is, or starts otherwise. */
static const char *after(const char *text, const char *prefix)
{
	return text && strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix)
								      : NULL;
}

static bool is_ip_address(const char *name)
{
	char inner[INET6_ADDRSTRLEN];
	struct in6_addr address;

	if (name[0] != '[' || name[strlen(name) - 1] != ']')
		return inet_pton(AF_INET, name, &address) == 1;
	copy_string(inner, sizeof inner, name + 1);
	inner[strcspn(inner, "%]")] = '\0';
	return inet_pton(AF_INET6, inner, &address) == 1;
}

/* Whether the name is these two joined, perhaps with a final dot. */
static bool is_named(const char *name, const char *start, const char *end)
{
	const char *rest = after(after(name, start), end);

	return *start && rest && (!*rest || strcmp(rest, ".") == 0);
}

static bool is_known(const struct access *access, const char *host)
{
	char name[VALUE_SIZE], own[VALUE_SIZE] = "";

	copy_string(name, sizeof name, host);
	char *colon = strrchr(name, ':');

	if (colon && !colon[1 + strspn(colon + 1, "0123456789")])
		*colon = '\0'; /* any port will do, since a tunnel may lead here from another */
	for (int i = 0; i < access->host_count; i++)
		if (is_named(name, access->hosts[i], ""))
			return true;
	gethostname(own, sizeof own - 1);
	if (is_ip_address(name) || is_named(name, "localhost", "") || is_named(name, own, ""))
		return true;
	own[strcspn(own, ".")] = '\0';
	return is_named(name, own, "") || is_named(name, own, ".local");
}

/* A proxy in front may have added TLS. */
static bool is_own_origin(const char *origin, const char *host)
{
	const char *site = after(origin, after(origin, "https") ? "https://" : "http://");

	return site && host && strcasecmp(site, host) == 0;
}

/*
 * A page elsewhere can make a browser send a request here, which then has a foreign Origin. Or it
 * can point its own name at this address, and then that name is the Host; browsers always send one.
 */
bool guard_site(struct connection *connection)
{
	char copy[VALUE_SIZE], origin[VALUE_SIZE];
	const char *host = header(connection, "Host", copy);
	struct error why;

	if (host && (strlen(host) > LONGEST_HOST || !is_known(&connection->peer.net->access, host)))
		error_set(&why, ERR_AUTH,
			  "the Host \"%.80s\" is not a name of this machine; use its address, or "
			  "list the name in access.hosts",
			  host);
	else if (header(connection, "Origin", origin) && !is_own_origin(origin, host))
		error_set(
			&why, ERR_AUTH,
			"the Origin \"%.80s\" is foreign; only the mirror's own page may call here",
			origin);
	else
		return true;
	log_seldom("refused an HTTP request: %s", why.message);
	return connection_refuse(connection, 403, "%s", why.message);
}

bool guard_token(struct connection *connection)
{
	const struct access *access = &connection->peer.net->access;
	char copy[VALUE_SIZE];
	const char *token = after(header(connection, "Authorization", copy), "Bearer ");

	if (!access->token[0] ||
	    (token && access_token_matches(access, token + strspn(token, " "))))
		return true;
	if (token)
		log_seldom("an HTTP client sent a wrong token");
	connection_refuse(
		connection, 401,
		token ? "wrong token; use the one in access.token_file"
		      : "a token is needed; send the header `Authorization: Bearer TOKEN`");
	MHD_add_response_header(connection->response, "WWW-Authenticate",
				"Bearer realm=\"paneld\"");
	return false;
}
