/* Keeps the content in a file, so that it outlives the daemon. */
#pragma once

#include <event2/event.h>

#include "content/content.h"
#include "panel/settings.h"

struct state_file;

/*
 * `startup` is borrowed, and as in snapshot.h. Returns NULL, with a warning, if the path is
 * something that must not be replaced. An existing file that was not loaded completely is renamed
 * at the first save.
 */
struct state_file *state_file_new(struct event_base *base, const char *path,
				  struct content *content, const char *startup);

/* Fills blank content. False if there is no file, or it cannot be used, which is reported. */
bool state_file_load(struct state_file *state, const struct panel_settings *display);

/* Schedules a save within a second, and at most one a second. Accepts NULL. */
void state_file_touch(struct state_file *state);

/*
 * Saves now, including changes that do not cause a save by themselves. For a clean stop. Accepts
 * NULL.
 */
void state_file_flush(struct state_file *state);

/* Accepts NULL. */
void state_file_free(struct state_file *state);
