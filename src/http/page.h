/* The mirror: the files in mirror/, built into the program and served as one page. */
#pragma once

#include "util/buf.h"

/* Appends the page, and the Content-Security-Policy that lets only its own style and scripts run.
 */
void page_write(struct buf *policy, struct buf *body);
