/* Gathers the reply to `get`, and prints it as a picture of the display. */
#include "view.h"

#include <string.h>
#include <wchar.h>

static const struct border {
	const char *across, *down, *top[2], *bottom[2];
} borders[] = {
	{ "-", "|", { "+", "+" }, { "+", "+" } },
	{ "─", "│", { "┌", "┐" }, { "└", "┘" } },
};

/* These lines describe the normal state, and are not printed. */
static const char *const usual[] = { "display on", "invert off", "cursor off", "tall off",
				     "online yes" };

static bool add_to_list(char *list, size_t size, const char *separator, const char *item)
{
	size_t length = strlen(list);

	if (length + strlen(separator) + strlen(item) >= size)
		return false;
	stpcpy(stpcpy(list + length, length ? separator : ""), item);
	return true;
}

static void add_row(struct view *view, const char *line)
{
	const char *text = strchr(line, '|'), *end = strrchr(line, '|');
	int count = 0;

	if (text == end || view->rows == VIEW_ROWS)
		return;
	for (text++; text < end && count < VIEW_CELLS; count++)
		view->cells[view->rows][count] = take_character(&text);
	view->columns = MAX(view->columns, count);
	view->rows++;
}

static void add_icon(struct view *view, const char *icon)
{
	char item[64];
	size_t name = strcspn(icon, " ");

	snprintf(item, sizeof item, "%.*s", strcmp(icon + name, " on") ? 63 : (int)name, icon);
	add_to_list(view->icons, sizeof view->icons, ", ", item);
}

static void add_alert(struct view *view, const char *alert)
{
	char item[200];

	snprintf(item, sizeof item, "%s", alert);
	if (view->alerts_left_out || !add_to_list(view->alerts, sizeof view->alerts, "\n", item))
		view->alerts_left_out++;
}

static bool is_usual(const char *line)
{
	for (size_t i = 0; i < LENGTH(usual); i++)
		if (strcmp(line, usual[i]) == 0)
			return true;
	return false;
}

void view_add(struct view *view, const char *line)
{
	if (reply_after(line, "row "))
		add_row(view, line);
	else if (reply_after(line, "icon "))
		add_icon(view, reply_after(line, "icon "));
	else if (reply_after(line, "alert "))
		add_alert(view, line);
	else if (strcmp(line, "online no") == 0)
		view->offline = true;
	else if (strcmp(line, "virtual yes") == 0)
		view->is_virtual = true;
	else if (reply_after(line, "fault "))
		snprintf(view->fault, sizeof view->fault, "%s", line + strlen("fault "));
	else if (!is_usual(line))
		add_to_list(view->state, sizeof view->state, ", ", line);
}

bool view_fetch(struct view *view, struct link *link, int64_t deadline, struct problem *problem)
{
	struct reply reply;

	link_send(link, "get", "");
	while (link_expect(link, deadline, &reply, problem)) {
		if (reply.kind == REPLY_OK)
			return true;
		view_add(view, reply.text);
	}
	return false;
}

void view_warn_if_offline(const struct view *view)
{
	if (view->offline)
		complain("warning: the display is offline: %s",
			 *view->fault ? view->fault : "see paneld's log");
}

/* What to print for a cell: a character that the terminal has, one or two columns wide. */
static uint32_t stand_in(uint32_t cell)
{
	if (!cell)
		return ' ';
	if (cell < 0x80 || (locale_is_utf8() && wcwidth((wchar_t)cell) > 0))
		return cell;
	return cell >= 0x2580 && cell <= 0x259f ? '#' : '?'; /* the blocks of bars and big digits */
}

static int row_width(const struct view *view, int row)
{
	int width = 0;

	for (int column = 0; column < view->columns; column++)
		width += wcwidth((wchar_t)stand_in(view->cells[row][column]));
	return width;
}

static void print_edge(FILE *out, const char *const corners[2], const char *across, int width,
		       const char *newline)
{
	fputs(corners[0], out);
	while (width--)
		fputs(across, out);
	fprintf(out, "%s%s", corners[1], newline);
}

static void print_frame(const struct view *view, FILE *out, const char *newline)
{
	const struct border *border = &borders[locale_is_utf8()];
	int width = 0;

	for (int row = 0; row < view->rows; row++)
		width = MAX(width, row_width(view, row));
	print_edge(out, border->top, border->across, width, newline);
	for (int row = 0; row < view->rows; row++) {
		fputs(border->down, out);
		for (int column = 0; column < view->columns; column++)
			put_utf8(out, stand_in(view->cells[row][column]));
		fprintf(out, "%*s%s%s", width - row_width(view, row), "", border->down, newline);
	}
	print_edge(out, border->bottom, border->across, width, newline);
}

static void print_lines(FILE *out, const char *label, const char *text, const char *newline)
{
	if (!*text)
		return;
	fputs(label, out);
	while (*text) {
		if (*text == '\n') {
			fputs(newline, out);
			text++;
		} else {
			put_utf8(out, stand_in(take_character(&text)));
		}
	}
	fputs(newline, out);
}

void view_print(const struct view *view, FILE *out, const char *newline)
{
	print_frame(view, out, newline);
	if (view->offline)
		fprintf(out, "THE DISPLAY IS OFFLINE: it may not show this; see paneld's log%s",
			newline);
	print_lines(out, "cause: ", view->fault, newline);
	if (view->is_virtual)
		fprintf(out, "This display is virtual; paneld-setup sets up a real one%s", newline);
	print_lines(out, "icons: ", view->icons, newline);
	print_lines(out, "", view->state, newline);
	print_lines(out, "", view->alerts, newline);
	if (view->alerts_left_out)
		fprintf(out, "and %d more, which `panelctl get` lists%s", view->alerts_left_out,
			newline);
}
