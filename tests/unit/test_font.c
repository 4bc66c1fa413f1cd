/* The font and the shapes. Whether they look good is for `make font-sheet` to show. */
#include "unit.h"

#include <utf8proc.h>

#include "text/font.h"
#include "text/rom.h"
#include "text/shape.h"

static const uint32_t big_characters[] = U"0123456789 :.-%°";

static bitmap drawn(uint32_t ch)
{
	bitmap dots = 0;

	if (!font_bitmap(ch, &dots))
		fail_msg("the font lacks U+%04X", ch);
	assert_int_equal(dots & 0xe0e0e0e0e0e0e0e0, 0);
	if (!dots && utf8proc_category((int32_t)ch) != UTF8PROC_CATEGORY_ZS)
		fail_msg("U+%04X is blank", ch);
	return dots;
}

static void assert_rows(uint32_t ch, const uint8_t rows[CELL_HEIGHT])
{
	for (int row = 0; row < CELL_HEIGHT; row++)
		assert_int_equal(bitmap_row(drawn(ch), row), rows[row]);
}

static void assert_distinct(const uint32_t *characters, size_t count)
{
	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < i; j++)
			if (characters[i] != characters[j] &&
			    drawn(characters[i]) == drawn(characters[j]))
				fail_msg("U+%04X looks like U+%04X", characters[i], characters[j]);
}

static void glyphs_are_read_and_composed_the_right_way_up(UNUSED void **state)
{
	bitmap dots;

	assert_rows('F', (uint8_t[]){ 31, 16, 16, 30, 16, 16, 16, 0 });
	assert_rows(U'É', (uint8_t[]){ 2, 4, 31, 16, 30, 16, 31, 0 });
	assert_rows(U'ö', (uint8_t[]){ 0, 10, 0, 14, 17, 17, 14, 0 });
	assert_rows(U'ę', (uint8_t[]){ 0, 0, 14, 17, 31, 16, 14, 3 });
	assert_int_equal(drawn(U'✅'), drawn(U'✓'));
	assert_false(font_bitmap(U'中', &dots));
	assert_rows(U'ừ', (uint8_t[]){ 8, 4, 1, 19, 18, 18, 14, 0 });
	assert_rows(U'Ậ', (uint8_t[]){ 4, 10, 14, 17, 31, 17, 17, 4 });
	assert_false(font_bitmap(U'ṍ', &dots)); /* this pair of marks is not drawn */
	assert_false(font_bitmap(U'ḃ', &dots)); /* no room for a mark over an ascender */
	assert_false(font_bitmap(0, &dots));
	assert_false(font_bitmap(UINT32_MAX, &dots));
}

static void the_font_covers_its_scripts_and_symbols(UNUSED void **state)
{
	static const uint32_t ranges[][2] = {
		{ ' ', '~' },   { 0xa0, U'¬' }, { U'®', U'ſ' }, { U'Ș', U'ț' },
		{ U'Έ', U'Ί' }, { U'Ύ', U'Ρ' }, { U'Σ', U'ώ' }, { U'Ѐ', U'џ' },
		{ U'Ґ', U'ґ' }, { U'←', U'↙' }, { U'▀', U'▕' },
	};
	static const uint32_t symbols[] =
		U"ΆΌ€…•–—‘’‚“”„‹›‰™─│┌┐└┘├┤┬┴┼✓✔✗✘⚠♥♡★☆●○■□☐☑☒▣▶◀▲▼"
		U"⏸⏹⏺⏩⏪⏭⏮⏏♪🔔🔒🔋⚡✉☀☁☂❄🌡⌛☺✅❌❤⚑";

	for (size_t i = 0; i < LENGTH(ranges); i++)
		for (uint32_t ch = ranges[i][0]; ch <= ranges[i][1]; ch++)
			drawn(ch);
	for (const uint32_t *ch = symbols; *ch; ch++)
		drawn(*ch);
}

static void the_font_covers_every_rom(UNUSED void **state)
{
	for (enum rom rom = 0; rom < ROMS; rom++)
		for (int code = 0; code < 256; code++)
			if (rom_character(rom, (uint8_t)code))
				drawn(rom_character(rom, (uint8_t)code));
}

