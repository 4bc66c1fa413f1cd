/* Bytes to cells. */
#include "unit.h"

#include <utf8proc.h>

#include "text/text.h"

typedef void decoder(struct text *text, const char *bytes, size_t size);

static void check(decoder *decode, const char *bytes, size_t size, const char *expected)
{
	struct text text = { 0 };
	struct buf out = { 0 };

	decode(&text, bytes, size);
	text_encode(&out, text.cells, text.length);
	assert_string_equal(buf_string(&out), expected);
	text_free(&text);
	buf_free(&out);
}

#define DECODES(bytes, expected) check(text_decode, bytes, sizeof(bytes) - 1, expected)
#define LCDPROC(bytes, expected) check(text_decode_lcdproc, bytes, sizeof(bytes) - 1, expected)

static void ascii_is_kept_in_the_same_memory(UNUSED void **state)
{
	struct text text = { 0 };

	DECODES("", "");
	DECODES("pi@nas $4 [ok] a_b {x|y}", "pi@nas $4 [ok] a_b {x|y}");
	text_decode(&text, "a first, longer line", 20);
	const uint32_t *cells = text.cells;

	text_decode(&text, "short", 5);
	assert_ptr_equal(text.cells, cells);
	assert_int_equal(text.length, 5);
	text_free(&text);
}

static void a_grapheme_is_its_composed_form_or_its_base(UNUSED void **state)
{
	DECODES("Mu\u0308ller", "Müller");
	DECODES("e\u0302\u0323 e\u0323\u0302", "\u1ec7 \u1ec7");
	DECODES("x\u0301y", "xy");
	DECODES("\u2126\u212a", "\u03a9K");
	DECODES("\u1112\u1161\u11ab", "\ud55c");
	DECODES("❤\ufe0f1\ufe0f\u20e3", "❤1");
	DECODES("👍🏽!", "👍!");
	DECODES("👨\u200d👩\u200d👧.", "👨.");
}

static void what_would_join_a_neighbour_is_replaced(UNUSED void **state)
{
	DECODES("🇩🇪🇫🇷🇽", "⚑⚑X");
	DECODES("\u0301a", "a");
	DECODES("\u1112 \u1161", "\ufffd \ufffd");
	DECODES("ｶﾞﾊﾟ", "ｶ゛ﾊ゜");
}

static void a_voiced_kana_is_two_cells_and_is_written_as_one(UNUSED void **state)
{
	static const uint32_t cells[] = U"ハ\u3099スは\u309aウ\u3099";
	struct text text = { 0 };

	text_decode(&text, "バスぱヴ", strlen("バスぱヴ"));
	assert_int_equal(text.length, LENGTH(cells) - 1);
	assert_memory_equal(text.cells, cells, text.length * sizeof *cells);
	assert_int_equal(text_only_character(&text), 0);
	text.length = 2;
	assert_int_equal(text_only_character(&text), U'バ');
	text_free(&text);
	DECODES("バスぱヴ", "バスぱヴ");
	DECODES("か\u3099 ア\u3099 \u3099\u309a", "が ア\u3099 \u3099\u309a");
}

static void a_pile_of_marks_is_one_cell(UNUSED void **state)
{
	struct buf bytes = { 0 };

	buf_puts(&bytes, "a");
	for (int i = 0; i < 2000; i++)
		buf_add_utf8(&bytes, 0x301);
	buf_puts(&bytes, "b");
	check(text_decode, bytes.data, bytes.length, "áb");
	buf_free(&bytes);
}

static void each_invalid_byte_is_windows_1252(UNUSED void **state)
{
	DECODES("Gr\xfc\xdf 21\xb0 \x80 \x93q\x94 \x9f", "Grüß 21° € “q” Ÿ");
	DECODES("é\xe9", "éé");
	DECODES("\xe2\x82", "â‚");
	DECODES("\xc0\xaf\xed\xa0\x80", "À¯í\u00a0€");
	DECODES("x\x81\x8d\x8f\x90\x9dy", "x     y");
}

static void escape_sequences_are_dropped(UNUSED void **state)
{
	DECODES("\033[1;31mred\033[0m\033[K", "red");
	DECODES("\033[38:2::1:2:3mx\033[?25l", "x");
	DECODES("a\033(B\033[mb", "ab");
	DECODES("a\033[m\017b", "ab");
	DECODES("\0337a\0338\033c", "a");
	DECODES("\033]0;title\007a", "a");
	DECODES("\033]8;;file:///x\033\\link\033]8;;\033\\", "link");
	DECODES("cut\033[3", "cut");
}

static void a_broken_sequence_takes_no_text_with_it(UNUSED void **state)
{
	DECODES("\033]never ended", "never ended");
	DECODES("\033[1é", "é");
	DECODES("a\033 b\033", "a  b ");
}

static void invisible_characters_go_and_controls_are_spaces(UNUSED void **state)
{
	DECODES("\ufeffa\u200bb\u00adc\u200ed\u2060e\u200df", "abcdef");
	DECODES("a\xe2\x80\xae"
		"b\xe2\x80\xac",
		"ab");
	DECODES("a\tb\0c\r\nd\x7f\xc2\x85\u2028e", "a b c  d   e");
}

