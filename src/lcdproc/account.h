/* Counts and limits the memory that each client makes the daemon hold. */
#pragma once

#include "text/text.h"

/*
 * Each client has a guaranteed allowance, and takes anything more from a shared pool. The last part
 * of the pool is reserved for clients that use little memory.
 */
enum {
	ALLOWANCE = 6 * 1024,
	MODEST_SIZE = 64 * 1024,
	POOL_SIZE = 5 * 1024 * 1024,
	POOL_KEPT_FOR_MODEST = 1024 * 1024,
};

struct account {
	size_t used;
	size_t *pool_used; /* shared by all accounts */
};

/* Zero-filled memory, or NULL if the client may have no more. */
void *account_alloc(struct account *account, size_t size);

/* Takes the size that was asked for. Accepts NULL. */
void account_free(struct account *account, void *memory, size_t size);

/*
 * Replaces a text and charges its memory to the account. False, and no change, if there is no room.
 */
bool account_set_text(struct account *account, struct text *text, const struct text *to);
void account_free_text(struct account *account, struct text *text);

/* The same for a string, which starts as NULL. Setting it to NULL frees it. */
bool account_set_string(struct account *account, char **string, const char *to);
