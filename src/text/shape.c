/* The bars, and big characters built from a few pieces. */
#include "text/shape.h"

#include "text/piece.h"

#define HBAR(columns) (SHAPE_HBAR - 1 + (columns))
#define VBAR(rows) (SHAPE_VBAR - 1 + (rows))

enum {
	FULL = VBAR(8),
	/* The strokes of big digits. */
	LEFT = SHAPE_BIG,
	RIGHT,
	TOP,
	BOTTOM,
	BOTH, /* top and bottom */
	LOOP, /* BOTH again; in text it tells an 8 from a 0, and a 3 from a 7 */
	/* The ends of horizontal strokes. A digit can still be read without them. */
	TOP_LEFT,
	BOTTOM_LEFT,
	BOTTOM_RIGHT,
	/* Punctuation */
	COLON_DOT,
	POINT, /* round, so that it cannot be taken for the end of a stroke */
	RING,
	SLASH,
	SHAPE_END,
};

#define AT(shape) [(shape)-SHAPE_FIRST]

/* A bar falls back towards thin, half or full, so that similar bars can share a slot. */
/* clang-format off */
static const struct piece pieces[SHAPE_END - SHAPE_FIRST] = {
	AT(HBAR(1))    = { U'▎', { '|', LOSS_DETAIL },     { 16, 16, 16, 16, 16, 16, 16,  0 } },
	AT(HBAR(2))    = { U'▍', { HBAR(3), LOSS_DETAIL }, { 24, 24, 24, 24, 24, 24, 24,  0 } },
	AT(HBAR(3))    = { U'▋', { '|', LOSS_DETAIL },     { 28, 28, 28, 28, 28, 28, 28,  0 } },
	AT(HBAR(4))    = { U'▊', { HBAR(3), LOSS_DETAIL }, { 30, 30, 30, 30, 30, 30, 30,  0 } },
	AT(HBAR(5))    = { U'█', { FULL, LOSS_DETAIL },    { 31, 31, 31, 31, 31, 31, 31,  0 } },

	AT(VBAR(1))    = { U'▁', { '_', LOSS_DETAIL },     {  0,  0,  0,  0,  0,  0,  0, 31 } },
	AT(VBAR(2))    = { U'▂', { VBAR(1), LOSS_DETAIL }, {  0,  0,  0,  0,  0,  0, 31, 31 } },
	AT(VBAR(3))    = { U'▃', { VBAR(4), LOSS_DETAIL }, {  0,  0,  0,  0,  0, 31, 31, 31 } },
	AT(VBAR(4))    = { U'▄', { '-', LOSS_SCRIPT },     {  0,  0,  0,  0, 31, 31, 31, 31 } },
	AT(VBAR(5))    = { U'▅', { VBAR(4), LOSS_DETAIL }, {  0,  0,  0, 31, 31, 31, 31, 31 } },
	AT(VBAR(6))    = { U'▆', { VBAR(5), LOSS_DETAIL }, {  0,  0, 31, 31, 31, 31, 31, 31 } },
	AT(VBAR(7))    = { U'▇', { FULL, LOSS_DETAIL },    {  0, 31, 31, 31, 31, 31, 31, 31 } },
	AT(FULL)       = { U'█', { '#', LOSS_PIECE },      { 31, 31, 31, 31, 31, 31, 31, 31 } },

	AT(LEFT)         = { U'▐', { '|', LOSS_PIECE },    {  7,  7,  7,  7,  7,  7,  7,  7 } },
	AT(RIGHT)        = { U'▌', { '|', LOSS_PIECE },    { 28, 28, 28, 28, 28, 28, 28, 28 } },
	AT(TOP)          = { U'▀', { '"', LOSS_PIECE },    { 31, 31, 31,  0,  0,  0,  0,  0 } },
	AT(BOTTOM)       = { U'▄', { '_', LOSS_PIECE },    {  0,  0,  0,  0,  0, 31, 31, 31 } },
	AT(BOTH)         = { U'▀', { '=', LOSS_PIECE },    { 31, 31, 31,  0,  0,  0, 31, 31 } },
	AT(LOOP)         = { U'█', { '=', LOSS_PIECE },    { 31, 31, 31,  0,  0,  0, 31, 31 } },

	AT(TOP_LEFT)     = { U'▝', { ' ', LOSS_DETAIL },   {  7,  7,  7,  0,  0,  0,  0,  0 } },
	AT(BOTTOM_LEFT)  = { U'▗', { ' ', LOSS_DETAIL },   {  0,  0,  0,  0,  0,  7,  7,  7 } },
	AT(BOTTOM_RIGHT) = { U'▖', { ' ', LOSS_DETAIL },   {  0,  0,  0,  0,  0, 28, 28, 28 } },

	AT(COLON_DOT)    = { U'•', { '.', LOSS_PIECE },    {  0,  0,  0, 14, 14, 14,  0,  0 } },
	AT(POINT)        = { U'.', { '.', LOSS_PIECE },    {  0,  0,  0,  0, 14, 31, 31, 14 } },
	AT(RING)         = { U'°', { U'°', LOSS_STYLE },   { 14, 31, 27, 27, 31, 14,  0,  0 } },
	AT(SLASH)        = { U'▞', { '/', LOSS_STYLE },    {  1,  3,  7, 14, 14, 28, 24, 16 } },
};
/* clang-format on */