static void lcdproc_text_is_all_utf8_or_all_latin1(UNUSED void **state)
{
	LCDPROC("plain", "plain");
	LCDPROC("Mu\u0308ller 21°", "Müller 21°");
	LCDPROC("é\xff", "Ã©ÿ");
	LCDPROC("\xb0\x80\xad\t\033[m", "° -  [m");
}

static void texts_append_copy_and_compare(UNUSED void **state)
{
	struct text a = { 0 }, b = { 0 };

	text_copy(&b, &a);
	assert_true(text_equal(&a, &b));
	for (uint32_t cell = 'A'; cell <= 'z'; cell++)
		text_append(&a, &cell, 1);
	assert_false(text_equal(&a, &b));
	text_copy(&b, &a);
	text_copy(&b, &b);
	assert_true(text_equal(&a, &b));
	assert_int_equal(b.cells[b.length - 1]++, 'z');
	assert_false(text_equal(&a, &b));
	text_free(&a);
	text_free(&b);
}

static void add_random_piece(struct buf *bytes, unsigned *seed)
{
	static const uint32_t ranges[][2] = {
		{ 0, 0x80 },          { 0x1b, 0x1c },       { 'a', 'f' },
		{ 0x80, 0x250 },      { 0x300, 0x370 },     { 0x600, 0x610 },
		{ 0x900, 0xf90 },     { 0x1100, 0x1200 },   { 0xac00, 0xac40 },
		{ 0x2000, 0x2070 },   { 0x200d, 0x200e },   { 0xfe00, 0xfe10 },
		{ 0xff70, 0xffa1 },   { 0x1f1e6, 0x1f200 }, { 0x1f3f0, 0x1f470 },
		{ 0xe0020, 0xe0080 }, { 0xe000, 0x110000 }, { 0x3040, 0x3100 },
		{ 0x3099, 0x309b },
	};
	size_t kind = (size_t)rand_r(seed) % (LENGTH(ranges) + 1);
	uint32_t number = (uint32_t)rand_r(seed);
	uint8_t byte = (uint8_t)number;

	if (kind == LENGTH(ranges))
		buf_add(bytes, &byte, 1);
	else
		buf_add_utf8(bytes, ranges[kind][0] + number % (ranges[kind][1] - ranges[kind][0]));
}

static void assert_reads_back(const struct text *text)
{
	struct text again = { 0 };
	struct buf bytes = { 0 };

	text_encode(&bytes, text->cells, text->length);
	text_decode(&again, buf_string(&bytes), bytes.length);
	assert_true(text_equal(text, &again));
	text_decode_lcdproc(&again, buf_string(&bytes), bytes.length);
	assert_true(text_equal(text, &again));
	text_free(&again);
	buf_free(&bytes);
}

/* Shuffled, because `put` and the layouts set cells side by side that did not come so. */
static void cells_never_join(UNUSED void **state)
{
	unsigned seed = 20261220;
	struct text text = { 0 };
	struct buf bytes = { 0 };

	for (int round = 0; round < 20000; round++) {
		buf_truncate(&bytes, 0);
		for (int pieces = rand_r(&seed) % 24; pieces >= 0; pieces--)
			add_random_piece(&bytes, &seed);
		(round % 4 ? text_decode : text_decode_lcdproc)(&text, bytes.data, bytes.length);
		assert_reads_back(&text);
		for (size_t i = 1; i < text.length; i++) {
			size_t other = (size_t)rand_r(&seed) % (i + 1);
			uint32_t cell = text.cells[i];

			text.cells[i] = text.cells[other];
			text.cells[other] = cell;
		}
		assert_reads_back(&text);
	}
	text_free(&text);
	buf_free(&bytes);
}

static void no_character_gives_a_cell_that_joins(UNUSED void **state)
{
	struct text text = { 0 }, run = { 0 };

	for (int32_t ch = 0; ch < 0x110000; ch++) {
		uint8_t bytes[4];

		if (utf8proc_category(ch) == UTF8PROC_CATEGORY_CN ||
		    utf8proc_category(ch) == UTF8PROC_CATEGORY_CS)
			continue;
		text_decode(&text, (char *)bytes, (size_t)utf8proc_encode_char(ch, bytes));
		if (!text.length)
			continue;
		assert_int_not_equal(text_only_character(&text), 0);
		uint32_t cell = text.cells[text.length - 1];

		run.length = 0;
		text_append(&run, (uint32_t[]){ 'e', cell, cell, 0xac00, cell }, 5);
		assert_reads_back(&run);
	}
	text_free(&text);
	text_free(&run);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ascii_is_kept_in_the_same_memory),
		cmocka_unit_test(a_grapheme_is_its_composed_form_or_its_base),
		cmocka_unit_test(what_would_join_a_neighbour_is_replaced),
		cmocka_unit_test(a_voiced_kana_is_two_cells_and_is_written_as_one),
		cmocka_unit_test(a_pile_of_marks_is_one_cell),
		cmocka_unit_test(each_invalid_byte_is_windows_1252),
		cmocka_unit_test(escape_sequences_are_dropped),
		cmocka_unit_test(a_broken_sequence_takes_no_text_with_it),
		cmocka_unit_test(invisible_characters_go_and_controls_are_spaces),
		cmocka_unit_test(lcdproc_text_is_all_utf8_or_all_latin1),
		cmocka_unit_test(texts_append_copy_and_compare),
		cmocka_unit_test(cells_never_join),
		cmocka_unit_test(no_character_gives_a_cell_that_joins),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
