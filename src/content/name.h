/* The names of pages, alerts and values. Their letter case is kept, but does not matter. */
#pragma once

#include "util/error.h"

/* `what` is "page", "alert" or "value"; `extra` holds further characters that may be used. */
bool name_check(const char *name, const char *what, const char *extra, struct error *error);
