/* An additional display on the same machine, as paneld@NAME.service runs it. */
#pragma once

#include "config/config.h"

/* 1 to 32 letters, digits and "-_." */
bool instance_name_is_valid(const char *name);

/*
 * Changes the defaults, so that they clash with no other daemon's: a Unix socket and a state file
 * in a folder of its own, and no TCP port. Fails if the file names the main daemon's state.
 */
bool instance_apply(struct config *config, const char *name, struct error *error);
