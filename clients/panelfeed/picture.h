/* What the display shows, as read from the lines that `watch` sends. */
#pragma once

#include "util/base.h"

enum { PICTURE_ROWS = 4, PICTURE_COLUMNS = 80, KEY_SIZE = 64 };

struct picture {
	int rows, columns;
	char text[PICTURE_ROWS][4 * PICTURE_COLUMNS + 1];
	int backlight; /* 0 to 100 */
	bool online;
};

enum watch_line { WATCH_OTHER, WATCH_KEY, WATCH_DOWN, WATCH_UP };

/* Adds one line of a frame to the picture, which starts as all zeros, or gives a key's name. */
enum watch_line picture_take_line(struct picture *picture, const char *line, char key[KEY_SIZE]);
