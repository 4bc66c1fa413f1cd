/* The names of the controls, and drawing on a frame. */
#include "panel/frame.h"

#include <string.h>

const char *const icon_names[ICONS] = {
	"phone", "bell",    "mail", "info",  "wait", "calculator", "drive",     "thermometer",
	"clock", "speaker", "left", "right", "up",   "down",       "attention", "battery",
};
const char *const icon_state_names[3] = { "off", "on", "blink" };
const char *const cursor_style_names[5] = { "off", "line", "block", "both", "invert" };
const char *const power_names[3] = { "on", "off", "sleep" };
const char *const tall_names[5] = { "off", "top", "middle", "bottom", "both" };
const char *const rom_names[3] = { "a", "b", "c" };

void frame_init(struct frame *frame, int rows, int columns)
{
	memset(frame, 0, sizeof *frame);
	frame->rows = rows;
	frame->columns = columns;
	frame->controls = INITIAL_CONTROLS;
	frame->backlight = 100;
	frame->next_change = NEVER;
	for (int row = 0; row < MAX_ROWS; row++)
		for (int column = 0; column < MAX_COLUMNS; column++)
			frame->cells[row][column] = ' ';
}

void frame_put(struct frame *frame, int row, int column, uint32_t cell)
{
	if (row >= 0 && row < frame->rows && column >= 0 && column < frame->columns)
		frame->cells[row][column] = cell;
}

void frame_changes_at(struct frame *frame, nanos moment)
{
	frame->next_change = MIN(frame->next_change, moment);
}
