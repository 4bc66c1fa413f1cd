/* The daemon below main.c, on a virtual display and a clock that only the input moves. */
#pragma once

#include "net/conn.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/*
 * Feeds the input to a client of the protocol. Its first byte picks the module. A line that starts
 * with ! goes to a native client instead, one with @ to a second client, and ~N lets N/8 s pass.
 * After each line the modelled glass must show the frame.
 */
void drive(const struct line_protocol *protocol, const char *greeting, const uint8_t *data,
	   size_t size);
