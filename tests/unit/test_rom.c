/* The ROM tables, their look-alikes, and the fallbacks that lead into them. */
#include "unit.h"

#include "text/fallback.h"
#include "text/font.h"
#include "text/shape.h"

static void assert_codes(enum rom rom, const uint32_t *text, const char *codes)
{
	for (; *text; text++, codes++)
		assert_int_equal(rom_code(rom, *text), (uint8_t)*codes);
	assert_int_equal(*codes, 0);
}

static void assert_lacks(enum rom rom, const uint32_t *text)
{
	for (; *text; text++)
		assert_int_equal(rom_code(rom, *text), -1);
}

/* What is shown with no CGRAM slot to be had. */
static struct fallback last_resort(enum rom rom, uint32_t ch)
{
	struct fallback end = { ch, LOSS_STYLE };

	for (int steps = 0; rom_code(rom, end.ch) < 0; steps++) {
		struct fallback next = fallback_for(rom, end.ch);

		if (steps == 5)
			fail_msg("the chain from U+%04X does not end on ROM %d", ch, rom);
		end = (struct fallback){ next.ch, MAX(end.loss, next.loss) };
	}
	return end;
}

static void assert_falls_to(enum rom rom, const uint32_t *text, const uint32_t *expected)
{
	for (; *text; text++, expected++)
		assert_int_equal(rom_code(rom, last_resort(rom, *text).ch),
				 rom_code(rom, *expected));
	assert_int_equal(*expected, 0);
}

static void each_table_names_the_expected_number_of_codes(UNUSED void **state)
{
	static const int expected[ROMS] = { 236, 228, 239, 188, 240 };

	for (enum rom rom = 0; rom < ROMS; rom++) {
		int count = 0;

		for (int code = 0; code < 256; code++) {
			uint32_t ch = rom_character(rom, (uint8_t)code);

			if (!ch)
				continue;
			count++;
			assert_in_range(rom_code(rom, ch), 0x10, code);
			assert_int_equal(rom_character(rom, (uint8_t)rom_code(rom, ch)), ch);
		}
		assert_int_equal(count, expected[rom]);
	}
}

static void ascii_is_not_always_in_its_place(UNUSED void **state)
{
	assert_codes(ROM_KS0073, U"$@[\\]^_{|}~(", "\xa2\xa0\xfa\xfb\xfc\x1d\xc4\xfd\xfe\xff\xce(");
	assert_lacks(ROM_KS0073, U"`");
	assert_lacks(ROM_HD44780_A00, U"\\~");
	assert_lacks(ROM_SSD1803A_C, U"\\~");
	assert_codes(ROM_HD44780_A00, U"gjpqy", "gjpqy");
	for (int ch = ' '; ch <= '~'; ch++) {
		assert_int_equal(rom_code(ROM_SSD1803A_B, (uint32_t)ch), ch);
		assert_int_equal(rom_code(ROM_HD44780_A02, (uint32_t)ch), ch);
	}
}

static void less_and_greater_are_the_right_way_round(UNUSED void **state)
{
	assert_codes(ROM_SSD1803A_C, U"≤≥", "\xf9\xfa");
	assert_codes(ROM_KS0073, U"≤≥", "\x8e\x8d");
	assert_codes(ROM_HD44780_A02, U"≤≥", "\x1c\x1d");
}

static void a_code_sent_as_such_stays_that_code(UNUSED void **state)
{
	for (enum rom rom = 0; rom < ROMS; rom++)
		for (int code = 0; code < 256; code++)
			assert_int_equal(rom_code(rom, rom_cell((uint8_t)code)),
					 code < 0x10 ? ' ' : code);
	assert_int_equal(rom_reading(ROM_HD44780_A00, rom_cell(0xf5)), U'ü');
	assert_int_equal(rom_reading(ROM_KS0073, rom_cell(0xf5)), U'č');
	assert_int_equal(rom_reading(ROM_HD44780_A00, rom_cell(0xfe)), ' ');
}

static void lookalikes_share_a_code(UNUSED void **state)
{
	assert_codes(ROM_KS0073, U"рΑВο\u00a0\u202f−‑", "pABo  --");
	assert_codes(ROM_KS0073, U"ГПµμ\u03a9\u2126°βßΔ❤",
		     "\xc0\xc2\x8f\x8f\xb5\xb5\x80\xbe\xbe\xb0\x93");
	assert_codes(ROM_SSD1803A_B, U"ΓΠёË", "\x83\x8f\xeb\xcb");
	assert_codes(ROM_SSD1803A_C, U"°ﾟ゜", "\xdf\xdf\xdf");
	assert_codes(ROM_HD44780_A00, U"°ßﾟ゛", "\xdf\xe2\xdf\xde");
	assert_codes(ROM_HD44780_A02, U"°Ф", "\xb0\xd8");
	assert_lacks(ROM_SSD1803A_B, U"°βπ");
	assert_lacks(ROM_KS0073, U"ИЗУЯпиρ\ufffd");
}

static void bars_use_the_rom_where_it_has_them(UNUSED void **state)
{
	for (int i = 0; i < 5; i++) {
		assert_int_equal(rom_code(ROM_KS0073, SHAPE_HBAR + i), 0xda - i);
		assert_int_equal(rom_character(ROM_KS0073, 0xda - i), SHAPE_HBAR + i);
		assert_int_equal(rom_code(ROM_HD44780_A00, SHAPE_HBAR + i), -1);
	}
	assert_codes(ROM_KS0073, (uint32_t[]){ U'█', SHAPE_VBAR + 7, 0 }, "\x1f\x1f");
	assert_codes(ROM_HD44780_A00, (uint32_t[]){ U'█', SHAPE_VBAR + 7, 0 }, "\xff\xff");
	assert_int_equal(rom_code(ROM_HD44780_A02, SHAPE_VBAR + 7), -1);
}

