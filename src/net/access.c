/* Checks a peer's address and token, and that no listener is open to all. */
#include "net/access.h"

#include <string.h>

bool access_allows(const struct access *access, const struct address *peer)
{
	if (!access->allow_count || peer->any.sa_family == AF_UNIX)
		return true;
	for (int i = 0; i < access->allow_count; i++)
		if (subnet_contains(&access->allow[i], peer))
			return true;
	return false;
}

bool access_token_matches(const struct access *access, const char *guess)
{
	char padded[TOKEN_SIZE] = { 0 };
	volatile unsigned difference = 0;

	/* An overlong guess fills the last byte, where the token has its terminator. */
	memcpy(padded, guess, strnlen(guess, sizeof padded));
	for (size_t i = 0; i < sizeof padded; i++)
		difference |= (uint8_t)(padded[i] ^ access->token[i]);
	return !difference;
}

bool access_guards(const struct access *access, const struct address *listener, bool has_login,
		   struct error *error)
{
	char text[ADDRESS_TEXT_SIZE];

	if (address_is_local(listener) || access->allow_count || (has_login && access->token[0]))
		return true;
	return fail(error, ERR_AUTH, "%s is not loopback, so anyone could reach it; set %s",
		    address_format(listener, text),
		    has_login ? "access.allow or access.token_file"
			      : "access.allow (LCDproc has no log-in, so a token does not count)");
}
