/* Allocates memory and charges it to a client's account. */
#include "lcdproc/account.h"

#include <stdlib.h>
#include <string.h>

enum {
	OVERHEAD = 32,   /* of each allocation: malloc's header, and a place in an index */
	SPARE_CELLS = 64 /* a text that shrinks by more gives its memory back */
};

static size_t from_pool(size_t used)
{
	return used > ALLOWANCE ? used - ALLOWANCE : 0;
}

static size_t cost(size_t size)
{
	return size ? size + OVERHEAD : 0;
}

/* Records that an allocation changes size; 0 stands for no allocation. Shrinking never fails. */
static bool charge(struct account *account, size_t old_size, size_t new_size)
{
	size_t used = account->used - cost(old_size) + cost(new_size);
	size_t pool_used = *account->pool_used - from_pool(account->used) + from_pool(used);
	size_t limit = used <= MODEST_SIZE ? POOL_SIZE : POOL_SIZE - POOL_KEPT_FOR_MODEST;

	if (pool_used > *account->pool_used && pool_used > limit)
		return false;
	account->used = used;
	*account->pool_used = pool_used;
	return true;
}

void *account_alloc(struct account *account, size_t size)
{
	return charge(account, 0, size) ? xzalloc(size) : NULL;
}

void account_free(struct account *account, void *memory, size_t size)
{
	if (memory)
		charge(account, size, 0);
	free(memory);
}

bool account_set_text(struct account *account, struct text *text, const struct text *to)
{
	const size_t cell = sizeof *text->cells;

	if (to->length > text->capacity || to->length + SPARE_CELLS < text->capacity) {
		size_t capacity = roundup(to->length, 4);

		if (!charge(account, text->capacity * cell, capacity * cell))
			return false;
		free(text->cells);
		text->cells = capacity ? xzalloc(capacity * cell) : NULL;
		text->capacity = capacity;
	}
	if (text->cells && to->length)
		memcpy(text->cells, to->cells, to->length * cell);
	text->length = to->length;
	return true;
}

void account_free_text(struct account *account, struct text *text)
{
	account_free(account, text->cells, text->capacity * sizeof *text->cells);
	*text = (struct text){ 0 };
}

bool account_set_string(struct account *account, char **string, const char *to)
{
	if (!charge(account, *string ? strlen(*string) + 1 : 0, to ? strlen(to) + 1 : 0))
		return false;
	free(*string);
	*string = to ? xstrdup(to) : NULL;
	return true;
}
