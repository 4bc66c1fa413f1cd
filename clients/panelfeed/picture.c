/* Parses the data lines of `watch`. */
#include "picture.h"

#include <stdlib.h>
#include <string.h>

#include "lib/link.h"

/* N |CELLS|, with one code point a cell. */
static void take_row(struct picture *picture, const char *rest)
{
	const char *first = strchr(rest, '|'), *last = strrchr(rest, '|');

	if (first == last || picture->rows == PICTURE_ROWS)
		return;
	char *text = picture->text[picture->rows++];

	copy_string(text, MIN(sizeof picture->text[0], (size_t)(last - first)), first + 1);
	for (picture->columns = 0; *text; text++)
		picture->columns += (*text & 0xc0) != 0x80;
}

static int backlight_level(const char *word)
{
	char *end;
	long level = strtol(word, &end, 10);

	if (end != word)
		return (int)CLAMP(level, 0, 100);
	return strcmp(word, "off") == 0 ? 0 : 100;
}

/* Returns what follows the name. */
static const char *take_key(const char *rest, char key[KEY_SIZE])
{
	size_t length = strcspn(rest, " ");

	copy_string(key, MIN(length + 1, (size_t)KEY_SIZE), rest);
	return rest + length;
}

enum watch_line picture_take_line(struct picture *picture, const char *line, char key[KEY_SIZE])
{
	const char *rest;

	if ((rest = reply_after(line, "row "))) {
		take_row(picture, rest);
	} else if ((rest = reply_after(line, "backlight "))) {
		picture->backlight = backlight_level(rest);
	} else if ((rest = reply_after(line, "online "))) {
		picture->online = strcmp(rest, "yes") == 0;
	} else if ((rest = reply_after(line, "key "))) {
		take_key(rest, key);
		return WATCH_KEY;
	} else if ((rest = reply_after(line, "button "))) {
		return strcmp(take_key(rest, key), " down") == 0 ? WATCH_DOWN : WATCH_UP;
	}
	return WATCH_OTHER;
}
