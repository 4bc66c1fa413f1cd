/* A planner wired to the model of its controller. */
#pragma once

#include "panel/plan.h"

struct glass {
	struct panel_settings settings;
	struct target target;
	struct shadow shadow;
	struct model model;
	struct plan plan;
};

/* A controller that has just been powered, on a serial bus where every step costs 1. */
void glass_init(struct glass *glass, const char *module);

void glass_compose(struct glass *glass, const struct frame *frame, struct image *image);

/* Plans and runs it. Asserts that the glass then shows the image, and no wrong shape on the way. */
void glass_draw(struct glass *glass, const struct image *image);

/* The plan as text: instructions in hex, and data bytes in hex after "=". */
const char *glass_steps(const struct glass *glass);

uint8_t glass_code(const struct glass *glass, int row, int column);
bitmap glass_slot(const struct glass *glass, int slot);
