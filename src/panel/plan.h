/* The planner: from a shadow and an image to the cheapest steps between them. It does no I/O. */
#pragma once

#include "panel/shadow.h"

/* Each place may be read twice, emptied and written, each time with an address of its own. */
enum { MAX_PLAN = 7 * PLACES };

/* What a plan is made for. */
struct target {
	const struct panel_settings *settings;
	int width; /* of the bus: 4, 8, or 0 if serial */
	struct op_costs costs;
};

struct plan {
	struct op ops[MAX_PLAN];
	size_t count;
	int cost;
	int instructions, ddram_writes, cgram_writes, segram_writes;
};

/*
 * Plans the steps that make the display show the image, and updates the shadow to the outcome.
 *
 * No cell ever shows a slot while it is being redrawn, and Clear Display is never used on a lit
 * display. A plan ends in the base bank or, while rows scroll by dots, in the extended bank, where
 * the next dot takes one instruction. Within those rules no plan is cheaper, with one exception: to
 * redraw a slot that is showing, it always overwrites the slot's cells first, and then the slot.
 */
void plan_make(struct plan *plan, struct shadow *shadow, const struct image *image,
	       const struct target *target);

/* What the reads of a plan found, once it has run. */
struct findings {
	int corrupt; /* bytes that differ from what had been written */
	bool reset;  /* most of the text is gone, or most answers are wrong */
};

struct findings plan_findings(const struct plan *plan, enum family family);

/* A datasheet time, stretched for the slowest oscillator. */
int plan_stretch(const struct panel_settings *settings, int nominal_ns);
