/* Checks a request's Host, Origin and token. */
#include "http/guard.h"

#include <arpa/inet.h>
#include <string.h>
#include <unistd.h>

#include "util/log.h"

enum { NAME_ROOM = 256 };

/* Any port will do, since a tunnel may lead here from another. */
static void cut_port(char *host)
{
	char *colon = strrchr(host, ':');

	if (colon && !colon[1 + strspn(colon + 1, "0123456789")])
		*colon = '\0';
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
	if (!*start || strncasecmp(name, start, strlen(start)) != 0)
		return false;
	name += strlen(start);
	if (strncasecmp(name, end, strlen(end)) != 0)
		return false;
	name += strlen(end);
	return !*name || strcmp(name, ".") == 0;
}

static bool is_this_machine(const char *name)
{
	char own[NAME_ROOM] = "";

	gethostname(own, sizeof own - 1);
	if (is_named(name, "localhost", "") || is_named(name, own, ""))
		return true;
	own[strcspn(own, ".")] = '\0';
	return is_named(name, own, "") || is_named(name, own, ".local");
}

static bool is_known(const struct access *access, const char *host)
{
	char name[NAME_ROOM];

	if (strlen(host) >= sizeof name)
		return false;
	copy_string(name, sizeof name, host);
	cut_port(name);
	for (int i = 0; i < access->host_count; i++)
		if (is_named(name, access->hosts[i], ""))
			return true;
	return is_ip_address(name) || is_this_machine(name);
}

static const char *after(const char *text, const char *prefix)
{
	return strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

/* A proxy in front may have added TLS. */
static bool is_own_origin(const char *origin, const char *host)
{
	const char *site = after(origin, "https://");

	if (!site)
		site = after(origin, "http://");
	return site && host && strcasecmp(site, host) == 0;
}

bool guard_site(const struct access *access, const char *host, const char *origin,
		struct error *error)
{
	if (host && !is_known(access, host)) /* browsers always send one */
		error_set(error, ERR_AUTH,
			  "the Host \"%.80s\" is not a name of this machine; use its address, or "
			  "list the name in access.hosts",
			  host);
	else if (origin && !is_own_origin(origin, host))
		error_set(
			error, ERR_AUTH,
			"the Origin \"%.80s\" is foreign; only the mirror's own page may call here",
			origin);
	else
		return true;
	log_seldom("refused an HTTP request: %s", error->message);
	return false;
}

bool guard_token(const struct access *access, const char *authorization, struct error *error)
{
	const char *token = authorization ? after(authorization, "Bearer ") : NULL;

	if (!access->token[0])
		return true;
	if (!token)
		return fail(error, ERR_AUTH,
			    "a token is needed; send the header `Authorization: Bearer TOKEN`");
	if (access_token_matches(access, token + strspn(token, " ")))
		return true;
	log_seldom("an HTTP client sent a wrong token");
	return fail(error, ERR_AUTH, "wrong token; use the one in access.token_file");
}
