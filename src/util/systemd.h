/* What a service and systemd tell each other. Under any other init system it all does nothing. */
#pragma once

#include "util/clock.h"

enum { SYSTEMD_FIRST_SOCKET = 3 };

/* Sends assignments such as READY=1, one a line. */
void systemd_notify(const char *format, ...) PRINTF(1);

/* How often to send WATCHDOG=1, or 0 if nobody expects it. */
nanos systemd_watchdog_period(void);

/*
 * How many descriptors were passed in, from SYSTEMD_FIRST_SOCKET up. The caller frees each one's
 * name, and the list.
 */
int systemd_sockets(char ***names);
