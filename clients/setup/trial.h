/* Shows text on the display with the daemon's own drivers, to try a configuration. */
#pragma once

#include "panel/panel.h"

/* All zeros is one that has not touched the display yet. */
struct trial {
	struct event_base *base;
	struct panel *panel;
	char rows[MAX_ROWS][4 * MAX_COLUMNS + 1]; /* UTF-8; what trial_show() shows */
};

/* Starts the display afresh with its light on. Fails with ERR_TAKEN if a daemon has it. */
bool trial_show(struct trial *trial, const struct panel_settings *settings, struct error *error);

/*
 * Whether what trial_show() has just written can be read back, which proves the wiring. Its
 * settings must have had `read_back`.
 */
bool trial_reads_back(struct trial *trial);

/* Closes the device. The display keeps its picture. */
void trial_end(struct trial *trial);
