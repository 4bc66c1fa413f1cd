/* Keeps the content in a file, so that it outlives the daemon. */
#pragma once

#include <event2/event.h>

#include "content/content.h"
#include "panel/settings.h"

struct state_file;

/* NULL, with a warning, if the path is something that must not be replaced. */
struct state_file *state_file_new(struct event_base *base, const char *path,
				  struct content *content);

/* A file that cannot be used is set aside and reported. */
void state_file_load(struct state_file *state, const struct panel_settings *display);

/* Has it written within a second, and at most once a second. Accepts NULL. */
void state_file_touch(struct state_file *state);

/* Writes what is pending first. Accepts NULL. */
void state_file_free(struct state_file *state);
