/* Who may connect. */
#pragma once

#include <sys/types.h>

#include "net/address.h"

enum { MAX_SUBNETS = 64, MAX_HOSTS = 16, HOST_SIZE = 128, TOKEN_SIZE = 257 };

struct access {
	struct subnet allow[MAX_SUBNETS]; /* if there are any, every TCP peer must be in one */
	int allow_count;
	char token[TOKEN_SIZE];           /* empty for none; else padded with zeros */
	char hosts[MAX_HOSTS][HOST_SIZE]; /* further names that HTTP answers to */
	int host_count;
	uid_t socket_owner; /* of the Unix socket; -1 to leave it */
	gid_t socket_group;
	mode_t socket_mode;
};

bool access_allows(const struct access *access, const struct address *peer);

/* Takes the same time wherever the guess goes wrong. */
bool access_token_matches(const struct access *access, const char *guess);

/* Fails, saying why, if the world could reach this listener unchecked. */
bool access_guards(const struct access *access, const struct address *listener, bool has_login,
		   struct error *error);
