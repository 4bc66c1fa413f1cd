/* Writes what the display shows as JSON. Each value is written with a comma after it. */
#include <byteswap.h>
#include <inttypes.h>
#include <string.h>

#include "command/report.h"
#include "content/alert.h"
#include "content/page.h"

/* Ends an array or object, which takes the comma after its last value away. */
static void end(struct buf *out, const char *bracket)
{
	buf_truncate(out, out->length - (out->data[out->length - 1] == ','));
	buf_puts(out, bracket);
}

/* Cut to `most` cells. Markup is escaped too, so the JSON stays harmless wherever it is pasted. */
static void write_cells(struct buf *out, const uint32_t *cells, size_t count, size_t most)
{
	buf_puts(out, "\"");
	for (size_t i = 0; i < MIN(count, most); i++) {
		uint32_t ch = cells[i];

		if (ch == '"' || ch == '\\')
			buf_printf(out, "\\%c", (int)ch);
		else if (ch < ' ' || ch == '<' || ch == '>' || ch == '&')
			buf_printf(out, "\\u%04x", (unsigned)ch);
		else
			buf_add_utf8(out, ch);
	}
	buf_puts(out, count > most ? "…\"," : "\",");
}

/* For bytes that anyone may have sent. */
static void write_string(struct buf *out, const char *key, const char *bytes)
{
	struct text text = { 0 };

	text_decode(&text, bytes, strlen(bytes));
	buf_printf(out, "\"%s\":", key);
	write_cells(out, text.cells, text.length, SIZE_MAX);
	text_free(&text);
}

static const char *truth(bool value)
{
	return value ? "true" : "false";
}

static void write_controls(struct buf *out, const struct image *image)
{
	const struct controls *controls = &image->controls;
	const struct cursor *cursor = &controls->cursor;

	buf_puts(out, "\"icons\":{");
	for (int icon = 0; icon < ICONS; icon++)
		if (controls->icons[icon] != ICON_OFF)
			write_string(out, icon_names[icon],
				     icon_state_names[controls->icons[icon]]);
	end(out, "},\"battery\":");
	buf_printf(out, controls->icons[ICON_BATTERY] == ICON_OFF ? "null," : "%d,",
		   controls->battery);
	buf_printf(out, "\"backlight\":%d,\"backlight_blinks\":%s,", image->backlight,
		   truth(image->backlight_blinks));
	buf_printf(out, "\"display\":\"%s\",\"invert\":%s,\"tall\":\"%s\",\"cursor\":",
		   power_names[controls->power], truth(controls->invert),
		   tall_names[controls->tall]);
	buf_printf(out,
		   cursor->style == CURSOR_OFF ? "null,"
					       : "{\"row\":%d,\"column\":%d,\"style\":\"%s\"},",
		   cursor->row + 1, cursor->column + 1, cursor_style_names[cursor->style]);
}

static void write_content(struct buf *out, const struct content *content)
{
	const struct screen *current = content->scheduler.current;

	write_string(out, "showing", current ? current->kind : "page");
	write_string(out, "page", current ? current->name : "main");
	buf_puts(out, "\"alerts\":[");
	for (size_t i = 0; i < content->alert_count; i++) {
		const struct alert *alert = content->alerts[i];

		buf_puts(out, "{");
		write_string(out, "name", alert->name);
		buf_printf(out, "\"level\":\"%s\",\"text\":", alert_level_names[alert->level]);
		write_cells(out, alert->text.cells, alert->text.length, ALERT_TEXT_SHOWN);
		end(out, "},");
	}
	end(out, "],\"pages\":[");
	for (size_t i = 0; i < content->page_count; i++) {
		const struct screen *page = &content->pages[i]->screen;

		buf_puts(out, "{");
		write_string(out, "name", page->name);
		buf_printf(out,
			   page->priority == PRIORITY_HIDDEN ? "\"priority\":null,"
							     : "\"priority\":%d,",
			   page->priority);
		buf_printf(out, "\"empty\":%s},", truth(page->ops->is_empty(page, clock_now())));
	}
	end(out, "],");
}

static void write_hardware(struct buf *out, const struct panel *panel)
{
	const struct panel_settings *settings = panel_settings(panel);
	const struct module *module = settings->module;
	const char *fault = panel_fault(panel);

	buf_printf(out, "\"health\":{\"online\":%s", fault ? "false," : "true,\"fault\":null");
	if (fault)
		write_string(out, "fault", fault);
	end(out, "},");
	buf_printf(out,
		   "\"module\":{\"name\":\"%s\",\"title\":\"%s\",\"rows\":%d,\"columns\":%d,"
		   "\"icons\":%s,\"virtual\":%s},",
		   module->name, module->title, module->rows, module->columns,
		   truth(module_features(module) & FEATURE_ICONS),
		   truth(settings->bus.type == BUS_VIRTUAL));
}

void report_json(struct service *service, struct buf *out)
{
	const struct image *image = panel_image(service->panel);

	buf_puts(out, "{\"rows\":[");
	for (int row = 0; row < image->rows; row++)
		write_cells(out, image->characters[row], (size_t)image->columns, SIZE_MAX);
	end(out, "],");
	write_controls(out, image);
	write_content(out, service->content);
	write_hardware(out, service->panel);
	buf_puts(out, "\"blinking\":[");
	for (int row = 0; row < image->rows; row++)
		for (int column = 0; column < image->columns; column++)
			if (image->blinks[row][column])
				buf_printf(out, "{\"row\":%d,\"column\":%d},", row + 1, column + 1);
	end(out, "],\"dots\":[");
	for (int row = 0; row < image->rows; row++) {
		buf_puts(out, "[");
		/* A bitmap has its top row in its lowest byte, and that is to come first. */
		for (int column = 0; column < image->columns; column++)
			buf_printf(out, "\"%016" PRIx64 "\",",
				   bswap_64(image_dots(image, row, column)));
		end(out, "],");
	}
	end(out, "]}");
}
