/* Small things that every layer uses. Running out of memory is fatal, so allocation never fails. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/param.h> /* now, so that its MIN and MAX cannot replace ours later */

/* These evaluate each argument once. */
#undef MIN
#undef MAX
#define MIN(a, b) PICK(a, <, b, __COUNTER__)
#define MAX(a, b) PICK(a, >, b, __COUNTER__)
#define PICK(a, beats, b, id) PICK_WITH_ID(a, beats, b, id)
#define PICK_WITH_ID(a, beats, b, id)                                                              \
	({                                                                                         \
		__typeof__((a) + (b)) first##id = (a), second##id = (b);                           \
		first##id beats second##id ? first##id : second##id;                               \
	})

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
#define PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define UNUSED __attribute__((unused))

/* Takes an item out of the first `count` of an array, keeping the order of the others. */
#define REMOVE_FROM(array, count, item)                                                            \
	do {                                                                                       \
		size_t kept = 0;                                                                   \
		for (size_t each = 0; each < (count); each++)                                      \
			if ((array)[each] != (item))                                               \
				(array)[kept++] = (array)[each];                                   \
		(count) = kept;                                                                    \
	} while (0)

/* Passes on what a library allocated, or ends the process if that is NULL. */
void *must(void *allocated) __attribute__((returns_nonnull));

void *xzalloc(size_t size) __attribute__((returns_nonnull));
void *xrealloc(void *old, size_t size) __attribute__((returns_nonnull));
char *xstrdup(const char *string) __attribute__((returns_nonnull));

/* Copies as much as fits, and always terminates. */
void copy_string(char *to, size_t size, const char *from);

/* FNV-1a. For tables and for spotting damage; no defence against forgery. */
uint32_t hash_bytes(const void *bytes, size_t size);