/* The pictures below draw each piece as one sign; these are in the order of the enum. */
static const uint_least16_t signs[] = u"▐▌▀▄=≡▝▗▖•.o/";
_Static_assert(LENGTH(signs) - 1 == SHAPE_END - SHAPE_BIG, "each piece has a sign");

/*
 * A character's picture starts under its name and ends at the next bar. A digit is three cells
 * wide but leaves two dots free at each side, so digits may stand in neighbouring cells. The
 * digits and the minus of one size need seven slots on any ROM, which leaves one for the colon or
 * the point.
 */
enum { PICTURE_WIDTH = 60 };
/* clang-format off */
static const uint_least16_t names[] =
	u"0  |1  |2  |3  |4  |5  |6  |7  |8  |9  | |:|.|- |°|%  |";
static const uint_least16_t four_rows[4][PICTURE_WIDTH] = {
	u"▐▀▌|▝▌ |▝▀▌|▝▀▌|▐ ▌|▐▀ |▐▀ |▝▀▌|▐▀▌|▐▀▌| | | |  |o|   |",
	u"▐ ▌| ▌ |▗▄▌| ▄▌|▐▄▌|▐▄▖|▐▄▖|  ▌|▐▄▌|▐▄▌| |•| |▗▄| |o /|",
	u"▐ ▌| ▌ |▐  |  ▌|  ▌|  ▌|▐ ▌|  ▌|▐ ▌|  ▌| |•| |  | | / |",
	u"▐▄▌| ▌ |▐▄▖|▗▄▌|  ▌|▗▄▌|▐▄▌|  ▌|▐▄▌|▗▄▌| | |.|  | |/ o|",
};
static const uint_least16_t two_rows[2][PICTURE_WIDTH] = {
	u"▐▀▌| ▐ | =▌|▝≡▌|▐▄▌|▐= |▐= |▝▀▌|▐≡▌|▐≡▌| |•| |▗▄|o|o/|",
	u"▐▄▌| ▐ |▐▄ |▗▄▌|  ▌|▗▄▌|▐▄▌|  ▌|▐▄▌|▗▄▌| |•|.|  | |/o|",
};
/* clang-format on */

const struct piece *shape_piece(uint32_t cell)
{
	return cell >= SHAPE_FIRST && cell < SHAPE_END ? &pieces[cell - SHAPE_FIRST] : NULL;
}

uint32_t shape_character(uint32_t cell)
{
	const struct piece *piece = shape_piece(cell);

	return piece ? piece->character : cell;
}

static uint32_t cell_of_sign(uint32_t sign)
{
	for (uint32_t i = 0; signs[i]; i++)
		if (signs[i] == sign)
			return SHAPE_BIG + i;
	return ' ';
}

/* The column at which a character's picture starts, or -1. */
static int find_picture(uint32_t ch)
{
	for (int at = 0; names[at]; at++)
		if (names[at] == ch && (at == 0 || names[at - 1] == '|'))
			return at;
	return -1;
}

bool shape_big_character(uint32_t ch, int rows, struct big_character *big)
{
	const uint_least16_t(*picture)[PICTURE_WIDTH] = rows == 2 ? two_rows : four_rows;
	int start = find_picture(ch);

	if (start < 0 || (rows != 2 && rows != 4))
		return false;
	big->width = 0;
	while (picture[0][start + big->width] != '|')
		big->width++;
	for (int row = 0; row < BIG_MAX_ROWS; row++)
		for (int column = 0; column < BIG_MAX_WIDTH; column++)
			big->cells[row][column] =
				row < rows && column < big->width
					? cell_of_sign(picture[row][start + column])
					: ' ';
	return true;
}
