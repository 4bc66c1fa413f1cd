/* From characters to what the modelled glass draws: ROM codes, CGRAM slots and fallbacks. */
#include "unit.h"

#include "content/draw.h"
#include "glass.h"
#include "text/fallback.h"
#include "text/shape.h"
#include "text/text.h"

static struct glass glass;
static struct frame frame;
static struct image image;

static void start(const char *module, int rom)
{
	glass_init(&glass, module);
	glass.settings.rom = rom;
	frame_init(&frame, MAX_ROWS, 20);
}

static void draw(void)
{
	glass_compose(&glass, &frame, &image);
	glass_draw(&glass, &image);
}

static void write_row(int row, const char *utf8)
{
	struct text text = { 0 };

	text_decode(&text, utf8, strlen(utf8));
	for (int column = 0; column < 20; column++)
		frame.cells[row][column] = (size_t)column < text.length ? text.cells[column] : ' ';
	text_free(&text);
}

static void assert_row(int row, const char *expected)
{
	struct buf shown = { 0 };

	text_encode(&shown, image.characters[row], 20);
	while (shown.length && shown.data[shown.length - 1] == ' ')
		buf_truncate(&shown, shown.length - 1);
	assert_string_equal(buf_string(&shown), expected);
	buf_free(&shown);
}

static void the_ks_rom_is_not_ascii(UNUSED void **state)
{
	start("dip204-6", 0);
	write_row(0, "$@[\\]^_{|}~°рé");
	draw();
	assert_memory_equal(glass.model.ddram,
			    "\xa2\xa0\xfa\xfb\xfc\x1d\xc4\xfd\xfe\xff\xce\x80p\xa5", 14);
	assert_int_equal(image.slots_used, 0);
	assert_row(0, "$@[\\]^_{|}~°рé");
}

static void what_the_rom_lacks_is_drawn_and_then_transliterated(UNUSED void **state)
{
	start("hd44780-20x4", 0);
	write_row(0, "Zażółć gęślą 漢");
	draw();
	assert_row(0, "Zażółć gęślą ?");
	write_row(1, "Ждим");
	draw();
	assert_row(1, "ЖдиМ");
	assert_int_equal(image.slots_used, 0xff);
}

static void bars_coarsen_and_accents_go_before_letters_do(UNUSED void **state)
{
	start("dip204-6", 0);
	for (int level = 1; level <= CELL_HEIGHT; level++)
		draw_vbar(&frame, 3, level - 1, level);
	draw();
	assert_row(3, "▁▂▃▄▅▆▇█");
	write_row(0, "ЖЩЮЯЦ łą");
	draw();
	assert_row(0, "ЖЩЮЯЦ łą");
	assert_row(3, "__▄▄▄▄██");
	write_row(1, "БД");
	draw();
	assert_row(0, "ЖЩЮЯЦ la");
	assert_row(1, "БД");
}

static void slots_stay_put_while_text_moves(UNUSED void **state)
{
	start("dip204-6", 0);
	write_row(0, "łąę");
	draw();
	write_row(0, "  ęłą");
	draw();
	assert_int_equal(glass.plan.cgram_writes, 0);
	write_row(0, "ż");
	draw();
	write_row(0, "łąę");
	draw();
	assert_int_equal(glass.plan.cgram_writes, 0);
}

static void a_glyph_beats_the_rom_and_shares_by_bitmap(UNUSED void **state)
{
	const struct glyph glyphs[] = { { 'A', false, 0x0102 }, { 0xe000, false, 0x0102 } };

	start("dogm204", 0);
	frame.glyphs = glyphs;
	frame.glyph_count = LENGTH(glyphs);
	write_row(0, "A\ue000\ue001");
	draw();
	assert_memory_equal(glass.model.ddram, "\0\0?", 3);
	assert_int_equal(glass_slot(&glass, 0), 0x0102);
	assert_row(0, "A\ue000?");
}

