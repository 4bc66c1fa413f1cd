/* Reads the daemon's address, the token and the timeout as users give them. */
#include "target.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#define SYSTEM_SOCKET "/run/paneld/paneld.sock"
#define DEFAULT_PORT "13667"

static const char *local_address(char *path, size_t size)
{
	const char *runtime = getenv("XDG_RUNTIME_DIR");

	if (runtime && *runtime) {
		snprintf(path, size, "%s/paneld/paneld.sock", runtime);
		if (access(path, F_OK) == 0)
			return path;
	}
	/*
	 * If permission is denied, choose the socket anyway: its error message says how to get
	 * access.
	 */
	return access(SYSTEM_SOCKET, F_OK) == 0 || errno == EACCES ? SYSTEM_SOCKET : "localhost";
}

static bool set_path(struct target *target, const char *path, struct problem *problem)
{
	size_t longest = sizeof((struct sockaddr_un){ 0 }.sun_path) - 1;

	if (strlen(path) > longest)
		return give_up(problem, STATUS_USAGE,
			       "a socket's path can be at most %zu bytes long: %s", longest, path);
	snprintf(target->name, sizeof target->name, "%.*s", (int)longest, path);
	return true;
}

static bool is_port(const char *text)
{
	long number = strtol(text, NULL, 10);

	return !text[strspn(text, "0123456789")] && strlen(text) <= 5 && number >= 1 &&
	       number <= 65535;
}

static bool set_host(struct target *target, const char *address, struct problem *problem)
{
	bool bracketed = address[0] == '[';
	bool bare_ipv6 = strchr(address, ':') != strrchr(address, ':');
	const char *host = address + bracketed;
	size_t length = strcspn(host, bracketed ? "]" : bare_ipv6 ? "" : ":");
	bool closed = host[length] == ']';
	const char *rest = host + length + closed;

	if (!length || length >= sizeof target->host || bracketed != closed || is_port(address) ||
	    strchr(address, '/') || (*rest && (*rest != ':' || !is_port(rest + 1))))
		return give_up(problem, STATUS_USAGE,
			       "\"%.200s\" is not an address; %s and $PANELD take HOST, "
			       "HOST:PORT, [IPV6]:PORT or the path of a socket",
			       address, target->address_setting);
	snprintf(target->host, sizeof target->host, "%.*s", (int)length, host);
	snprintf(target->port, sizeof target->port, "%.5s", *rest ? rest + 1 : DEFAULT_PORT);
	snprintf(target->name, sizeof target->name,
		 memchr(host, ':', length) ? "[%.*s]:%s" : "%.*s:%s", (int)length, host,
		 *rest ? rest + 1 : DEFAULT_PORT);
	return true;
}

bool target_set_address(struct target *target, const char *address, struct problem *problem)
{
	char path[256];

	*target->host = *target->port = '\0';
	if (!address || !*address)
		address = local_address(path, sizeof path);
	if (strchr(address, '/') && !strstr(address, "://"))
		return set_path(target, address, problem);
	return set_host(target, address, problem);
}

static bool set_token(struct target *target, const char *text, const char *source,
		      struct problem *problem)
{
	static const char blanks[] = " \t\r\n";
	const char *token = text + strspn(text, blanks);
	size_t length = strlen(token);

	while (length && strchr(blanks, token[length - 1]))
		length--;
	if (length >= sizeof target->token || strcspn(token, "\r\n") < length)
		return give_up(problem, STATUS_USAGE,
			       "%s must hold the token alone, on one short line", source);
	snprintf(target->token, sizeof target->token, "%.*s", (int)length, token);
	return true;
}

bool target_set_token(struct target *target, const char *path, struct problem *problem)
{
	const char *variable = getenv("PANELD_TOKEN");
	struct input file = { 0 };

	*target->token = '\0';
	if (!path)
		return !variable || set_token(target, variable, "$PANELD_TOKEN", problem);
	if (!input_open(&file, path, problem))
		return false;
	bool good = true;

	while (good && !*target->token) {
		if (input_next(&file))
			good = set_token(target, file.line, path, problem);
		else if (file.ended)
			good = give_up(problem, STATUS_USAGE, "%s holds no token", path);
		else
			good = input_read(&file, problem);
	}
	if (file.fd != STDIN_FILENO)
		close(file.fd);
	return good;
}

bool target_set_timeout(struct target *target, const char *text, struct problem *problem)
{
	char *unit;
	double count = strtod(text, &unit);
	double milliseconds = !*unit || strcasecmp(unit, "s") == 0 ? count * 1000
			      : strcasecmp(unit, "ms") == 0        ? count
			      : strcasecmp(unit, "m") == 0         ? count * 60000
								   : 0;

	if (!(milliseconds >= 1 && milliseconds <= 3600000))
		return give_up(problem, STATUS_USAGE,
			       "--timeout must be from 1ms to 60m, such as 500ms, 10 or 10s, not "
			       "\"%.40s\"",
			       text);
	target->timeout_ms = (int)milliseconds;
	return true;
}
