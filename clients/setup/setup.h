/* One run of the dialogue: the file, the service, and the display that is being tried. */
#pragma once

#include "draft.h"
#include "trial.h"
#include "unit.h"

/* The functions that can fail end the program through give_up(); see terminal.h. */
struct setup {
	struct config_file file;
	struct display display;
	struct draft draft;
	struct trial trial;
	struct unit service;
	bool stopped_service;
};

/*
 * Reads and checks the file, and finds the service. At exit(), the service is put back as it was.
 */
struct setup *setup_begin(const char *path);

/* Tells the user if setup_take_display() will stop the service. */
void setup_mention_service(const struct setup *setup);

/* Stops the service, if it may hold the display. Call it once the user has agreed to writes. */
void setup_take_display(struct setup *setup);

void setup_set_module(struct setup *setup, const char *name);

/* The settings that the file would give with `display` in it. Valid until the next call. */
const struct panel_settings *setup_settings(struct setup *setup);

/* Shows `trial.rows` on the display. */
void setup_show(struct setup *setup, const struct panel_settings *settings);

/* Saves the file and starts the service. False if the service cannot open the display. */
bool setup_finish(struct setup *setup);
