/* Reads the configuration file, and replaces it safely. */
#pragma once

#include "config/config.h"
#include "util/buf.h"

struct config_file {
	char *path; /* with links resolved */
	bool exists;
	struct buf text;       /* as it was read */
	struct config *config; /* NULL if the text is not valid */
};

/* A missing file counts as an empty one. Free `file` even after a failure. */
bool config_file_read(struct config_file *file, const char *path, struct error *error);

/* Whether this user may save it. It changes nothing. */
bool config_file_is_writable(const struct config_file *file, struct error *error);

/* Replaces the file in one step. `backup` gets the name of the old one's copy, if one is made. */
bool config_file_save(const struct config_file *file, const struct buf *text, struct buf *backup,
		      struct error *error);

void config_file_free(struct config_file *file);