static void letters_of_one_script_differ(UNUSED void **state)
{
	static const uint32_t scripts[][3][2] = {
		{ { '!', '~' }, { U'À', U'ſ' }, { U'Ș', U'ț' } },
		{ { U'Έ', U'Ί' }, { U'Ύ', U'Ρ' }, { U'Σ', U'ώ' } },
		{ { '0', '9' }, { U'Ѐ', U'џ' }, { U'Ґ', U'ґ' } },
		{ { U'｡', U'ﾟ' }, { '0', '9' }, { 'A', 'Z' } },
	};

	for (size_t script = 0; script < LENGTH(scripts); script++) {
		uint32_t letters[300];
		size_t count = 0;

		for (int i = 0; i < 3; i++)
			for (uint32_t ch = scripts[script][i][0]; ch <= scripts[script][i][1]; ch++)
				letters[count++] =
					ch == U'Đ' ? U'Ð' : ch; /* one shape in any font */
		assert_distinct(letters, count);
	}
	assert_distinct(U"✓✗☐☑☒▣■●○♥♡★☆▶◀⏩⏪⏭⏮🔒🔓", 21);
}

static void each_vietnamese_letter_is_its_own(UNUSED void **state)
{
	uint32_t letters[200] = U"AaÀàÁáÃãĂăÂâEeÈèÉéÊêIiÌìÍíĨĩOoÒòÓóÕõÔôƠơUuÙùÚúŨũƯưYyÝýDdĐđ₫";
	size_t count = 0;

	while (letters[count])
		count++;
	for (uint32_t ch = U'Ạ'; ch <= U'ỹ'; ch++)
		letters[count++] = ch;
	assert_distinct(letters, count);
}

static void each_kind_of_weather_is_its_own(UNUSED void **state)
{
	/* clang-format off */
	static const uint32_t signs[] = U"☀🌤⛅☁🌦🌧⛈🌩🌨❄🌫💨🌪🌈⛄☂🌅🌇"
					U"🌑🌒🌓🌔🌕🌖🌗🌘";
	/* clang-format on */

	assert_distinct(signs, LENGTH(signs) - 1);
}

static void bars_grow_by_a_dot(UNUSED void **state)
{
	for (int n = 1; n <= CELL_WIDTH; n++) {
		uint8_t row = 31 & (31 << (CELL_WIDTH - n));

		assert_rows(SHAPE_HBAR + n - 1,
			    (uint8_t[]){ row, row, row, row, row, row, row, 0 });
		assert_int_equal(shape_character(SHAPE_HBAR + n - 1), U"▎▍▋▊█"[n - 1]);
	}
	for (int n = 1; n <= CELL_HEIGHT; n++) {
		assert_int_equal(drawn(SHAPE_VBAR + n - 1), 0x1f1f1f1f1f1f1f1fULL << (64 - 8 * n));
		assert_int_equal(shape_character(SHAPE_VBAR + n - 1), U'▁' + n - 1);
		assert_int_equal(drawn(SHAPE_VBAR + n - 1), drawn(U'▁' + n - 1));
	}
	assert_int_equal(shape_character('x'), 'x');
}

static struct big_character big_of(uint32_t ch, int rows)
{
	struct big_character big;

	assert_true(shape_big_character(ch, rows, &big));
	return big;
}

/* How many CGRAM slots these big characters need, with no help from a ROM. */
static size_t slots_for(const char *characters, int rows)
{
	bitmap seen[32] = { 0 };
	size_t count = 1;

	for (; *characters; characters++) {
		struct big_character big = big_of((uint8_t)*characters, rows);

		for (int cell = 0; cell < rows * big.width; cell++) {
			size_t at = 0;

			seen[count] = drawn(big.cells[cell / big.width][cell % big.width]);
			while (seen[at] != seen[count])
				at++;
			count += at == count;
		}
	}
	return count - 1;
}

