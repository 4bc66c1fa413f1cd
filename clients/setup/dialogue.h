/* The interactive set-up, from finding the display to saving its settings. */
#pragma once

/* Returns the exit status. */
int dialogue_run(const char *config_path);
