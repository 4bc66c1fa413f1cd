/* Who may ask: keeps other sites' pages out, and checks the token. Absent headers are NULL. */
#pragma once

#include "net/access.h"

/*
 * A page elsewhere can make a browser send a request here, which then has a foreign Origin. Or it
 * can point its own name at this address, and then that name is the Host.
 */
bool guard_site(const struct access *access, const char *host, const char *origin,
		struct error *error);

bool guard_token(const struct access *access, const char *authorization, struct error *error);
