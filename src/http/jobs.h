/* POST /commands: runs a body of protocol lines, a short turn at a time. */
#pragma once

#include "command/service.h"
#include "http/visitor.h"

struct jobs;
struct evbuffer;

struct jobs *jobs_new(struct service *service);

/* After its visitors have gone. */
void jobs_free(struct jobs *jobs);

/* Answers, now or later. The lines run even if the peer leaves meanwhile. */
void jobs_run(struct jobs *jobs, struct visitor *visitor, struct evbuffer *body);
