/* Writes the JSON of GET /state and /events. */
#include "http/state.h"

#include <string.h>

#include "command/report.h"
#include "content/alert.h"
#include "content/page.h"

/* Markup is escaped too, so the JSON stays harmless wherever it is pasted. */
static void write_characters(const uint32_t *cells, size_t count, struct buf *out)
{
	for (size_t i = 0; i < count; i++) {
		uint32_t ch = cells[i];

		if (ch == '"' || ch == '\\')
			buf_printf(out, "\\%c", (int)ch);
		else if (ch < ' ' || ch == '<' || ch == '>' || ch == '&')
			buf_printf(out, "\\u%04x", (unsigned)ch);
		else
			buf_add_utf8(out, ch);
	}
}

/* For bytes that anyone may have sent. */
static void write_string(const char *bytes, struct buf *out)
{
	struct text text = { 0 };

	text_decode(&text, bytes, strlen(bytes));
	buf_puts(out, "\"");
	write_characters(text.cells, text.length, out);
	buf_puts(out, "\"");
	text_free(&text);
}

static const char *truth(bool value)
{
	return value ? "true" : "false";
}

static void write_rows(const struct image *image, struct buf *out)
{
	for (int row = 0; row < image->rows; row++) {
		buf_puts(out, row ? "\",\"" : "\"rows\":[\"");
		write_characters(image->characters[row], (size_t)image->columns, out);
	}
	buf_puts(out, "\"]");
}

static void write_icons(const struct controls *controls, struct buf *out)
{
	const char *comma = "";

	buf_puts(out, ",\"icons\":{");
	for (int icon = 0; icon < ICONS; icon++) {
		if (controls->icons[icon] == ICON_OFF)
			continue;
		buf_printf(out, "%s\"%s\":\"%s\"", comma, icon_names[icon],
			   icon_state_names[controls->icons[icon]]);
		comma = ",";
	}
	if (controls->icons[ICON_BATTERY] == ICON_OFF)
		buf_puts(out, "},\"battery\":null");
	else
		buf_printf(out, "},\"battery\":%d", controls->battery);
}

static void write_controls(const struct image *image, struct buf *out)
{
	const struct controls *controls = &image->controls;
	const struct cursor *cursor = &controls->cursor;

	buf_printf(out, ",\"backlight\":%d,\"backlight_blinks\":%s", image->backlight,
		   truth(image->backlight_blinks));
	buf_printf(out, ",\"display\":\"%s\",\"invert\":%s,\"tall\":\"%s\"",
		   power_names[controls->power], truth(controls->invert),
		   tall_names[controls->tall]);
	if (cursor->style == CURSOR_OFF)
		buf_puts(out, ",\"cursor\":null");
	else
		buf_printf(out, ",\"cursor\":{\"row\":%d,\"column\":%d,\"style\":\"%s\"}",
			   cursor->row + 1, cursor->column + 1, cursor_style_names[cursor->style]);
}

static void write_content(const struct content *content, struct buf *out)
{
	const struct screen *screen = content->scheduler.current;

	buf_printf(out, ",\"showing\":\"%s\",\"page\":", screen ? screen->kind : "page");
	write_string(screen ? screen->name : "main", out);
	buf_puts(out, ",\"alerts\":[");
	for (size_t i = 0; i < content->alert_count; i++) {
		const struct alert *alert = content->alerts[i];

		buf_puts(out, i ? ",{\"name\":" : "{\"name\":");
		write_string(alert->name, out);
		buf_printf(out, ",\"level\":\"%s\",\"text\":\"", alert_level_names[alert->level]);
		write_characters(alert->text.cells, MIN(alert->text.length, ALERT_TEXT_SHOWN), out);
		buf_puts(out, alert->text.length > ALERT_TEXT_SHOWN ? "…\"}" : "\"}");
	}
	buf_puts(out, "]");
}

static void write_pages(const struct content *content, nanos now, struct buf *out)
{
	buf_puts(out, ",\"pages\":[");
	for (size_t i = 0; i < content->page_count; i++) {
		const struct screen *screen = &content->pages[i]->screen;

		buf_puts(out, i ? ",{\"name\":" : "{\"name\":");
		write_string(screen->name, out);
		if (screen->priority == PRIORITY_HIDDEN)
			buf_puts(out, ",\"priority\":null");
		else
			buf_printf(out, ",\"priority\":%d", screen->priority);
		buf_printf(out, ",\"empty\":%s}", truth(screen->ops->is_empty(screen, now)));
	}
	buf_puts(out, "]");
}

static void write_health(const char *fault, struct buf *out)
{
	buf_printf(out, ",\"health\":{\"online\":%s,\"fault\":", truth(!fault));
	if (fault)
		write_string(fault, out);
	else
		buf_puts(out, "null");
	buf_puts(out, "}");
}

static void write_module(const struct panel_settings *settings, struct buf *out)
{
	const struct module *module = settings->module;

	buf_printf(out,
		   ",\"module\":{\"name\":\"%s\",\"title\":\"%s\",\"rows\":%d,\"columns\":%d,"
		   "\"icons\":%s,\"virtual\":%s}",
		   module->name, module->title, module->rows, module->columns,
		   truth(module_features(module) & FEATURE_ICONS),
		   truth(settings->bus.type == BUS_VIRTUAL));
}

static void write_cell(bitmap dots, struct buf *out)
{
	static const char digits[] = "0123456789abcdef";
	char hex[2 * CELL_HEIGHT];

	for (int row = 0; row < CELL_HEIGHT; row++) {
		hex[2 * row] = digits[bitmap_row(dots, row) >> 4];
		hex[2 * row + 1] = digits[bitmap_row(dots, row) & 0xf];
	}
	buf_add(out, hex, sizeof hex);
}

static void write_blinking(const struct image *image, struct buf *out)
{
	const char *comma = "";

	buf_puts(out, ",\"blinking\":[");
	for (int row = 0; row < image->rows; row++) {
		for (int column = 0; column < image->columns; column++) {
			if (!image->blinks[row][column])
				continue;
			buf_printf(out, "%s{\"row\":%d,\"column\":%d}", comma, row + 1, column + 1);
			comma = ",";
		}
	}
	buf_puts(out, "]");
}

static void write_dots(const struct image *image, struct buf *out)
{
	for (int row = 0; row < image->rows; row++) {
		buf_puts(out, row ? "\"],[\"" : ",\"dots\":[[\"");
		for (int column = 0; column < image->columns; column++) {
			buf_puts(out, column ? "\",\"" : "");
			write_cell(image_dots(image, row, column), out);
		}
	}
	buf_puts(out, "\"]]");
}

void state_write(struct service *service, struct buf *out)
{
	const struct image *image = panel_image(service->panel);

	buf_puts(out, "{");
	write_rows(image, out);
	write_icons(&image->controls, out);
	write_controls(image, out);
	write_content(service->content, out);
	write_pages(service->content, clock_now(), out);
	write_health(panel_fault(service->panel), out);
	write_module(panel_settings(service->panel), out);
	write_blinking(image, out);
	write_dots(image, out);
	buf_puts(out, "}");
}
