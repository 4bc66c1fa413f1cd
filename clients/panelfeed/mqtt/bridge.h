/* Passes MQTT messages to paneld, and publishes the display's state, keys and replies. */
#pragma once

#include "broker.h"
#include "panelfeed/display.h"

struct bridge;

/* All three are borrowed. */
struct bridge *bridge_new(const struct mqtt_settings *settings, struct broker *broker,
			  struct display *display);

/* Accepts NULL. */
void bridge_free(struct bridge *bridge);
