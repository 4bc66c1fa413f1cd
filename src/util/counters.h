/* What has happened since the start. Each layer counts its own; command/metrics.c names them. */
#pragma once

#include "util/clock.h"

enum { LATENCY_BUCKETS = 10 };

struct counters {
	uint64_t frames, instructions, ddram_writes, cgram_writes, segram_writes;
	uint64_t bus_ns, bus_errors, repairs, corrupt_bytes;
	uint64_t commands, command_errors; /* on every front end */
	uint64_t refusals;                 /* peers, requests and tokens turned away */
	uint64_t dropped_reply_bytes, keys, save_errors;
	/* From a change of content to the end of its frame on the bus. Buckets are not summed. */
	uint64_t latency[LATENCY_BUCKETS], latency_count, latency_ns;
};

extern struct counters counters;
extern const nanos latency_bounds[LATENCY_BUCKETS];

void count_latency(nanos latency);
