/* Translates LCDproc's LCDd.conf into a configuration for paneld. */
#pragma once

#include "util/buf.h"
#include "util/error.h"

/*
 * Appends a configuration that the daemon accepts, with a comment for each setting left out.
 * Fails for hardware that paneld cannot drive, and names it.
 */
bool lcdd_translate(const char *bytes, size_t size, struct buf *yaml, struct error *error);
