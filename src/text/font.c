/* Reads the drawings in font/, and puts accented letters together from a body and marks. */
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

/* Each mark, or pair of marks, is drawn under a letter that has it. */
static const struct strip mark_strips[] = {
#include "text/font/marks.inc"
};

static struct charmap glyphs, bodies, marks;

enum { MOST_MARKS = 2, MARK_BITS = 10, LAST_MARK = 0x36f, HORN = 0x31b, CLASS_ABOVE = 230 };

/* An accented letter in parts. A part that it lacks is 0. */
struct parts {
	uint32_t letter; /* with its horn, which is drawn as part of it */
	uint32_t above;  /* stands for one mark, or for two that are drawn together */
	uint32_t below;
};

/* False for a character that has no marks, or more than can be drawn. */
static bool split(uint32_t ch, struct parts *parts)
{
	int32_t read[1 + MOST_MARKS];
	int unused = 0;
	utf8proc_ssize_t count = utf8proc_decompose_char((int32_t)ch, read, LENGTH(read),
							 UTF8PROC_DECOMPOSE, &unused);

	*parts = (struct parts){ 0 };
	if (count < 2 || (size_t)count > LENGTH(read))
		return false;
	int32_t letter[] = { read[0], read[1] };

	if (read[1] == HORN)
		utf8proc_normalize_utf32(letter, LENGTH(letter), UTF8PROC_COMPOSE);
	parts->letter = (uint32_t)letter[0];
	for (int i = 1; i < count; i++) {
		if (read[i] > LAST_MARK)
			return false;
		if (utf8proc_get_property(read[i])->combining_class == CLASS_ABOVE)
			parts->above = parts->above << MARK_BITS | (uint32_t)read[i];
		else if (read[i] != HORN)
			parts->below = parts->below << MARK_BITS | (uint32_t)read[i];
	}
	return true;
}

static void index_strip(struct charmap *index, const struct strip *strip, unsigned number)
{
	const uint8_t *at = (const uint8_t *)strip->characters;
	int32_t read;

	for (utf8proc_ssize_t size; *at && (size = utf8proc_iterate(at, -1, &read)) > 0;
	     at += size) {
		uint32_t ch = (uint32_t)read;
		struct parts parts;

		if (ch == ' ')
			continue;
		if (index == &marks && split(ch, &parts))
			ch = parts.above ? parts.above : parts.below;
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

/* Each of these two returns false if the font lacks the mark, or the letter has no room for it. */

static bool add_mark_above(bitmap *dots, uint32_t which)
{
	bitmap mark;

	if (!look_up(&marks, mark_strips, which, &mark) || top_row(*dots) <= bottom_row(mark))
		return false;
	*dots |= top_row(*dots) > bottom_row(mark) + 2 ? one_row_down(mark) : mark;
	return true;
}

static bool add_mark_below(bitmap *dots, uint32_t which)
{
	bitmap mark;

	if (!look_up(&marks, mark_strips, which, &mark) || bottom_row(*dots) >= top_row(mark))
		return false;
	*dots |= mark;
	return true;
}

static bool compose(uint32_t ch, bitmap *dots)
{
	struct parts parts;
	bitmap letter;

	if (!split(ch, &parts))
		return false;
	if (!(parts.above && look_up(&bodies, body_strips, parts.letter, &letter)) &&
	    !look_up(&glyphs, glyph_strips, parts.letter, &letter))
		return false;
	if ((parts.above && !add_mark_above(&letter, parts.above)) ||
	    (parts.below && !add_mark_below(&letter, parts.below)))
		return false;
	*dots = letter;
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
