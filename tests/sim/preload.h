/* How functions of the C library are replaced. */
#pragma once

#include <dlfcn.h>
#include <sys/types.h>

#include "sim.h"

/* Replacements have names of their own in C, so that the headers' macros leave them alone. */
#define REPLACES(symbol) __asm__(symbol) EXPORTED
#define ALSO_REPLACES(symbol, function, as)                                                        \
	__typeof__(function) function##_too REPLACES(as) __attribute__((alias(symbol)))

/* The function that `symbol` would have been. */
#define ORIGINAL(function, symbol)                                                                 \
	({                                                                                         \
		static __typeof__(&(function)) original;                                           \
		original ? original : (original = dlsym(RTLD_NEXT, symbol));                       \
	})

/* NULL unless PANELD_SIM names a simulation. */
extern struct sim *attached;

/* Opens a path, and tracks the descriptor if it is a simulated device. */
int open_path(const char *path, int flags, mode_t mode);

/* Where a path leads in this simulation: itself, or `moved`, which holds PATH_MAX bytes. */
const char *redirect(const char *path, char *moved);
