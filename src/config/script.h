/* A setting that holds commands of the line protocol, such as `startup`. */
#pragma once

#include "config/reader.h"

struct script_line {
	char *command;
	int line; /* in the configuration file */
	/*
	 * Lines that YAML joined to this command, which may have been meant as further commands; or
	 * NULL.
	 */
	char *joined;
};

/* Commands of the line protocol. They are only stored here; the caller checks them. */
struct script {
	struct script_line *lines;
	size_t count;
};

#define SCRIPT(member)                                                                             \
	.read = read_commands, FIELD(member), .most = YAML_MAX_NODES,                              \
	.form = "a command such as \"line 1 Hello\""

bool read_commands(struct reader *reader, const char *text);

void script_free(struct script *script);
