/* Lists the commands that would rebuild the content, for `dump` and the state file. */
#include "command/dump.h"

#include <inttypes.h>

#include "command/report.h"
#include "content/alert.h"
#include "content/page.h"
#include "content/value.h"

struct dumper {
	enum dump_style style;
	const struct content *content;
	nanos now;
	struct buf *out;
};

static void start(const struct dumper *dumper, nanos sent_at)
{
	if (dumper->style == DUMP_REPLY)
		buf_puts(dumper->out, "cmd ");
	else /* an age beyond the longest ttl makes no difference */
		buf_printf(dumper->out, "%" PRId64 " ",
			   CLAMP(dumper->now - sent_at, 0, MAX_DURATION) / MILLISECOND);
}

static PRINTF(2) void command(const struct dumper *dumper, const char *format, ...)
{
	va_list args;

	start(dumper, dumper->now);
	va_start(args, format);
	buf_vprintf(dumper->out, format, args);
	va_end(args);
	buf_puts(dumper->out, "\n");
}

static void end_with_text(const struct dumper *dumper, const struct text *text)
{
	if (text->length)
		buf_puts(dumper->out, " ");
	text_encode(dumper->out, text->cells, text->length);
	buf_puts(dumper->out, "\n");
}

static void dump_controls(const struct dumper *dumper)
{
	const struct controls *controls = &dumper->content->controls;
	const struct backlight *light = &dumper->content->backlight;

	for (int icon = 0; icon < ICONS; icon++) {
		if (controls->icons[icon] != ICON_OFF) {
			start(dumper, dumper->now);
			report_icon(controls, icon, dumper->out);
			buf_puts(dumper->out, "\n");
		}
	}
	if (controls->cursor.style != CURSOR_OFF) {
		start(dumper, dumper->now);
		report_cursor(&controls->cursor, dumper->out);
		buf_puts(dumper->out, "\n");
	}
	if (light->mode == BACKLIGHT_BLINK)
		command(dumper, "backlight blink");
	else if (light->mode == BACKLIGHT_FIXED && light->level % 100)
		command(dumper, "backlight %d", light->level);
	else if (light->mode == BACKLIGHT_FIXED)
		command(dumper, "backlight %s", light->level ? "on" : "off");
	if (controls->power != POWER_ON)
		command(dumper, "display %s", power_names[controls->power]);
	if (controls->invert)
		command(dumper, "invert on");
	if (controls->contrast >= 0)
		command(dumper, "contrast %d", controls->contrast);
	if (controls->tall != TALL_OFF)
		command(dumper, "tall %s", tall_names[controls->tall]);
	if (controls->rom >= 0)
		command(dumper, "rom %s", rom_names[controls->rom]);
}

static void dump_glyph(const struct dumper *dumper, const struct glyph *glyph)
{
	start(dumper, dumper->now);
	buf_printf(dumper->out, "glyph U+%04" PRIX32, glyph->ch);
	for (int row = 0; row < CELL_HEIGHT; row++)
		buf_printf(dumper->out, " %02x", bitmap_row(glyph->dots, row));
	buf_puts(dumper->out, glyph->blinks ? " blink\n" : "\n");
}

static bool value_is_stale(const struct dumper *dumper, const struct value *value)
{
	for (size_t i = 0; i < dumper->content->page_count * MAX_ROWS; i++) {
		const struct row *row = &dumper->content->pages[i / MAX_ROWS]->rows[i % MAX_ROWS];

		if (dumper->now >= value_stale_at(value, row->layout.ttl) &&
		    template_names(&row->layout.template, value->name))
			return true;
	}
	return dumper->now >= value_stale_at(value, 0);
}

static void dump_value(const struct dumper *dumper, const struct value *value)
{
	if (value->ttl) {
		start(dumper, dumper->now);
		buf_printf(dumper->out, "value %s ttl=", value->name);
		format_duration(dumper->out, value->ttl);
		buf_puts(dumper->out, "\n");
	}
	if (!value->text.length)
		return;
	start(dumper, value->sent_at);
	buf_printf(dumper->out, "set %s", value->name);
	end_with_text(dumper, &value->text);
	if (dumper->style == DUMP_REPLY && value_is_stale(dumper, value))
		command(dumper, "expire %s", value->name);
}

/* The reply to `dump` has no ages, so a timer is listed with the seconds that it has left. */
static void dump_timer(const struct dumper *dumper, const struct row *row, const char *place)
{
	start(dumper, row->started_at);
	buf_printf(dumper->out, "line %s", place);
	if (dumper->style == DUMP_STATE || row->reading.form == READING_NONE) {
		end_with_text(dumper, &row->text);
		return;
	}
	buf_puts(dumper->out, " ");
	text_encode(dumper->out, row->text.cells, row->reading.number_at);
	buf_printf(dumper->out, "%.3f\n",
		   (double)MAX(row_timer_end(row) - dumper->now, 0) / SECOND);
}

static void dump_lines(const struct dumper *dumper, const struct row *row, const char *place)
{
	for (int i = 0; i <= row->past_count; i++) {
		start(dumper, row->sent_at);
		buf_printf(dumper->out, "line %s", place);
		if (i == row->past_count)
			end_with_text(dumper, &row->text);
		else if (row->layout.input == INPUT_LINES)
			end_with_text(dumper, &row->past.lines[i]);
		else
			buf_printf(dumper->out, " %.15g\n", row->past.values[i]);
	}
}

