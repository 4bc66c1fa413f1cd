/* The state file's format; paneld(8) describes it. No I/O. */
#pragma once

#include "command/command.h"

enum { BOOT_ID_SIZE = 40 };

/* A moment, told in every way that may still mean something after a restart. */
struct stamp {
	char boot_id[BOOT_ID_SIZE]; /* "-" if unknown */
	nanos since_boot, wall;
};

void snapshot_write(const struct content *content, nanos now, const struct stamp *stamp,
		    struct buf *out);

/*
 * Runs the commands as if they had come as long ago as they really did. Fails, having changed
 * nothing, if the file is damaged. Commands that no longer fit the display are logged and skipped.
 */
bool snapshot_read(const char *bytes, size_t size, struct context context,
		   const struct stamp *stamp, struct error *error);
