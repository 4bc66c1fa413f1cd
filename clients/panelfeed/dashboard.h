/* The pages that are shown when feeds.yaml has no `show`, designed for each size of display. */
#pragma once

#include "util/buf.h"
#include "util/clock.h"

enum playback { STOPPED, PLAYING, PAUSED };

/* All that the design depends on. */
struct dashboard {
	int rows, columns;
	nanos ttl; /* of the system's values; 0 while there are none */
	bool has_temperature;
	enum playback playback;
	bool has_artist, has_duration;
};

/* Appends the commands, one a line. */
void dashboard_write(const struct dashboard *dashboard, struct buf *out);
