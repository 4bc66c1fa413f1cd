/* cmocka, with what it needs included first, and seeded dice for property tests. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* The daemon has a fail() of its own, and cmocka's fail_msg() would pick that up. */
#undef fail
#undef fail_msg
#define fail_msg(format, ...) (print_error(format "\n", __VA_ARGS__), _fail(__FILE__, __LINE__))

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
