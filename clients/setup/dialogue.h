/* Takes a person from a wired display to a lit one. */
#pragma once

/* Returns the exit status. */
int dialogue_run(const char *config_path);
