/* Logs the changes between working and failing, and paces the retries. */
#include "health.h"

#include <stdarg.h>
#include <stdio.h>

#include "util/log.h"

#define SHORTEST_PAUSE (100 * MILLISECOND)
#define LONGEST_PAUSE (10 * SECOND)

void health_fail(struct health *health, const char *format, ...)
{
	char cause[800];
	va_list args;

	if (health->failing)
		return;
	va_start(args, format);
	vsnprintf(cause, sizeof cause, format, args);
	va_end(args);
	log_warning("%s: %s", health->name, cause);
	health->failing = true;
	health->failed_at = clock_now();
}

void health_recover(struct health *health)
{
	if (health->failing)
		log_info("%s: working again", health->name);
	health->failing = false;
}

nanos health_retry_at(const struct health *health)
{
	nanos now = clock_now();

	return now + CLAMP((now - health->failed_at) / 10, SHORTEST_PAUSE, LONGEST_PAUSE);
}
