/* The figures behind `stats` and /metrics. */
#pragma once

#include "command/service.h"

enum metrics_format {
	METRICS_STATS,      /* stat NAME VALUE */
	METRICS_PROMETHEUS, /* paneld_NAME VALUE, with HELP and TYPE */
};

void metrics_write(const struct service *service, enum metrics_format format, struct buf *out);
