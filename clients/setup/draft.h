/* The text of the configuration file with another display put in. */
#pragma once

#include "config_file.h"

enum { BUS_TEXT_SIZE = 256 };

/* The dialogue's results. The strings are YAML, and an empty one leaves its key as it is. */
struct display {
	char module[48];
	char bus[BUS_TEXT_SIZE];
	char rom[8];
	char reset[16];
	char active_low[8]; /* of the backlight */
};

/* The file with a display put in. Zero it before its first use. */
struct draft {
	struct buf text;
	struct config *config;
	struct buf dropped; /* the keys that had to go, as in "reset, contrast" */
};

/* The other keys under `display` are kept, unless they do not fit the new module or wiring. */
bool draft_make(struct draft *draft, const struct config_file *file, const struct display *display,
		struct error *error);

void draft_free(struct draft *draft);
