/* Makes the display appear in Home Assistant, by MQTT discovery. */
#pragma once

#include "broker.h"
#include "panelfeed/display.h"

struct discovery;

/* All three are borrowed. */
struct discovery *discovery_new(const struct mqtt_settings *settings, struct broker *broker,
				struct display *display);

/* Accepts NULL. */
void discovery_free(struct discovery *discovery);
