/* Whether something works. A failure is logged once, and so is the recovery. */
#pragma once

#include "util/clock.h"

/* Set the name, which is borrowed; zero the rest. */
struct health {
	const char *name;
	bool failing, logged;
	nanos failed_at;
	nanos minute_ends_at;
	int failures_logged; /* in that minute */
};

void health_fail(struct health *health, const char *format, ...) PRINTF(2);
void health_recover(struct health *health);

/* When to try again: soon after a short outage, and less often the longer it lasts. */
nanos health_retry_at(const struct health *health);