/* Walks the stated order of choices until one is what the glass draws. */
static void check_cell(int row, int column)
{
	enum rom rom = image.rom;
	uint32_t ch = frame.cells[row][column];
	int code = glass_code(&glass, row, column);
	bitmap dots, drawn = code < SLOTS ? glass_slot(&glass, code) : ~(bitmap)0;
	bool passed_over = false, found = false;

	for (size_t i = 0; i < frame.glyph_count; i++) {
		if (frame.glyphs[i].ch == ch) {
			found = frame.glyphs[i].dots == drawn;
			passed_over = !found;
		}
	}
	while (!found && rom_code(rom, ch) < 0) {
		bool in_font = font_bitmap(ch, &dots);

		found = in_font && dots == drawn;
		passed_over |= in_font && !found;
		ch = found ? ch : fallback_for(rom, ch).ch;
	}
	if (!found)
		assert_int_equal(code, rom_code(rom, ch));
	assert_int_equal(image.characters[row][column], shape_character(ch));
	if (passed_over)
		assert_int_equal(image.slots_used, 0xff);
}

static void add_something(unsigned *seed)
{
	static const struct {
		uint32_t first;
		int count;
	} ranges[] = { { ' ', 95 },   { ' ', 95 },    { 0xa1, 223 },  { 0x391, 56 },
		       { 0x410, 64 }, { 0x2010, 32 }, { 0x2190, 10 }, { 0x2580, 128 },
		       { 0xe000, 6 }, { 0x4e00, 9 } };
	int row = roll(seed, MAX_ROWS), column = roll(seed, 20), kind = roll(seed, 14);

	if (kind == 10)
		draw_hbar(&frame, row, column, roll(seed, 40));
	else if (kind == 11)
		draw_vbar(&frame, row, column, roll(seed, 20));
	else if (kind == 12)
		draw_big(&frame, row, column, (uint8_t) "0123456789:.-%"[roll(seed, 14)],
			 2 + 2 * roll(seed, 2));
	else if (kind == 13)
		write_row(row, "");
	else
		for (int n = roll(seed, 5); n >= 0; n--)
			frame_put(&frame, row, column + n,
				  ranges[kind].first + (uint32_t)roll(seed, ranges[kind].count));
}

static void every_cell_is_its_bitmap_or_its_stated_fallback(UNUSED void **state)
{
	static const struct {
		const char *module;
		int rom;
	} roms[] = { { "dip204-6", 0 }, { "dogm204", 0 },      { "dogm204", 1 },
		     { "dogm204", 2 },  { "hd44780-20x4", 0 }, { "hd44780-20x4", 1 } };
	struct glyph glyphs[] = { { 'A', false, 1 },
				  { 0xe000, false, 2 },
				  { 0xe001, false, 3 },
				  { 0xe002, false, 4 },
				  { U'ł', false, 5 } };
	unsigned seed = 8;
	int crowded = 0, rounds = 1500 * LENGTH(roms);

	for (int round = 0; round < rounds; round++) {
		if (round % 1500 == 0)
			start(roms[round / 1500].module, roms[round / 1500].rom);
		if (!roll(&seed, 12))
			frame_init(&frame, MAX_ROWS, 20);
		frame.glyphs = glyphs;
		frame.glyph_count = LENGTH(glyphs);
		glyphs[roll(&seed, LENGTH(glyphs))].dots ^= (bitmap)roll(&seed, 32)
							    << 8 * roll(&seed, 8);
		add_something(&seed);
		draw();
		for (int cell = 0; cell < MAX_ROWS * 20; cell++)
			check_cell(cell / 20, cell % 20);
		crowded += image.slots_used == 0xff;
		draw();
		assert_string_equal(glass_steps(&glass), "");
	}
	assert_in_range(crowded, rounds / 5, rounds * 4 / 5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_ks_rom_is_not_ascii),
		cmocka_unit_test(what_the_rom_lacks_is_drawn_and_then_transliterated),
		cmocka_unit_test(bars_coarsen_and_accents_go_before_letters_do),
		cmocka_unit_test(slots_stay_put_while_text_moves),
		cmocka_unit_test(a_glyph_beats_the_rom_and_shares_by_bitmap),
		cmocka_unit_test(every_cell_is_its_bitmap_or_its_stated_fallback),
	};

	return cmocka_run_group_tests_name("image", tests, NULL, NULL);
}
