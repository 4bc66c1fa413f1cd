/* What the display shows, as read from the lines that `watch` sends. */
#pragma once

#include "util/base.h"

enum { GLASS_ROWS = 4, GLASS_COLUMNS = 80, KEY_SIZE = 64 };

struct glass {
	int rows, columns;
	char text[GLASS_ROWS][4 * GLASS_COLUMNS + 1];
	int backlight; /* 0 to 100 */
	bool online;
};

enum watch_line { WATCH_OTHER, WATCH_KEY, WATCH_DOWN, WATCH_UP };

/* Adds a line of a frame to the glass, which starts as all zeros, or gives a key's name. */
enum watch_line glass_take_line(struct glass *glass, const char *line, char key[KEY_SIZE]);
