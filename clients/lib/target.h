/* The daemon's address, its token and the timeout. */
#pragma once

#include "input.h"

/* Set the timeout and the two names first, and the rest with the functions below. */
struct target {
	char name[280];           /* a socket's path, or HOST:PORT */
	char host[256], port[8];  /* both empty for a socket */
	char token[MAX_LINE - 8]; /* empty for none */
	int timeout_ms;
	/* What the program calls these settings, for messages: "--host", "--token-file FILE". */
	const char *address_setting, *token_setting;
};

/* HOST, HOST:PORT, [IPV6]:PORT or a path; NULL or empty for the daemon on this machine. */
bool target_set_address(struct target *target, const char *address, struct problem *problem);

/* From the file's first line that is not blank, or from $PANELD_TOKEN if the path is NULL. */
bool target_set_token(struct target *target, const char *path, struct problem *problem);

/* Seconds, or a duration in ms, s or m. */
bool target_set_timeout(struct target *target, const char *text, struct problem *problem);
