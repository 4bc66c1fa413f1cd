/* POST /commands: runs a body of protocol lines, a short turn at a time. */
#pragma once

#include "command/service.h"
#include "http/connection.h"

/* Replies, now or later. The lines run even if the peer leaves meanwhile. */
void job_start(struct service *service, struct connection *connection);
