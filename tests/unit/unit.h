/* cmocka, with what it needs included first, and seeded dice for property tests. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#undef fail /* the daemon has one of its own */

#define assert_contains(text, part)                                                                \
	do {                                                                                       \
		if (!strstr(text, part))                                                           \
			assert_string_equal(text, part);                                           \
	} while (0)

/* From 0 to `sides` - 1. */
static inline int roll(unsigned *seed, int sides)
{
	return (rand_r(seed) >> 4) % sides;
}
