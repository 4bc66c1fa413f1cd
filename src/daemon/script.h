/* Commands that the daemon gives itself: `startup`, `farewell` and the test pattern. */
#pragma once

#include "command/command.h"
#include "config/config.h"

/* Runs a script on a blank display. An error names the file, the line and the key. */
bool script_try(const struct script *script, const struct panel_settings *display, const char *path,
		const char *key, struct error *error);

/* Tries both of the configuration's scripts. */
bool script_check(const struct config *config, struct error *error);

/* A command that fails is logged, and the rest still run. */
void script_run(const struct script *script, struct context context);

void script_test_pattern(struct context context);
