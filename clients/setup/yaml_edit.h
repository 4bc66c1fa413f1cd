/* Changes one key in the text of a YAML file, and leaves its comments and layout as they are. */
#pragma once

#include "util/buf.h"
#include "util/error.h"

/*
 * Sets the key at a path such as "display.bus" to `value`, which is one line of YAML, or removes
 * the key if that is NULL. Sections on the way are made as needed. UTF-16 becomes UTF-8.
 *
 * The result is read again, and every other value must be what it was. If not, as when the key
 * is reached through an alias, this fails and leaves the text as it was.
 */
bool yaml_edit(struct buf *text, const char *path, const char *value, struct error *error);

/* Appends text as a double-quoted YAML string. */
void yaml_quote(struct buf *out, const char *text);