static void dump_row_content(const struct dumper *dumper, const struct row *row, const char *place)
{
	bool is_timer = row->layout.input == INPUT_DURATION;

	(is_timer ? dump_timer : dump_lines)(dumper, row, place);
	/*
	 * A reply marks a stale row with `expire`. The state file needs that only for a timer,
	 * whose age is counted from its start; any other row is stale by its age.
	 */
	if (dumper->style == DUMP_REPLY ? dumper->now >= row_text_stale_at(row)
					: is_timer && row->sent_at == LONG_AGO)
		command(dumper, "expire %s", place);
}

static void dump_row(const struct dumper *dumper, const struct page *page, int index)
{
	const struct row *row = &page->rows[index];
	int room = dumper->style == DUMP_REPLY ? dumper->content->rows - index : MAX_ROWS;
	struct buf place = { 0 };

	if (page != dumper->content->pages[0])
		buf_printf(&place, "%s:", page->name);
	buf_printf(&place, "%d", index + 1);
	if (row->laid_out) {
		start(dumper, dumper->now);
		buf_printf(dumper->out, "layout %s %s", place.data, row->layout.kind->name);
		layout_write_options(&row->layout, room, dumper->out);
		buf_puts(dumper->out, "\n");
	}
	bool has_content = row->filled && page_row_owner(page, index) == index;

	/*
	 * Clear the row before listing its history, since `layout` with a template already adds a
	 * first entry.
	 */
	if (layout_has_history(&row->layout) && (has_content || row->layout.template.count))
		command(dumper, "clear %s", place.data);
	if (has_content)
		dump_row_content(dumper, row, place.data);
	buf_free(&place);
}

/* A page's options come after its rows, since setting a row would restart the page's ttl. */
static void dump_page_options(const struct dumper *dumper, const struct page *page)
{
	const struct screen *screen = &page->screen;

	if (screen->turn == DEFAULT_PAGE_TURN && screen->priority == PRIORITY_INFO && !page->ttl)
		return;
	start(dumper, page->sent_at);
	buf_printf(dumper->out, "page %s duration=", page->name);
	format_duration(dumper->out, screen->turn);
	if (screen->priority == PRIORITY_HIDDEN)
		buf_puts(dumper->out, " priority=hidden");
	else
		buf_printf(dumper->out, " priority=%d", screen->priority);
	if (page->ttl) {
		buf_puts(dumper->out, " ttl=");
		format_duration(dumper->out, page->ttl);
	}
	buf_puts(dumper->out, "\n");
	if (dumper->style == DUMP_REPLY && page_is_expired(page, dumper->now))
		command(dumper, "page %s expire", page->name);
}

static void dump_alert(const struct dumper *dumper, const struct alert *alert)
{
	if (alert->screen.expires_at <= dumper->now)
		return;
	start(dumper, dumper->now);
	buf_printf(dumper->out, "alert %s %s ", alert->name, alert_level_names[alert->level]);
	if (alert->screen.expires_at == NEVER)
		buf_puts(dumper->out, "hold");
	else
		format_duration(dumper->out, alert->screen.expires_at - dumper->now);
	end_with_text(dumper, &alert->text);
}

/* Moves on to the item with this serial, unless it has been listed or is too new. */
static bool reach(struct dump *dump, uint64_t serial)
{
	if (serial < dump->serial || serial > dump->last_serial)
		return false;
	if (serial > dump->serial)
		dump->row = 0;
	dump->serial = serial;
	return true;
}

/* Each of these lists the next item of its part, and returns whether the part may have more. */

static bool next_controls(const struct dumper *dumper, struct dump *dump)
{
	dump->last_serial = dumper->content->made;
	dump_controls(dumper);
	for (size_t i = 0; i < dumper->content->glyph_count; i++)
		dump_glyph(dumper, &dumper->content->glyphs[i]);
	return false;
}

static bool next_value(const struct dumper *dumper, struct dump *dump)
{
	for (size_t i = 0; i < dumper->content->value_count; i++) {
		if (reach(dump, dumper->content->values[i]->serial)) {
			dump_value(dumper, dumper->content->values[i]);
			dump->serial++;
			return true;
		}
	}
	return false;
}

static bool next_row(const struct dumper *dumper, struct dump *dump)
{
	for (size_t i = 0; i < dumper->content->page_count; i++) {
		const struct page *page = dumper->content->pages[i];

		if (!reach(dump, page->serial))
			continue;
		if (dump->row < dumper->content->rows) {
			dump_row(dumper, page, dump->row++);
		} else {
			dump_page_options(dumper, page);
			dump->serial++;
			dump->row = 0;
		}
		return true;
	}
	return false;
}

static bool next_alert(const struct dumper *dumper, struct dump *dump)
{
	for (size_t i = 0; i < dumper->content->alert_count; i++) {
		if (reach(dump, dumper->content->alerts[i]->serial)) {
			dump_alert(dumper, dumper->content->alerts[i]);
			dump->serial++;
			return true;
		}
	}
	return false;
}

bool dump_next(struct dump *dump, const struct content *content, nanos now, struct buf *out)
{
	static bool (*const parts[DUMP_OVER])(const struct dumper *, struct dump *) = {
		[DUMP_CONTROLS] = next_controls,
		[DUMP_VALUES] = next_value,
		[DUMP_PAGES] = next_row,
		[DUMP_ALERTS] = next_alert,
	};
	const struct dumper dumper = { dump->style, content, now, out };

	if (dump->part == DUMP_OVER)
		return false;
	if (!parts[dump->part](&dumper, dump)) {
		dump->part++;
		dump->serial = 0;
	}
	return true;
}
