/* Reads the drawings in font/, and puts accented letters together from a body and a mark. */
#include "text/font.h"

#include <utf8proc.h>

#include "text/charmap.h"
#include "text/piece.h"
#include "text/shape.h"

enum { STRIP_GLYPHS = 14, PITCH = CELL_WIDTH + 1 };

/* Glyphs side by side, under their characters. */
struct strip {
	char characters[STRIP_GLYPHS * (PITCH + 3)];
	char rows[CELL_HEIGHT][STRIP_GLYPHS * PITCH];
};

static const struct strip glyph_strips[] = {
#include "text/font/ascii.inc"
#include "text/font/cyrillic.inc"
#include "text/font/greek.inc"
#include "text/font/katakana.inc"
#include "text/font/latin.inc"
#include "text/font/symbols.inc"
};

/* The forms that letters take under a mark, where they are not the usual ones. */
static const struct strip body_strips[] = {
#include "text/font/bodies.inc"
};

/* Each mark is drawn under a letter that has it. */
static const struct strip mark_strips[] = {
#include "text/font/marks.inc"
};

static struct charmap glyphs, bodies, marks;

/* Splits a letter with one accent. False for any other character. */
static bool split(uint32_t ch, uint32_t *letter, uint32_t *mark)
{
	int32_t parts[2];
	int unused = 0;

	if (utf8proc_decompose_char((int32_t)ch, parts, 2, UTF8PROC_DECOMPOSE, &unused) != 2)
		return false;
	*letter = (uint32_t)parts[0];
	*mark = (uint32_t)parts[1];
	return true;
}

static void index_strip(struct charmap *index, const struct strip *strip, unsigned number)
{
	const uint8_t *at = (const uint8_t *)strip->characters;
	int32_t read;

	for (utf8proc_ssize_t size; *at && (size = utf8proc_iterate(at, -1, &read)) > 0;
	     at += size) {
		uint32_t ch = (uint32_t)read, letter;

		if (ch == ' ')
			continue;
		if (index == &marks)
			split(ch, &letter, &ch);
		charmap_add(index, ch, number++);
	}
}

static void index_strips(struct charmap *index, const struct strip *strips, size_t count)
{
	for (unsigned i = 0; i < count; i++)
		index_strip(index, &strips[i], i * STRIP_GLYPHS);
	charmap_add_lookalikes(index);
}

static bool look_up(const struct charmap *index, const struct strip *strips, uint32_t ch,
		    bitmap *dots)
{
	int number = charmap_get(index, ch);

	if (number < 0)
		return false;
	*dots = 0;
	for (int row = 0; row < CELL_HEIGHT; row++) {
		const char *picture = strips[number / STRIP_GLYPHS].rows[row];

		for (int column = 0; column < CELL_WIDTH; column++)
			if (picture[number % STRIP_GLYPHS * PITCH + column] == '#')
				*dots |= (bitmap)(0x10 >> column) << (8 * row);
	}
	return true;
}

static bitmap one_row_down(bitmap dots)
{
	return dots << 8;
}

/* The first row that has a dot; the same for the last. The bitmap must not be blank. */
static int top_row(bitmap dots)
{
	return __builtin_ctzll(dots) / 8;
}

static int bottom_row(bitmap dots)
{
	return CELL_HEIGHT - 1 - __builtin_clzll(dots) / 8;
}

static bool compose(uint32_t ch, bitmap *dots)
{
	uint32_t letter, accent;
	bitmap body, mark;

	if (!split(ch, &letter, &accent) || !look_up(&marks, mark_strips, accent, &mark))
		return false;
	bool above = top_row(mark) == 0;

	if (!(above && look_up(&bodies, body_strips, letter, &body)) &&
	    !look_up(&glyphs, glyph_strips, letter, &body))
		return false;
	if (above ? top_row(body) <= bottom_row(mark) : bottom_row(body) >= top_row(mark))
		return false;
	if (above && top_row(body) > bottom_row(mark) + 2)
		mark = one_row_down(mark);
	*dots = body | mark;
	return true;
}

static bool draw_piece(const struct piece *piece, bitmap *dots)
{
	if (!piece)
		return false;
	*dots = 0;
	for (int row = 0; row < CELL_HEIGHT; row++)
		*dots |= (bitmap)piece->rows[row] << (8 * row);
	return true;
}

bool font_bitmap(uint32_t ch, bitmap *dots)
{
	if (ch >= SHAPE_FIRST)
		return draw_piece(shape_piece(ch), dots);
	if (!glyphs.count) {
		index_strips(&glyphs, glyph_strips, LENGTH(glyph_strips));
		index_strips(&bodies, body_strips, LENGTH(body_strips));
		index_strips(&marks, mark_strips, LENGTH(mark_strips));
	}
	if (utf8proc_category((int32_t)ch) == UTF8PROC_CATEGORY_ZS) {
		*dots = 0;
		return true;
	}
	return look_up(&glyphs, glyph_strips, ch, dots) || compose(ch, dots);
}
