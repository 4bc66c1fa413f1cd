/* Parses, prints and compares addresses and subnets. */
#include "net/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "util/parse.h"

static bool set_host(struct address *address, const char *host)
{
	bool ipv6 = strchr(host, ':');

	*address = (struct address){ .size = ipv6 ? sizeof address->ipv6 : sizeof address->ipv4 };
	address->any.sa_family = ipv6 ? AF_INET6 : AF_INET;
	return ipv6 ? inet_pton(AF_INET6, host, &address->ipv6.sin6_addr) == 1
		    : inet_pton(AF_INET, host, &address->ipv4.sin_addr) == 1;
}

bool address_parse(const char *text, struct address *address, struct error *error)
{
	const char *colon = strrchr(text, ':');
	bool bracketed = colon && text[0] == '[' && colon[-1] == ']';
	bool bare_port = !text[strspn(text, "0123456789")];
	char host[ADDRESS_TEXT_SIZE] = "localhost";
	int port = 0;

	if (colon)
		snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * bracketed,
			 text + bracketed);
	if (strcasecmp(host, "localhost") == 0)
		copy_string(host, sizeof host, "127.0.0.1");
	if ((!colon && !bare_port) || (!bracketed && strchr(host, ':')) || !set_host(address, host))
		return fail(error, ERR_VALUE,
			    "\"%.60s\" is not an IP address and a port; write 127.0.0.1:13667, "
			    "0.0.0.0:13667 or \"[::1]:13667\"",
			    text);
	if (!parse_int(colon ? colon + 1 : text, "the port", 0, 65535, &port, error))
		return false;
	address->ipv4.sin_port = htons((uint16_t)port);
	return true;
}

bool address_from_path(const char *path, struct address *address, struct error *error)
{
	if (!*path || strlen(path) >= sizeof address->local.sun_path)
		return fail(error, ERR_VALUE, "a socket's path must be 1 to %zu bytes long",
			    sizeof address->local.sun_path - 1);
	*address = (struct address){ .local.sun_family = AF_UNIX, .size = sizeof address->local };
	copy_string(address->local.sun_path, sizeof address->local.sun_path, path);
	return true;
}

const char *address_format(const struct address *address, char text[ADDRESS_TEXT_SIZE])
{
	char host[INET6_ADDRSTRLEN];

	if (address->any.sa_family == AF_INET)
		snprintf(text, ADDRESS_TEXT_SIZE, "%s:%u", inet_ntoa(address->ipv4.sin_addr),
			 ntohs(address->ipv4.sin_port));
	else if (address->any.sa_family == AF_INET6)
		snprintf(text, ADDRESS_TEXT_SIZE, "[%s]:%u",
			 inet_ntop(AF_INET6, &address->ipv6.sin6_addr, host, sizeof host),
			 ntohs(address->ipv6.sin6_port));
	else
		snprintf(text, ADDRESS_TEXT_SIZE, "%.108s", address->local.sun_path);
	return text;
}

bool address_equal(const struct address *a, const struct address *b)
{
	char a_text[ADDRESS_TEXT_SIZE], b_text[ADDRESS_TEXT_SIZE];

	return a->any.sa_family == b->any.sa_family &&
	       strcmp(address_format(a, a_text), address_format(b, b_text)) == 0;
}

static bool is_wildcard(const struct address *address)
{
	return address->any.sa_family == AF_INET
		       ? address->ipv4.sin_addr.s_addr == INADDR_ANY
		       : IN6_IS_ADDR_UNSPECIFIED(&address->ipv6.sin6_addr);
}

bool address_collides(const struct address *a, const struct address *b)
{
	if (a->any.sa_family != b->any.sa_family || a->any.sa_family == AF_UNIX)
		return address_equal(a, b);
	return a->ipv4.sin_port && a->ipv4.sin_port == b->ipv4.sin_port &&
	       (address_equal(a, b) || is_wildcard(a) || is_wildcard(b));
}

static struct in6_addr as_ipv6(const struct address *address)
{
	struct in6_addr mapped = { .s6_addr = { [10] = 0xff, [11] = 0xff } };

	memcpy(&mapped.s6_addr[12], &address->ipv4.sin_addr, 4);
	return address->any.sa_family == AF_INET6 ? address->ipv6.sin6_addr : mapped;
}

bool address_is_local(const struct address *address)
{
	struct in6_addr host = as_ipv6(address);

	return address->any.sa_family == AF_UNIX || IN6_IS_ADDR_LOOPBACK(&host) ||
	       (IN6_IS_ADDR_V4MAPPED(&host) && host.s6_addr[12] == IN_LOOPBACKNET);
}

bool subnet_parse(const char *text, struct subnet *subnet, struct error *error)
{
	const char *slash = strchrnul(text, '/');
	char host[ADDRESS_TEXT_SIZE];
	struct address address;

	snprintf(host, sizeof host, "%.*s", (int)(slash - text), text);
	if (!set_host(&address, host))
		return fail(error, ERR_VALUE,
			    "\"%.60s\" is not an address or a range; write 192.0.2.7, "
			    "192.0.2.0/24 or 2001:db8::/32",
			    text);
	int width = address.any.sa_family == AF_INET ? 32 : 128, bits = width;

	if (*slash && !parse_int(slash + 1, "the prefix length", 0, width, &bits, error))
		return false;
	subnet->start = as_ipv6(&address);
	subnet->bits = 128 - width + bits;
	return true;
}

bool subnet_contains(const struct subnet *subnet, const struct address *address)
{
	struct in6_addr host = as_ipv6(address);

	for (int bit = 0; bit < subnet->bits; bit++)
		if ((host.s6_addr[bit / 8] ^ subnet->start.s6_addr[bit / 8]) & (0x80 >> bit % 8))
			return false;
	return address->any.sa_family != AF_UNIX;
}
