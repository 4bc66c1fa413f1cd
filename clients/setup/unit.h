/* systemd's units, through the `systemctl` on the PATH. */
#pragma once

#include "util/buf.h"

struct unit {
	char name[80]; /* empty if there is no such unit, or no systemd */
	bool active;
};

struct unit unit_find(const char *name);

/* The service that reads this configuration file: paneld, or an instance such as paneld@hall. */
struct unit unit_for_config(const char *path);

/* Runs `systemctl VERB NAME`, which prints its own errors. */
bool unit_do(const struct unit *unit, const char *verb);

/* Appends a property of the unit, or nothing if systemctl does not tell it. */
void unit_property(const struct unit *unit, const char *property, struct buf *value);
