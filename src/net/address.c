/* Parses, prints and compares addresses and subnets. */
#include "net/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <sys/un.h>

#include "util/parse.h"

#define AS(type, address) ((struct type *)&(address)->storage)

static bool set_host(struct address *address, const char *host, int port)
{
	memset(address, 0, sizeof *address);
	if (inet_pton(AF_INET, host, &AS(sockaddr_in, address)->sin_addr) == 1) {
		address->storage.ss_family = AF_INET;
		address->size = sizeof(struct sockaddr_in);
		AS(sockaddr_in, address)->sin_port = htons((uint16_t)port);
	} else if (inet_pton(AF_INET6, host, &AS(sockaddr_in6, address)->sin6_addr) == 1) {
		address->storage.ss_family = AF_INET6;
		address->size = sizeof(struct sockaddr_in6);
		AS(sockaddr_in6, address)->sin6_port = htons((uint16_t)port);
	}
	return address->size;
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
	if ((!colon && !bare_port) || (!bracketed && strchr(host, ':')) ||
	    !set_host(address, host, 0))
		return fail(error, ERR_VALUE,
			    "\"%.60s\" is not an IP address and a port; write 127.0.0.1:13667, "
			    "0.0.0.0:13667 or \"[::1]:13667\"",
			    text);
	return parse_int(colon ? colon + 1 : text, "the port", 0, 65535, &port, error) &&
	       set_host(address, host, port);
}

bool address_from_path(const char *path, struct address *address, struct error *error)
{
	struct sockaddr_un *un = AS(sockaddr_un, address);

	if (!*path || strlen(path) >= sizeof un->sun_path)
		return fail(error, ERR_VALUE, "a socket's path must be 1 to %zu bytes long",
			    sizeof un->sun_path - 1);
	memset(address, 0, sizeof *address);
	un->sun_family = AF_UNIX;
	copy_string(un->sun_path, sizeof un->sun_path, path);
	address->size = sizeof *un;
	return true;
}

const char *address_format(const struct address *address, char text[ADDRESS_TEXT_SIZE])
{
	char host[INET6_ADDRSTRLEN];

	if (address->storage.ss_family == AF_INET)
		snprintf(text, ADDRESS_TEXT_SIZE, "%s:%u",
			 inet_ntop(AF_INET, &AS(sockaddr_in, address)->sin_addr, host, sizeof host),
			 ntohs(AS(sockaddr_in, address)->sin_port));
	else if (address->storage.ss_family == AF_INET6)
		snprintf(text, ADDRESS_TEXT_SIZE, "[%s]:%u",
			 inet_ntop(AF_INET6, &AS(sockaddr_in6, address)->sin6_addr, host,
				   sizeof host),
			 ntohs(AS(sockaddr_in6, address)->sin6_port));
	else
		snprintf(text, ADDRESS_TEXT_SIZE, "%.108s", AS(sockaddr_un, address)->sun_path);
	return text;
}

bool address_equal(const struct address *a, const struct address *b)
{
	char a_text[ADDRESS_TEXT_SIZE], b_text[ADDRESS_TEXT_SIZE];

	return a->storage.ss_family == b->storage.ss_family &&
	       strcmp(address_format(a, a_text), address_format(b, b_text)) == 0;
}

static bool is_wildcard(const char *text)
{
	return strncmp(text, "0.0.0.0:", 8) == 0 || strncmp(text, "[::]:", 5) == 0;
}

bool address_collides(const struct address *a, const struct address *b)
{
	char a_text[ADDRESS_TEXT_SIZE], b_text[ADDRESS_TEXT_SIZE];

	if (a->storage.ss_family != b->storage.ss_family || a->storage.ss_family == AF_UNIX)
		return address_equal(a, b);
	const char *a_port = strrchr(address_format(a, a_text), ':');
	const char *b_port = strrchr(address_format(b, b_text), ':');

	return strcmp(a_port, b_port) == 0 && strcmp(a_port, ":0") != 0 &&
	       (address_equal(a, b) || is_wildcard(a_text) || is_wildcard(b_text));
}

static void as_ipv6(const struct address *address, uint8_t bytes[16])
{
	static const uint8_t mapped[12] = { [10] = 0xff, [11] = 0xff };

	if (address->storage.ss_family == AF_INET6) {
		memcpy(bytes, &AS(sockaddr_in6, address)->sin6_addr, 16);
	} else {
		memcpy(bytes, mapped, sizeof mapped);
		memcpy(bytes + sizeof mapped, &AS(sockaddr_in, address)->sin_addr, 4);
	}
}

bool address_is_local(const struct address *address)
{
	static const struct subnet ipv4 = { { [10] = 0xff, [11] = 0xff, [12] = 127 }, 96 + 8 };
	static const struct subnet ipv6 = { { [15] = 1 }, 128 };

	return address->storage.ss_family == AF_UNIX || subnet_contains(&ipv4, address) ||
	       subnet_contains(&ipv6, address);
}

bool subnet_parse(const char *text, struct subnet *subnet, struct error *error)
{
	const char *slash = strchrnul(text, '/');
	char host[ADDRESS_TEXT_SIZE];
	struct address address;

	snprintf(host, sizeof host, "%.*s", (int)(slash - text), text);
	if (!set_host(&address, host, 0))
		return fail(error, ERR_VALUE,
			    "\"%.60s\" is not an address or a range; write 192.0.2.7, "
			    "192.0.2.0/24 or 2001:db8::/32",
			    text);
	int width = address.storage.ss_family == AF_INET ? 32 : 128, bits = width;

	if (*slash && !parse_int(slash + 1, "the prefix length", 0, width, &bits, error))
		return false;
	as_ipv6(&address, subnet->bytes);
	subnet->bits = 128 - width + bits;
	return true;
}

bool subnet_contains(const struct subnet *subnet, const struct address *address)
{
	uint8_t bytes[16];

	if (address->storage.ss_family == AF_UNIX)
		return false;
	as_ipv6(address, bytes);
	for (int bit = 0; bit < subnet->bits; bit++)
		if ((bytes[bit / 8] ^ subnet->bytes[bit / 8]) & (0x80 >> bit % 8))
			return false;
	return true;
}
