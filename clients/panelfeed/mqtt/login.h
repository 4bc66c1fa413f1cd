/* Connects and logs in to the broker. It is a job, since libmosquitto blocks for that. */
#pragma once

#include <mosquitto.h>

#include "panelfeed/job.h"
#include "panelfeed/settings.h"

enum { KEEPALIVE_SECONDS = 20 };

struct login {
	struct job job;
	void *owner;
	struct mosquitto *client; /* the owner may take it once the job is done */
	char failure[400];        /* empty if it is logged in */
	char host[HOST_SIZE];
	int port;
	bool answered;
};

/* A job that is not started yet. `as_display` is as for broker_new(). */
struct login *login_new(const struct mqtt_settings *settings, bool as_display,
			void (*done)(struct job *job), void *owner);

/* The message for one of libmosquitto's results. Call it before errno changes. */
const char *mosquitto_failure(int result);
