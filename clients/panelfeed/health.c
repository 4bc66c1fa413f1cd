/* Logs the changes between working and failing, and paces the retries. */
#include "health.h"

#include <stdarg.h>
#include <stdio.h>

#include "util/log.h"

#define SHORTEST_PAUSE (100 * MILLISECOND)
#define LONGEST_PAUSE (10 * SECOND)

enum { FAILURES_A_MINUTE = 5 };

/*
 * Limits the log for something that keeps failing and recovering, such as a topic where only some
 * messages fit.
 */
static bool may_log(struct health *health, nanos now)
{
	if (now >= health->minute_ends_at) {
		health->minute_ends_at = now + MINUTE;
		health->failures_logged = 0;
	}
	if (health->failures_logged > FAILURES_A_MINUTE)
		return false;
	if (++health->failures_logged <= FAILURES_A_MINUTE)
		return true;
	log_warning("%s: it keeps failing and recovering; no more of that is logged this minute",
		    health->name);
	return false;
}

void health_fail(struct health *health, const char *format, ...)
{
	char cause[800];
	va_list args;

	if (!health->failing)
		health->failed_at = clock_now();
	health->failing = true;
	if (health->logged || !may_log(health, clock_now()))
		return;
	va_start(args, format);
	vsnprintf(cause, sizeof cause, format, args);
	va_end(args);
	log_warning("%s: %s", health->name, cause);
	health->logged = true;
}

void health_recover(struct health *health)
{
	if (health->logged)
		log_info("%s: working again", health->name);
	health->failing = health->logged = false;
}

nanos health_retry_at(const struct health *health)
{
	nanos now = clock_now();

	return now + CLAMP((now - health->failed_at) / 10, SHORTEST_PAUSE, LONGEST_PAUSE);
}
