/* Shows text on the display with the daemon's own drivers, to try a configuration. */
#include "trial.h"

#include <string.h>

#include "text/text.h"
#include "util/counters.h"

static void render(void *arg, UNUSED nanos now, struct frame *frame)
{
	const struct trial *trial = arg;
	const struct module *module = panel_settings(trial->panel)->module;
	struct text text = { 0 };

	frame_init(frame, module->rows, module->columns);
	frame->backlight = 100;
	for (int row = 0; row < module->rows; row++) {
		text_decode(&text, trial->rows[row], strlen(trial->rows[row]));
		for (size_t column = 0; column < text.length; column++)
			frame_put(frame, row, (int)column, text.cells[column]);
	}
	text_free(&text);
}

bool trial_show(struct trial *trial, const struct panel_settings *settings, struct error *error)
{
	trial_end(trial);
	trial->base = must(event_base_new());
	trial->panel = panel_new(trial->base, render, trial);
	if (!panel_configure(trial->panel, settings, error))
		return false;
	panel_flush(trial->panel);
	return !panel_fault(trial->panel) ||
	       fail(error, ERR_OFFLINE, "%s", panel_fault(trial->panel));
}

/* A repair reads the RAM before it writes, and counts the bytes that differ. */
bool trial_reads_back(struct trial *trial)
{
	uint64_t repairs = counters.repairs, corrupt = counters.corrupt_bytes;

	panel_repair(trial->panel);
	panel_invalidate(trial->panel);
	panel_flush(trial->panel);
	return counters.repairs > repairs && counters.corrupt_bytes == corrupt;
}

void trial_end(struct trial *trial)
{
	panel_free(trial->panel);
	if (trial->base)
		event_base_free(trial->base);
	trial->panel = NULL;
	trial->base = NULL;
}
