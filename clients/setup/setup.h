/* One run of the dialogue: the file, the service, and the display that is being tried. */
#pragma once

#include "draft.h"
#include "trial.h"
#include "unit.h"

/* The functions that can fail give up, as terminal.h describes. */
struct setup {
	struct config_file file;
	struct display display;
	struct draft draft;
	struct trial trial;
	struct unit service;
	bool stopped_service;
};

/* Reads and checks the file, and finds the service. It is put back as it was at exit(). */
struct setup *setup_begin(const char *path);

/* Tells the person if setup_take_display() will stop the service. */
void setup_mention_service(const struct setup *setup);

/* Once the person has agreed to writes: stops the service, if it may hold the display. */
void setup_take_display(struct setup *setup);

void setup_set_module(struct setup *setup, const char *name);

/* The settings that the file would give with `display` in it. Valid until the next call. */
const struct panel_settings *setup_settings(struct setup *setup);

/* Puts `trial.rows` on the glass. */
void setup_show(struct setup *setup, const struct panel_settings *settings);

/* Saves the file and hands the display to the service. False if the service does not take it. */
bool setup_finish(struct setup *setup);