static void text_is_transliterated(UNUSED void **state)
{
	assert_falls_to(ROM_HD44780_A00, U"łŁęőșđếœ‘’“”«…€✅❌⚠", U"lLeosdeo''\"\"<.Evx!");
	assert_falls_to(ROM_HD44780_A00, U"ЖЯжяёйλώＡ１𝐛₂", U"ZAzaejloA1b2");
	assert_falls_to(ROM_KS0073, U"ếș`┌═", U"êş'+-");
	assert_falls_to(ROM_SSD1803A_B, U"жявйą", U"ЖЯВЙa");
	assert_falls_to(ROM_HD44780_A02, U"жвнф", U"ЖBHФ");
	assert_falls_to(ROM_HD44780_A00, U"カタナかヶゐ\u3099\u309a", U"ｶﾀﾅｶｹｲﾞﾟ");
	assert_falls_to(ROM_KS0073, U"\u3099\u309a", U"\"°");
	assert_falls_to(ROM_HD44780_A00, U"ơừ₫⛈🌨", U"oud!*");
	assert_falls_to(ROM_KS0073, U"カｶ中", U"???");
}

static void a_question_mark_is_better_than_a_wrong_reading(UNUSED void **state)
{
	assert_falls_to(ROM_HD44780_A00, U"≠∉½³±~\\ﬁ㎏", U"?????????");
	assert_falls_to(ROM_SSD1803A_B, U"µ", U"u");
}

static void losses_are_ranked(UNUSED void **state)
{
	assert_int_equal(fallback_for(ROM_HD44780_A00, U'’').loss, LOSS_STYLE);
	assert_int_equal(fallback_for(ROM_HD44780_A00, SHAPE_VBAR + 2).loss, LOSS_DETAIL);
	assert_int_equal(fallback_for(ROM_HD44780_A00, U'ł').loss, LOSS_ACCENT);
	assert_int_equal(fallback_for(ROM_HD44780_A02, U'ж').loss, LOSS_ACCENT);
	assert_int_equal(fallback_for(ROM_HD44780_A00, U'Ж').loss, LOSS_SCRIPT);
	assert_int_equal(fallback_for(ROM_HD44780_A00, SHAPE_BIG).loss, LOSS_PIECE);
	assert_int_equal(fallback_for(ROM_HD44780_A00, U'中').loss, LOSS_MEANING);
}

static void every_european_letter_ends_as_something_readable(UNUSED void **state)
{
	static const uint32_t ranges[][2] = {
		{ U'À', U'ſ' }, { U'Ș', U'ț' }, { U'Έ', U'Ί' }, { U'Ύ', U'Ρ' },
		{ U'Σ', U'ώ' }, { U'Ѐ', U'џ' }, { U'Ґ', U'ґ' },
	};

	for (enum rom rom = 0; rom < ROMS; rom++)
		for (size_t i = 0; i < LENGTH(ranges); i++)
			for (uint32_t ch = ranges[i][0]; ch <= ranges[i][1]; ch++)
				if (last_resort(rom, ch).ch == '?')
					fail_msg("U+%04X is lost on ROM %d", ch, rom);
}

static void shapes_end_as_something_visible(UNUSED void **state)
{
	bitmap dots;

	for (enum rom rom = 0; rom < ROMS; rom++) {
		for (uint32_t shape = SHAPE_FIRST; font_bitmap(shape, &dots); shape++) {
			assert_int_not_equal(last_resort(rom, shape).ch, '?');
			/* Only the end of a big digit's stroke may be left out. */
			if (shape < SHAPE_BIG || __builtin_popcountll(dots) > 9)
				assert_int_not_equal(last_resort(rom, shape).ch, ' ');
		}
		assert_falls_to(rom, U"▁▂▃▄▅▆", U"__----");
		assert_int_equal(last_resort(rom, SHAPE_VBAR).ch, '_');
	}
	assert_falls_to(ROM_HD44780_A02, U"▇█", U"##");
	assert_falls_to(ROM_HD44780_A00, U"▇█", U"██");
}

static void every_chain_ends_in_the_rom(UNUSED void **state)
{
	for (enum rom rom = 0; rom < ROMS; rom++)
		for (uint32_t ch = 0; ch < SHAPE_FIRST + 256; ch++)
			assert_in_range(rom_code(rom, last_resort(rom, ch).ch), 0x10, 0xff);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_table_names_the_expected_number_of_codes),
		cmocka_unit_test(ascii_is_not_always_in_its_place),
		cmocka_unit_test(less_and_greater_are_the_right_way_round),
		cmocka_unit_test(a_code_sent_as_such_stays_that_code),
		cmocka_unit_test(lookalikes_share_a_code),
		cmocka_unit_test(bars_use_the_rom_where_it_has_them),
		cmocka_unit_test(text_is_transliterated),
		cmocka_unit_test(a_question_mark_is_better_than_a_wrong_reading),
		cmocka_unit_test(losses_are_ranked),
		cmocka_unit_test(every_european_letter_ends_as_something_readable),
		cmocka_unit_test(shapes_end_as_something_visible),
		cmocka_unit_test(every_chain_ends_in_the_rom),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
