/* Lists of rows, as text in which each has a space on either side. */
#include "places.h"

#include <stdio.h>
#include <string.h>

#include "util/parse.h"

enum { PLACE_SIZE = 80 };

static PRINTF(2) bool has(const char *list, const char *format, ...)
{
	char wanted[2 * PLACE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(wanted, sizeof wanted, format, args);
	va_end(args);
	return strcasestr(list, wanted);
}

void places_add(struct buf *places, const char *command)
{
	static const char *const writers[] = { "layout", "line", "put" };
	char name[16], row[PLACE_SIZE];

	if (sscanf(command, "%15s %79s", name, row) != 2 || names_find(NAMES(writers), name) < 0)
		return;
	const char *page = strchr(row, ':') ? "" : "main:";
	const char *mark = strcasecmp(name, "layout") == 0 ? "" : "+";

	if (!has(buf_string(places), " %s%s%s ", page, row, mark))
		buf_printf(places, "%s%s%s%s ", places->length ? "" : " ", page, row, mark);
}

void places_undo(const char *old, const char *kept, struct buf *out)
{
	char page[PLACE_SIZE], row[8];

	for (int length; sscanf(old, " %79[^: \n]:%7[0-9+]%n", page, row, &length) == 2;
	     old += length) {
		if (has(kept, " %s:%s ", page, row))
			continue;
		if (strcasecmp(page, "main") == 0 || has(kept, " %s:", page)) {
			if (!strchr(row, '+'))
				buf_printf(out, "layout %s:%s left\n", page, row);
			buf_printf(out, "clear %s:%.*s\n", page, (int)strcspn(row, "+"), row);
		} else if (!has(buf_string(out), "page %s remove\n", page)) {
			buf_printf(out, "page %s remove\n", page);
		}
	}
}
