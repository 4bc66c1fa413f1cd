/* Commands that the daemon gives itself: `startup`, `farewell` and the test pattern. */
#pragma once

#include "command/command.h"
#include "config/config.h"

/* Tries both of the configuration's scripts on a blank display. Errors name file and line. */
bool script_check(const struct config *config, struct error *error);

/* A command that fails is logged, and the rest still run. */
void script_run(const struct script *script, struct context context);

void script_test_pattern(struct context context);
