/*
 * Draws the font as a display shows it, gaps and all, as a PGM image on standard output.
 * With arguments it draws those lines instead; one led by 2: or 4: is in big characters.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text/font.h"
#include "text/shape.h"
#include "text/text.h"

enum { COLUMNS = 48, MAX_ROWS = 96, DOT = 5 };
enum { LIT = 20, UNLIT = 205, GLASS = 220 };

static uint32_t sheet[MAX_ROWS][COLUMNS];
static int sheet_rows;

static const char *const samples[] = {
	"Größe Ärger Œuvre déjà Ñandú São Åland Øl Þórður",
	"Zażółć gęślą jaźń Příliš žluťoučký kůň Győr Iași",
	"Съешь же ещё этих мягких булок Їжак Ґанок Ђорђе",
	"Ξεσκεπάζω την ψυχοφθόρα βδελυγμία Άρης Ώρα",
	"Sơn đừng Tiếng Việt Hà Nội Đà Nẵng CHỮ QUỐC NGỮ",
	"ấầẩẫậắằẳẵặ ếềểễệ ốồổỗộ ớờởỡợ ứừửữự ỳỷỹỵ ảẻỉỏủ",
	"☀ 🌤 ⛅ ☁ 🌦 🌧 ⛈ 🌩 🌨 ❄ 🌫 💨 🌪 🌈 ⛄ 🌅 🌇",
	"🌑🌒🌓🌔🌕🌖🌗🌘",
	"4:0123456789",
	"4:12:34 56.7° -89%",
	"2:0123456789",
	"2:12:34 56.7° -89%",
};

static void put(int row, int column, uint32_t cell)
{
	if (row < MAX_ROWS && column < COLUMNS) {
		sheet[row][column] = cell;
		sheet_rows = MAX(sheet_rows, row + 1);
	}
}

/* Every character that the font has, in the order of Unicode. */
static void add_font(void)
{
	int count = 0;
	bitmap dots;

	for (uint32_t ch = 0; ch < SHAPE_BIG; ch++)
		if (font_bitmap(ch, &dots) && dots) {
			put(count / COLUMNS, count % COLUMNS, ch);
			count++;
		}
}

static void add_big(const struct text *text, int rows)
{
	int top = sheet_rows + 1, left = 0;
	struct big_character big;

	for (size_t i = 0; i < text->length; i++) {
		if (!shape_big_character(text->cells[i], rows, &big))
			continue;
		for (int row = 0; row < rows; row++)
			for (int column = 0; column < big.width; column++)
				put(top + row, left + column, big.cells[row][column]);
		left += big.width;
	}
}

static void add_line(const char *line)
{
	bool big = strncmp(line, "2:", 2) == 0 || strncmp(line, "4:", 2) == 0;
	const char *bytes = big ? line + 2 : line;
	struct text text = { 0 };

	text_decode(&text, bytes, strlen(bytes));
	if (big)
		add_big(&text, line[0] - '0');
	else
		for (int row = sheet_rows, i = 0; i < (int)text.length; i++)
			put(row, i, text.cells[i]);
	text_free(&text);
}

static int shade(int x, int y)
{
	int column = x / DOT % (CELL_WIDTH + 1), row = y / DOT % (CELL_HEIGHT + 1);
	bitmap dots;

	if (x % DOT == 0 || y % DOT == 0 || column == CELL_WIDTH || row == CELL_HEIGHT)
		return GLASS;
	if (!font_bitmap(sheet[y / DOT / (CELL_HEIGHT + 1)][x / DOT / (CELL_WIDTH + 1)], &dots))
		return UNLIT;
	return bitmap_row(dots, row) & (0x10 >> column) ? LIT : UNLIT;
}

int main(int argc, char **argv)
{
	if (argc == 1) {
		add_font();
		for (size_t i = 0; i < LENGTH(samples); i++)
			add_line(samples[i]);
	}
	for (int i = 1; i < argc; i++)
		add_line(argv[i]);

	int width = COLUMNS * (CELL_WIDTH + 1) * DOT, height = sheet_rows * (CELL_HEIGHT + 1) * DOT;

	printf("P5 %d %d 255\n", width, height);
	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			putchar(shade(x, y));
	return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
