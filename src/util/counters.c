/* The counters themselves, and the buckets of the latency histogram. */
#include "util/counters.h"

struct counters counters;

const nanos latency_bounds[LATENCY_BUCKETS] = {
	250 * MICROSECOND, 500 * MICROSECOND, 1 * MILLISECOND,  2500 * MICROSECOND, 5 * MILLISECOND,
	10 * MILLISECOND,  25 * MILLISECOND,  50 * MILLISECOND, 100 * MILLISECOND,  SECOND,
};

void count_latency(nanos latency)
{
	counters.latency_count++;
	counters.latency_ns += (uint64_t)latency;
	for (int i = 0; i < LATENCY_BUCKETS; i++) {
		if (latency <= latency_bounds[i]) {
			counters.latency[i]++;
			return;
		}
	}
}
