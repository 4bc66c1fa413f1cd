/*
 * The content as a whole: renders its frame, handles keys, keeps glyphs, and freezes it at a stop.
 */
#include "content/content.h"

#include <stdlib.h>
#include <string.h>

#include "content/alert.h"
#include "content/page.h"
#include "content/value.h"

struct content *content_new(int rows, int columns, nanos now)
{
	struct content *content = xzalloc(sizeof *content);
	struct error never;

	content->rows = rows;
	content->columns = columns;
	content->controls = INITIAL_CONTROLS;
	content->backlight.active_at = now;
	content->backlight.key_at = LONG_AGO;
	scheduler_init(&content->scheduler);
	page_open(content, "main", now, &never);
	return content;
}

void content_free(struct content *content)
{
	if (!content)
		return;
	content->on_change = NULL;
	alert_dismiss_prefix(content, "");
	while (content->value_count)
		value_remove(content, content->values[content->value_count - 1]);
	while (content->page_count)
		page_free(content->pages[content->page_count - 1]);
	free(content);
}

void content_render(struct content *content, struct moment at, struct frame *frame)
{
	frame_init(frame, content->rows, content->columns);
	frame_changes_at(frame, scheduler_update(&content->scheduler, at.now));
	struct screen *screen = content->scheduler.current;

	frame->controls = content->controls;
	if (screen && !page_owns(screen)) { /* the cursor and `tall` apply to pages only */
		frame->controls.cursor = (struct cursor){ CURSOR_OFF, 0, 0 };
		frame->controls.tall = TALL_OFF;
	}
	frame->glyphs = content->glyphs;
	frame->glyph_count = content->glyph_count;
	if (screen)
		screen->ops->render(screen, frame, at);
	backlight_render(&content->backlight, content_has_alert(content),
			 screen && screen->ops->light ? screen->ops->light(screen) : LIGHT_OPEN,
			 frame, at);
}

bool content_has_alert(const struct content *content)
{
	return content->alert_count;
}

void content_key(struct content *content, const char *name, nanos now)
{
	static const struct {
		const char *name;
		int step;
	} keys[] = { { "Up", -1 },   { "Left", -1 }, { "Down", 1 },
		     { "Right", 1 }, { "Enter", 0 }, { "Escape", 0 } };
	int key = names_find(NAMES(keys), name);

	if (key < 0)
		return;
	scheduler_update(&content->scheduler, now);
	struct alert *alert = alert_of(content->scheduler.current);

	if (keys[key].step)
		scheduler_step(&content->scheduler, keys[key].step, now);
	else if (alert)
		alert_dismiss(alert);
	content_refresh(content);
}

static void outline_page(struct content *outline, const struct page *page, nanos now)
{
	struct error never;
	struct page *copy = page_open(outline, page->name, now, &never);

	copy->ttl = page->ttl;
	copy->sent_at = page->sent_at;
	for (int row = 0; row < MAX_ROWS; row++) {
		copy->rows[row].layout.kind = page->rows[row].layout.kind;
		copy->rows[row].layout.input = page->rows[row].layout.input;
		copy->rows[row].layout.rows = page->rows[row].layout.rows;
	}
}

struct content *content_outline(const struct content *content, nanos now)
{
	struct content *outline = content_new(content->rows, content->columns, now);
	uint32_t cell = '.';
	const struct text token = { &cell, 1, 1 };
	struct error never;

	for (size_t i = 0; i < content->value_count; i++) {
		struct value *copy = value_open(outline, content->values[i]->name, &never);

		text_append(&copy->text, &cell, content->values[i]->text.length > 0);
		copy->ttl = content->values[i]->ttl;
	}
	for (size_t i = 0; i < content->page_count; i++)
		outline_page(outline, content->pages[i], now);
	for (size_t i = 0; i < content->alert_count; i++)
		alert_raise(outline, content->alerts[i]->name, content->alerts[i]->level, &token,
			    NEVER, &never);
	memcpy(outline->glyphs, content->glyphs, sizeof outline->glyphs);
	outline->glyph_count = content->glyph_count;
	return outline;
}

static bool runs_by_itself(const struct layout *layout)
{
	return layout->input == INPUT_DURATION ||
	       (layout->input == INPUT_NONE && !layout->template.count);
}

static void freeze_page(struct page *page, bool make_room)
{
	/*
	 * From the bottom up, so that the rows which a tall layout covers are reset before that
	 * layout is.
	 */
	for (int index = MAX_ROWS - 1; index >= 0; index--) {
		struct row *row = &page->rows[index];

		if (page_row_owner(page, index) != index ||
		    (make_room ? !layout_is_plain(&row->layout) : runs_by_itself(&row->layout)))
			row_reset(row);
		if (row->layout.overflow != OVERFLOW_ELLIPSIS &&
		    row->layout.overflow != OVERFLOW_CLIP)
			row->layout.overflow = OVERFLOW_TRIM;
		row->layout.blink = 0;
		row->sent_at = LONG_AGO;
	}
}

static void end_page_ttls(struct content *content)
{
	for (size_t i = 0; i < content->page_count; i++)
		if (content->pages[i]->ttl)
			page_touch(content->pages[i], LONG_AGO);
	scheduler_expire(&content->scheduler, content->scheduler.updated_at);
}

void content_freeze(struct content *content, bool make_room)
{
	alert_dismiss_prefix(content, "");
	end_page_ttls(content);
	while (make_room && content->page_count > 1)
		page_free(content->pages[1]);
	if (make_room)
		content->pages[0]->screen.priority = PRIORITY_INFO;
	for (size_t i = 0; i < content->page_count; i++)
		freeze_page(content->pages[i], make_room);
	for (size_t i = 0; i < content->value_count; i++)
		content->values[i]->sent_at = LONG_AGO;
	for (size_t i = 0; i < content->glyph_count; i++)
		content->glyphs[i].blinks = false;
	if (content->backlight.mode == BACKLIGHT_BLINK)
		content->backlight.mode = BACKLIGHT_AUTO;
	content_refresh(content);
}

static size_t find_glyph(const struct content *content, uint32_t ch)
{
	size_t index = 0;

	while (index < content->glyph_count && content->glyphs[index].ch != ch)
		index++;
	return index;
}

bool content_set_glyph(struct content *content, struct glyph glyph, struct error *error)
{
	size_t index = find_glyph(content, glyph.ch);

	if (index == MAX_GLYPHS)
		return fail(error, ERR_LIMIT,
			    "there are %d glyphs already; `glyph CHAR off` removes one",
			    MAX_GLYPHS);
	content->glyphs[index] = glyph;
	content->glyph_count = MAX(content->glyph_count, index + 1);
	content_changed(content);
	return true;
}

void content_remove_glyph(struct content *content, uint32_t ch)
{
	size_t index = find_glyph(content, ch);

	if (index < content->glyph_count)
		content->glyphs[index] = content->glyphs[--content->glyph_count];
	content_changed(content);
}
