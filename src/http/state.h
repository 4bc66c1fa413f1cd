/* The state of the display as JSON, for /state and /events. */
#pragma once

#include "command/service.h"

/* Appends one object, all on one line. */
void state_write(struct service *service, struct buf *out);
