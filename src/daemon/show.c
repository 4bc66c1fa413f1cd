/* --show: draws the display on standard output. */
#include "daemon/show.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utf8proc.h>

#include "util/log.h"
#include "util/streams.h"

#define PLAIN "\033[0m"

struct show {
	struct panel *panel;
	struct panel_hook observer;
	struct event *writable;
	bool terminal;
	struct buf drawn, unsent;
	/* The log's line count at the last drawing. Later log lines have pushed the picture up. */
	unsigned log_lines;
};

static void style(const struct show *show, struct buf *out, const char *sequence)
{
	if (show->terminal)
		buf_puts(out, sequence);
}

static void draw_rule(struct buf *out, int width, const char *left, const char *right)
{
	buf_puts(out, left);
	while (width--)
		buf_puts(out, "─");
	buf_printf(out, "%s\n", right);
}

static void start_row_style(const struct show *show, const struct image *image, struct buf *out)
{
	const struct controls *controls = &image->controls;

	style(show, out, PLAIN);
	style(show, out, image->backlight ? "\033[97;44m" : "\033[37;40m");
	style(show, out, controls->invert && controls->power == POWER_ON ? "\033[7m" : "");
}

/* The inverting cursor swaps the colours, and the others underline. */
static const char *cursor_look(const struct controls *controls)
{
	if (controls->cursor.style != CURSOR_INVERT)
		return "\033[4m";
	return controls->invert ? "\033[27m" : "\033[7m";
}

static void draw_row(const struct show *show, const struct image *image, int row, struct buf *out)
{
	const struct controls *controls = &image->controls;
	const struct cursor *cursor = &controls->cursor;

	buf_puts(out, "│");
	start_row_style(show, image, out);
	for (int column = 0; column < image->columns; column++) {
		uint32_t ch = controls->power == POWER_ON ? image->characters[row][column] : ' ';
		bool at_cursor = cursor->style != CURSOR_OFF && cursor->row == row &&
				 cursor->column == column;
		bool blinks = image->blinks[row][column];

		style(show, out, at_cursor ? cursor_look(controls) : "");
		style(show, out, blinks ? "\033[5m" : "");
		buf_add_utf8(out, ch);
		if (at_cursor || blinks)
			start_row_style(show, image, out);
		if (show->terminal && utf8proc_charwidth((int32_t)ch) != 1)
			buf_printf(out, "\033[%dG", column + 3);
	}
	style(show, out, PLAIN);
	buf_puts(out, "│\n");
}

static void draw_notes(const struct show *show, const struct image *image, struct buf *out)
{
	const struct controls *controls = &image->controls;

	for (int icon = 0; icon < ICONS; icon++) {
		if (controls->icons[icon] == ICON_OFF)
			continue;
		buf_printf(out, " %s", icon_names[icon]);
		if (icon == ICON_BATTERY)
			buf_printf(out, ":%d/%d", controls->battery, BATTERY_FULL);
		buf_puts(out, controls->icons[icon] == ICON_BLINK ? "(blink)" : "");
	}
	if (controls->power != POWER_ON)
		buf_printf(out, " [display %s]", power_names[controls->power]);
	if (controls->tall != TALL_OFF)
		buf_printf(out, " [tall %s]", tall_names[controls->tall]);
	if (controls->scroll.rows)
		buf_puts(out, " [smooth]");
	if (image->backlight < 100)
		buf_printf(out, " [backlight %d%%]", image->backlight);
	buf_puts(out, panel_fault(show->panel) ? " [OFFLINE]\n" : "\n");
}

static void draw(const struct show *show, struct buf *out)
{
	struct image image;

	panel_glass(show->panel, &image);
	draw_rule(out, image.columns, "┌", "┐");
	for (int row = 0; row < image.rows; row++)
		draw_row(show, &image, row, out);
	draw_rule(out, image.columns, "└", "┘");
	draw_notes(show, &image, out);
}

static int count_lines(const struct buf *text)
{
	int count = 0;

	for (size_t i = 0; i < text->length; i++)
		count += text->data[i] == '\n';
	return count;
}

/* A terminal that has been stopped, or a full pipe, must not stop the daemon. */
static bool flush(struct show *show)
{
	struct buf *unsent = &show->unsent;
	ssize_t sent =
		unsent->length ? stream_write(STDOUT_FILENO, unsent->data, unsent->length) : 0;

	if (sent >= 0 || errno != EAGAIN)
		buf_drop_front(unsent, sent < 0 ? unsent->length : (size_t)sent);
	if (unsent->length)
		event_add(show->writable, NULL);
	return !unsent->length;
}

static void update(UNUSED int fd, UNUSED short what, void *arg)
{
	struct show *show = arg;
	struct buf picture = { 0 };

	if (!flush(show))
		return;
	draw(show, &picture);
	if (strcmp(buf_string(&picture), buf_string(&show->drawn)) != 0) {
		if (show->terminal && show->drawn.length && show->log_lines == log_line_count())
			buf_printf(&show->unsent, "\r\033[%dA\033[J", count_lines(&show->drawn));
		/*
		 * Line wrapping is turned off, so that the count of lines is right in a narrow
		 * window too.
		 */
		buf_printf(&show->unsent, show->terminal ? "\033[?7l%s\033[?7h" : "%s",
			   buf_string(&picture));
		flush(show);
		show->log_lines = log_line_count();
	}
	buf_free(&show->drawn);
	show->drawn = picture;
}

static void on_frame(struct panel_hook *hook)
{
	update(-1, 0, CONTAINER_OF(hook, struct show, observer));
}

struct show *show_new(struct event_base *base, struct panel *panel)
{
	struct show *show = xzalloc(sizeof *show);

	show->panel = panel;
	show->terminal = isatty(STDOUT_FILENO);
	show->writable = must(event_new(base, STDOUT_FILENO, EV_WRITE, update, show));
	show->observer.call = on_frame;
	panel_observe(panel, &show->observer);
	return show;
}

void show_free(struct show *show)
{
	if (!show)
		return;
	panel_unhook(&show->observer);
	event_free(show->writable);
	buf_free(&show->drawn);
	buf_free(&show->unsent);
	free(show);
}
