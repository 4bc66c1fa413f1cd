/*
 * Private to the planner. plan.c decides what to write to RAM, resync.c handles start-up and
 * repair, and modes.c the registers. steps.c turns their decisions into single steps.
 */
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

/*
 * A bank is a set of instructions. It is selected by two bits: RE, and the IS of the SSD1803A and
 * US2066.
 */
enum bank { BANK_BASE, BANK_EXTENDED, BANK_SPECIAL, BANK_EXTENDED_SPECIAL };

/* steps.c */

void step(struct planner *planner, enum op_kind kind, int byte, nanos busy);
void step_instruction(struct planner *planner, int byte);
void step_parameter(struct planner *planner, int byte);

/* Sends Return Home, or with `clear` Clear Display. Either leaves no row shifted. */
void step_home(struct planner *planner, bool clear);

/* The function set that selects a bank, with the modes that it carries. */
int function_set(const struct planner *planner, enum bank bank);
void step_bank(struct planner *planner, enum bank bank);

/* Sends a register its byte, unless it has that already. Returns whether it had to be sent. */
bool step_register(struct planner *planner, enum mode_register which, enum bank bank, int byte);

/* Whether rows are to move by whole cells. The same bits can make them scroll by dots instead. */
bool shifts_by_cells(const struct planner *planner);

/* The place of a DDRAM address. */
int place_of(const struct module *module, int address);

/* The place that the address counter moves to from this one, or NOWHERE if that is not certain. */
int place_after(const struct module *module, int place);

/* Points the address counter at a place, unless it is there. */
void step_address(struct planner *planner, int place);
void step_write(struct planner *planner, int place, int byte);
void step_read(struct planner *planner, int place);

/* modes.c */

/* Sets every register that differs, except display control. May leave any bank selected. */
void modes_update(struct planner *planner);

/* Sets display control. It comes last, so that at start-up the display lights up already drawn. */
void modes_finish(struct planner *planner);

/* Rotates the rows in the mask by one cell. */
void modes_shift(struct planner *planner, unsigned rows, bool leftwards);

/* resync.c */

/* Synchronises with a controller in any state, sets its modes, and leaves no row shifted. */
void resync_controller(struct planner *planner);
