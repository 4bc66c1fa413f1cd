/* Inside the planner: plan.c decides on RAM, modes.c on registers, and steps.c spells both out. */
#pragma once

#include "panel/plan.h"

struct planner {
	struct plan *plan;
	struct shadow shadow; /* kept up to date with each step */
	const struct image *image;
	const struct target *target;
	const struct module *module;
	const struct controller *controller;
};

/* Two bits: RE, and the SSD1803A's IS. */
enum bank { BANK_BASE, BANK_EXTENDED, BANK_SPECIAL, BANK_EXTENDED_SPECIAL };

/* steps.c */

void step(struct planner *planner, enum op_kind kind, int byte, nanos busy);
void step_instruction(struct planner *planner, int byte);
void step_parameter(struct planner *planner, int byte);

/* The place of a DDRAM address. */
int place_of(const struct module *module, int address);

/* The place that the address counter moves to from this one, or NOWHERE if that is not relied on.
 */
int place_after(const struct module *module, int place);

/* Points the address counter at a place, unless it is there. */
void step_address(struct planner *planner, int place);
void step_write(struct planner *planner, int place, int byte);
void step_read(struct planner *planner, int place);

/* modes.c */

void modes_select_bank(struct planner *planner, enum bank bank);

/* Brings a controller in any state into step, sets its modes, and leaves no row shifted. */
void modes_make_contact(struct planner *planner);

/* Sets every register that differs, except display control. May leave any bank selected. */
void modes_update(struct planner *planner);

/* Sets display control. It comes last, so that a cold display lights up already drawn. */
void modes_finish(struct planner *planner);

/* Rotates the rows in the mask by one cell. */
void modes_shift(struct planner *planner, unsigned rows, bool leftwards);
