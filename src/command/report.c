/* Writes what the display shows as the lines of `get`. */
#include "command/report.h"

#include <string.h>

#include "content/alert.h"

void report_text(struct buf *out, const char *bytes)
{
	struct text text = { 0 };

	text_decode(&text, bytes, strlen(bytes));
	text_encode(out, text.cells, text.length);
	text_free(&text);
}

void report_icon(const struct controls *controls, int icon, struct buf *out)
{
	enum icon_state state = controls->icons[icon];

	if (icon == ICON_BATTERY)
		buf_printf(out, "icon battery %d%s", controls->battery,
			   state == ICON_BLINK ? " blink" : "");
	else
		buf_printf(out, "icon %s %s", icon_names[icon], icon_state_names[state]);
}

void report_cursor(const struct cursor *cursor, struct buf *out)
{
	buf_puts(out, "cursor ");
	if (cursor->style != CURSOR_OFF)
		buf_printf(out, "%d %d ", cursor->row + 1, cursor->column + 1);
	buf_puts(out, cursor_style_names[cursor->style]);
}

static void report_controls(const struct image *image, unsigned features, struct buf *out)
{
	const struct controls *controls = &image->controls;

	for (int icon = 0; icon < ICONS; icon++) {
		if (controls->icons[icon] != ICON_OFF) {
			report_icon(controls, icon, out);
			buf_puts(out, "\n");
		}
	}
	if (image->backlight_blinks)
		buf_puts(out, "backlight blink\n");
	else if (image->backlight % 100)
		buf_printf(out, "backlight %d\n", image->backlight);
	else
		buf_printf(out, "backlight %s\n", image->backlight ? "on" : "off");
	buf_printf(out, "display %s\ninvert %s\n", power_names[controls->power],
		   controls->invert ? "on" : "off");
	report_cursor(&controls->cursor, out);
	buf_puts(out, "\n");
	if (features & FEATURE_CONTRAST)
		buf_printf(out, "contrast %d\n", controls->contrast);
	if (features & FEATURE_TALL)
		buf_printf(out, "tall %s\n", tall_names[controls->tall]);
}

static void report_health(const struct panel *panel, struct buf *out)
{
	const char *fault = panel_fault(panel);

	if (panel_settings(panel)->bus.type == BUS_VIRTUAL)
		buf_puts(out, "virtual yes\n");
	if (fault)
		buf_printf(out, "fault %s\n", fault);
	buf_printf(out, "online %s\n", fault ? "no" : "yes");
}

static bool blinks_earlier(const struct image *image, int cell, uint32_t ch)
{
	while (cell--)
		if (image->blinks[cell / image->columns][cell % image->columns] &&
		    image->characters[cell / image->columns][cell % image->columns] == ch)
			return true;
	return false;
}

/* Reports blinking glyphs and smooth scrolling, which the text of the rows does not show. */
static void report_motion(const struct image *image, struct buf *out)
{
	for (int cell = 0; cell < image->rows * image->columns; cell++) {
		int row = cell / image->columns, column = cell % image->columns;
		const uint32_t *ch = &image->characters[row][column];

		if (image->blinks[row][column] && !blinks_earlier(image, cell, *ch)) {
			buf_puts(out, "glyph ");
			text_encode(out, ch, 1);
			buf_puts(out, " blink\n");
		}
	}
	for (int row = 0; row < image->rows; row++)
		if (image->controls.scroll.rows >> row & 1)
			buf_printf(out, "smooth %d\n", row + 1);
}

void report_state(struct service *service, struct buf *out)
{
	const struct image *image = panel_image(service->panel);
	const struct content *content = service->content;
	const struct screen *screen = content->scheduler.current;
	unsigned features = panel_features(panel_settings(service->panel));

	for (int row = 0; row < image->rows; row++) {
		buf_printf(out, "row %d |", row + 1);
		text_encode(out, image->characters[row], (size_t)image->columns);
		buf_puts(out, "|\n");
	}
	report_controls(image, features, out);
	if (content->controls.rom >= 0 && features & FEATURE_ROM_SWITCH)
		buf_printf(out, "rom %s\n", rom_names[image->controls.rom]);
	report_motion(image, out);
	buf_printf(out, "showing %s ", screen ? screen->kind : "page");
	report_text(out, screen ? screen->name : "main");
	buf_puts(out, "\n");
	for (size_t i = 0; i < content->alert_count; i++) {
		const struct alert *alert = content->alerts[i];

		buf_printf(out, "alert %s %s ", alert->name, alert_level_names[alert->level]);
		text_encode(out, alert->text.cells, MIN(alert->text.length, ALERT_TEXT_SHOWN));
		buf_puts(out, alert->text.length > ALERT_TEXT_SHOWN ? "…\n" : "\n");
	}
	report_health(service->panel, out);
}
