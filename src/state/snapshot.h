/* The state file's format; paneld(8) describes it. No I/O. */
#pragma once

#include "command/command.h"

enum { BOOT_ID_SIZE = 40 };

/* A moment by the boot clock and by the wall clock, since either may be of use after a restart. */
struct stamp {
	char boot_id[BOOT_ID_SIZE]; /* "-" if unknown */
	nanos since_boot, wall;
};

/* `startup` holds the commands that the content began with, each ended by a newline. */
void snapshot_write(const struct content *content, nanos now, const struct stamp *stamp,
		    const char *startup, struct buf *out);

enum snapshot_result {
	SNAPSHOT_UNUSABLE, /* nothing was changed */
	SNAPSHOT_PARTIAL,  /* commands that no longer fit the display were skipped */
	SNAPSHOT_WHOLE,
};

/*
 * Fills blank content as if the saved commands had come as long ago as they really did, and applies
 * any change to `startup`. The error is set unless the result is SNAPSHOT_WHOLE.
 */
enum snapshot_result snapshot_read(const char *bytes, size_t size, struct context context,
				   const struct stamp *stamp, const char *startup,
				   struct error *error);
