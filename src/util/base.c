/* Allocation that cannot fail, string copying and a hash. */
#include "util/base.h"

#include <stdlib.h>
#include <string.h>

#include "util/log.h"

void *must(void *allocated)
{
	if (!allocated) {
		log_error("out of memory");
		abort();
	}
	return allocated;
}

void *xzalloc(size_t size)
{
	return must(calloc(1, size ? size : 1));
}

void *xrealloc(void *old, size_t size)
{
	return must(realloc(old, size ? size : 1));
}

char *xstrdup(const char *string)
{
	return must(strdup(string));
}

void copy_string(char *to, size_t size, const char *from)
{
	size_t length = strnlen(from, size - 1);

	memmove(to, from, length);
	to[length] = '\0';
}

uint32_t hash_bytes(const void *bytes, size_t size)
{
	uint32_t hash = 2166136261u;

	for (size_t i = 0; i < size; i++)
		hash = (hash ^ ((const uint8_t *)bytes)[i]) * 16777619u;
	return hash;
}
