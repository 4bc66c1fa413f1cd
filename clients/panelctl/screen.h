/* `panelctl screen`: the first lines of the input become the rows of a page, all at once. */
#pragma once

#include "lib/blocking.h"

/* The link is open. A row for which there is no line is cleared. */
bool screen_run(struct link *link, const char *page, struct input *input, struct problem *problem);
