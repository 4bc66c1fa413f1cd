/* Big characters, and the clock. */
#include <string.h>
#include <time.h>

#include "content/draw.h"
#include "content/render.h"
#include "text/shape.h"

enum { CLOCK_TEXT_SIZE = 256 };

/* 0 for a character that stays small. */
static int big_width(uint32_t ch, int rows)
{
	struct big_character big;

	return shape_big_character(ch, rows, &big) ? big.width : 0;
}

/* Returns the width. With a negative column it only measures. Big digits bring their own gaps. */
static int lay_out_big(const struct box *box, struct span text, int column)
{
	int x = 0;

	for (size_t i = 0; i < text.length && x <= box->columns; i++) {
		int width = big_width(text.cells[i], box->rows);

		if (column >= 0 && width)
			draw_big(box->frame, box->row, column + x, text.cells[i], box->rows);
		else if (column >= 0)
			frame_put(box->frame, box->row + box->rows - 1, column + x, text.cells[i]);
		x += MAX(width, 1);
	}
	return x;
}

/* A number with its end cut off would be a wrong number, so what does not fit is shown small. */
int draw_big_text(const struct box *box, struct span text)
{
	int width = lay_out_big(box, text, -1), spare = box->columns - box->marked - width;

	if (box->rows % 2 == 0 && spare >= 0)
		return lay_out_big(box, text, MIN(box_indent(box, (size_t)width), spare));
	flow_line(box, text);
	return (int)text.length;
}

/* A number that is too wide even as small text is rounded, since big digits cannot scroll. */
void render_big(const struct canvas *canvas)
{
	struct span text = span_trim_end(canvas->text);
	struct text rounded = { 0 };

	if ((int)text.length > canvas->box.columns)
		reading_fit(&rounded, text, canvas->box.columns);
	draw_big_text(&canvas->box, rounded.length ? span_of(&rounded) : canvas->text);
	text_free(&rounded);
}

bool clock_format_check(const char *format, struct error *error)
{
	const struct tm longest = { .tm_year = 100, .tm_mon = 8, .tm_mday = 27, .tm_wday = 3 };
	char text[CLOCK_TEXT_SIZE / 2];

	for (const char *at = format; (at = strchr(at, '%')); at++) {
		at += 1 + strspn(at + 1, "_-^#EO0123456789");
		if (!*at || !strchr("aAbBcCdDeFGghHIjklmMnpPrRsStTuUVwWxXyYzZ%", *at))
			return fail(
				error, ERR_VALUE,
				"\"%%%.1s\" means nothing in a clock's format; use those of "
				"date(1), "
				"such as %%H:%%M:%%S or %%a %%d %%b, and %%%% for a per cent sign",
				at);
	}
	return strftime(text, sizeof text, format, &longest) ||
	       fail(error, ERR_VALUE, "a clock's format must give 1 to %zu bytes, as %%H:%%M does",
		    sizeof text - 1);
}

static size_t format_time(char text[CLOCK_TEXT_SIZE], const char *format, nanos wall)
{
	time_t seconds = (time_t)(wall / SECOND);
	struct tm local;
	size_t length =
		localtime_r(&seconds, &local) ? strftime(text, CLOCK_TEXT_SIZE, format, &local) : 0;

	text[length] = '\0';
	return length;
}

void render_clock(const struct canvas *canvas)
{
	const struct layout *layout = &canvas->row->layout;
	const char *format = layout->rows > 1 ? "%H:%M" : "%H:%M:%S";
	char now[CLOCK_TEXT_SIZE], other[CLOCK_TEXT_SIZE];
	nanos wall = canvas->wall;
	struct text text = { 0 };

	if (layout->clock_format)
		format = layout->clock_format;
	text_decode(&text, now, format_time(now, format, wall));
	draw_big_text(&canvas->box, span_of(&text));
	text_free(&text);

	/*
	 * If another second of this minute gives the same text, the clock need only be redrawn each
	 * minute.
	 */
	format_time(other, format, wall % MINUTE < SECOND ? wall + SECOND : wall - SECOND);
	nanos tick = strcmp(now, other) == 0 ? MINUTE : SECOND;

	frame_changes_at(canvas->box.frame, canvas->box.now + tick - wall % tick);
}
