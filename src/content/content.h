/* The content as a whole, and the frame it makes. No I/O: the time is an argument. */
#pragma once

#include "content/store.h"
#include "util/error.h"

struct content *content_new(int rows, int columns, nanos now);

/* Screens that others added must have been removed. Accepts NULL. */
void content_free(struct content *content);

void content_render(struct content *content, struct moment at, struct frame *frame);

/* True while an alert covers the screens. */
bool content_has_alert(const struct content *content);

/*
 * Handles a key that no client took: arrows step through screens, Enter and Escape dismiss an
 * alert.
 */
void content_key(struct content *content, const char *name, nanos now);

/*
 * A copy with the same pages, layouts and names but none of the text: enough to find out whether
 * commands would succeed. The caller frees it.
 */
struct content *content_outline(const struct content *content, nanos now);

/*
 * Prepares the last frame, which stays on the display: removes or marks whatever would look like
 * live data. With `make_room`, only the plain text rows of `main` stay, so that any farewell can be
 * written.
 */
void content_freeze(struct content *content, bool make_room);

/* Draws a character from these dots wherever it appears. */
bool content_set_glyph(struct content *content, struct glyph glyph, struct error *error);
void content_remove_glyph(struct content *content, uint32_t ch);