static void any_time_or_number_fits_the_eight_slots(UNUSED void **state)
{
	for (int rows = 2; rows <= 4; rows += 2) {
		assert_in_range(slots_for("0123456789:", rows), 1, 8);
		assert_in_range(slots_for("0123456789-.", rows), 1, 8);
	}
}

static void big_digits_leave_a_gap_inside_their_three_columns(UNUSED void **state)
{
	const bitmap two_left = 0x1818181818181818, two_right = 0x0303030303030303;

	for (int rows = 2; rows <= 4; rows += 2) {
		for (uint32_t digit = '0'; digit <= '9'; digit++) {
			struct big_character big = big_of(digit, rows);

			for (int row = 0; row < rows; row++) {
				assert_int_equal(drawn(big.cells[row][0]) & two_left, 0);
				assert_int_equal(drawn(big.cells[row][2]) & two_right, 0);
			}
		}
	}
}

static int dots_apart(uint32_t one, uint32_t other, int rows)
{
	struct big_character a = big_of(one, rows), b = big_of(other, rows);
	int count = 0;

	for (int row = 0; row < rows; row++)
		for (int column = 0; column < a.width; column++)
			count += __builtin_popcountll(drawn(a.cells[row][column]) ^
						      drawn(b.cells[row][column]));
	return count;
}

/* The least stroke is the middle bar of a two-row 8: five dots by two. */
static void big_digits_differ_in_whole_strokes(UNUSED void **state)
{
	for (int rows = 2; rows <= 4; rows += 2)
		for (uint32_t digit = '0'; digit <= '9'; digit++)
			for (uint32_t other = '0'; other < digit; other++)
				assert_true(dots_apart(digit, other, rows) >= 10);
}

static void big_characters_have_their_widths(UNUSED void **state)
{
	struct big_character big;

	for (int rows = 2; rows <= 4; rows += 2) {
		for (uint32_t digit = '0'; digit <= '9'; digit++)
			assert_int_equal(big_of(digit, rows).width, 3);
		assert_int_equal(big_of(':', rows).width, 1);
		assert_int_equal(big_of('.', rows).width, 1);
		assert_int_equal(big_of(' ', rows).width, 1);
		assert_false(shape_big_character('A', rows, &big));
		assert_false(shape_big_character('|', rows, &big));
		assert_false(shape_big_character(0, rows, &big));
	}
	assert_false(shape_big_character('1', 3, &big));
}

static void big_characters_differ_as_text_too(UNUSED void **state)
{
	for (int rows = 2; rows <= 4; rows += 2) {
		uint32_t texts[LENGTH(big_characters)][BIG_MAX_ROWS * BIG_MAX_WIDTH];

		for (size_t i = 0; big_characters[i]; i++) {
			struct big_character big = big_of(big_characters[i], rows);

			for (size_t at = 0; at < LENGTH(texts[i]); at++) {
				uint32_t cell = big.cells[at / BIG_MAX_WIDTH][at % BIG_MAX_WIDTH];

				texts[i][at] = shape_character(cell);
				assert_in_range(texts[i][at], ' ', SHAPE_FIRST - 1);
				assert_int_equal(texts[i][at] == ' ', cell == ' ');
			}
			for (size_t j = 0; j < i; j++)
				assert_memory_not_equal(texts[i], texts[j], sizeof texts[i]);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(glyphs_are_read_and_composed_the_right_way_up),
		cmocka_unit_test(the_font_covers_its_scripts_and_symbols),
		cmocka_unit_test(the_font_covers_every_rom),
		cmocka_unit_test(letters_of_one_script_differ),
		cmocka_unit_test(each_vietnamese_letter_is_its_own),
		cmocka_unit_test(each_kind_of_weather_is_its_own),
		cmocka_unit_test(bars_grow_by_a_dot),
		cmocka_unit_test(any_time_or_number_fits_the_eight_slots),
		cmocka_unit_test(big_digits_leave_a_gap_inside_their_three_columns),
		cmocka_unit_test(big_digits_differ_in_whole_strokes),
		cmocka_unit_test(big_characters_have_their_widths),
		cmocka_unit_test(big_characters_differ_as_text_too),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
