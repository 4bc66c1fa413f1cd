/* The planner: exact steps for known cases, and the right glass after random ones. */
#include "unit.h"

#include "glass.h"

static struct glass glass;
static struct frame frame;

static const char *draw(void)
{
	struct image image;

	glass_compose(&glass, &frame, &image);
	glass_draw(&glass, &image);
	return glass_steps(&glass);
}

static const char *start(const char *module)
{
	glass_init(&glass, module);
	frame_init(&frame, glass.settings.module->rows, glass.settings.module->columns);
	return draw();
}

static void write_text(int row, int column, const char *text)
{
	while (*text)
		frame_put(&frame, row, column++, (uint8_t)*text++);
}

static void a_cold_start_follows_the_datasheets(UNUSED void **state)
{
	assert_contains(start("dip204-6"), "38 38 06 3e 02 09 80 06 10 38 02 3e 40 =00 =00");
	/* The RW1073 has no dot scroll. */
	assert_contains(start("dip205-4"), "38 38 06 3e 02 09 06 10 38 02 3e 40 =00");
	assert_contains(start("dogm204"), "38 38 06 3e 02 09 80 06 1e 72 =00 76 =02 "
					  "39 1b 6e 57 72 3e 10 38 02 80 =20");
	assert_contains(start("ws0010-16x2"), "08 38 38 08 06 17 01 02 80 =20");
	assert_contains(start("us2066-20x4"),
			"38 78 78 38 08 06 3a 09 71 =5c 79 d5 70 da 10 dc 00 d9 f1 "
			"db 40 23 00 81 cb 78 06 1d 72 =00 38 01 02 80 =20");
	assert_contains(start("hd44780-20x4"), "38 38 06 02 80 =20");
	assert_int_equal(glass.plan.instructions, 6); /* one address serves all four rows */
}

static void small_changes_take_few_steps(UNUSED void **state)
{
	start("dip204-6");
	assert_string_equal(draw(), "");
	write_text(1, 2, "$@");
	assert_string_equal(draw(), "a2 =a2 =a0");
	write_text(1, 4, "x");
	assert_string_equal(draw(), "=78");
	frame.controls.icons[2] = ICON_BLINK;
	frame.controls.icons[ICON_BATTERY] = ICON_ON;
	frame.controls.battery = 2;
	assert_string_equal(draw(), "3e 42 =50 4f =1c 38");
	frame.controls.invert = true;
	frame.controls.icons[ICON_BATTERY] = ICON_BLINK;
	assert_string_equal(draw(), "3e 4f =9c 39");
	frame.controls.cursor = (struct cursor){ CURSOR_LINE, 0, 2 };
	write_text(0, 0, "ab");
	write_text(3, 0, "z");
	assert_string_equal(draw(), "e0 =7a 80 =61 =62 0e");
}

static void a_gap_is_rewritten_only_where_the_bus_makes_that_cheaper(UNUSED void **state)
{
	start("dogm204");
	write_text(0, 0, "a   b");
	assert_string_equal(draw(), "80 =61 84 =62");
	glass.target.costs = (struct op_costs){ 2, 1, 1 };
	write_text(1, 0, "a   b     c");
	assert_string_equal(draw(), "a0 =61 =20 =20 =20 =62 aa =63");
	frame.controls.contrast = 51;
	assert_string_equal(draw(), "39 73 38");
}

static void a_full_frame_is_80_data_writes_and_4_addresses(UNUSED void **state)
{
	start("dip204-6");
	for (int row = 0; row < MAX_ROWS; row++)
		write_text(row, 0, "abcdefghijklmnopqrst");
	draw();
	assert_int_equal(glass.plan.ddram_writes, 80);
	assert_int_equal(glass.plan.count, 84);
}

static void a_scrolling_row_takes_three_steps_with_hardware_scroll(UNUSED void **state)
{
	static const char text[] =
		"The quick brown fox jumps over the lazy dog, and then some more";
	static const char *const modules[] = { "dip205-4", "dogm204" };

	for (size_t i = 0; i < LENGTH(modules); i++) {
		start(modules[i]);
		glass.settings.hardware_scroll = true;
		shadow_doubt(&glass.shadow);
		for (int step = 0; step < 40; step++) {
			write_text(2, 0, text + step);
			draw();
			if (step > 1)
				assert_in_range(glass.plan.count, 1, 3);
		}
	}
}

static void a_smooth_step_is_one_instruction(UNUSED void **state)
{
	static const char text[] = "The quick brown fox jumps over the lazy dog";
	static const char *const modules[] = { "dip204-6", "dip203-4", "dogm204" };

	for (size_t i = 0; i < 4 * LENGTH(modules); i++) {
		start(modules[i / 4]);
		glass.settings.hardware_scroll = i & 1;
		frame.controls.cursor = (struct cursor){ i & 2 ? CURSOR_INVERT : CURSOR_OFF, 3, 5 };
		frame.controls.scroll.rows = 1 << 1;
		for (int step = 0; step < 8 * CELL_WIDTH; step++) {
			frame.controls.scroll.dots = step % CELL_WIDTH;
			write_text(1, 1, text + step / CELL_WIDTH);
			draw();
			if (step % CELL_WIDTH) {
				assert_int_equal(glass.plan.count, 1);
				assert_int_equal(glass.plan.ops[0].byte, 0x80 + step % CELL_WIDTH);
			}
		}
	}
}

static void the_other_cursors_and_roms_and_a_blinking_glyph(UNUSED void **state)
{
	struct glyph heart = { U'♥', true, 0x0e1f0a };

	start("dogm204");
	frame.controls.cursor = (struct cursor){ CURSOR_BOTH, 1, 0 };
	assert_string_equal(draw(), "a0 0f");
	frame.controls.cursor.style = CURSOR_INVERT;
	assert_string_equal(draw(), "3e 0b 38 0e");
	frame.controls.cursor.style = CURSOR_OFF;
	write_text(0, 0, "@");
	assert_string_equal(draw(), "3e 09 38 80 =a0 0c");
	frame.controls.rom = 1;
	assert_string_equal(draw(), "3e 72 =04 38 80 =40");
	frame.glyphs = &heart;
	frame.glyph_count = 1;
	frame.cells[0][0] = heart.ch;
	assert_string_equal(draw(), "40 =8a =9f =8e =80 =80 =80 =80 =80 80 =00");
}

/* Neither is switched off or cleared, and the WS0010 gets no function set. */
static void the_repair_of_an_oled_is_quiet(UNUSED void **state)
{
	start("ws0010-16x2");
	shadow_doubt(&glass.shadow);
	assert_int_equal(strncmp(draw(), "06 17 02 80 =20", 15), 0);
	start("us2066-20x4");
	shadow_doubt(&glass.shadow);
	assert_contains(draw(), "38 78 78 38 06 3a 09 71 =5c 79 d5");
	assert_contains(glass_steps(&glass), "78 06 1d 38 02 80 =20");
}

static void read_back_counts_each_wrong_byte_once(UNUSED void **state)
{
	start("dip204-6");
	glass.settings.bus.read_back = true;
	frame.cells[0][0] = U'ł';
	draw();
	glass.model.ddram[0x21] ^= 0x40;
	glass.model.cgram[3] ^= 1;
	glass.model.cgram[63] ^= 1; /* of a slot that is not in use */
	glass.model.segram[5] = 0x10;
	for (int expected = 3; expected >= 0; expected -= 3) {
		shadow_doubt(&glass.shadow);
		draw();
		assert_int_equal(plan_findings(&glass.plan, FAMILY_KS).corrupt, expected);
	}
}

static void change_at_random(unsigned *seed)
{
	static struct glyph glyph = { 'e', false, 0x0e111f };
	struct controls *controls = &frame.controls;

	for (int n = roll(seed, 3) ? roll(seed, 6) : roll(seed, 100); n > 0; n--)
		frame.cells[roll(seed, frame.rows)][roll(seed, frame.columns)] =
			roll(seed, 8) ? 'a' + (uint32_t)roll(seed, 26)
				      : U'а' + (uint32_t)roll(seed, 32);
	for (int row = 0; row < MAX_ROWS; row++) {
		uint32_t *cells = frame.cells[row];
		int way = roll(seed, 6);

		if (way < 2)
			memmove(cells + way, cells + 1 - way,
				(size_t)(frame.columns - 1) * sizeof *cells);
	}
	switch (roll(seed, 20)) {
	case 0:
		controls->icons[roll(seed, ICONS)] = (enum icon_state)roll(seed, 3);
		break;
	case 1:
		controls->battery = roll(seed, BATTERY_FULL + 1);
		break;
	case 2:
		controls->power = (enum power)roll(seed, 3);
		break;
	case 3:
		controls->tall = roll(seed, 2) ? TALL_OFF : (enum tall)roll(seed, 5);
		break;
	case 4:
		controls->invert = roll(seed, 2);
		break;
	case 5:
		controls->contrast = roll(seed, 64);
		break;
	case 6:
	case 7:
		controls->cursor =
			(struct cursor){ (enum cursor_style)roll(seed, 5), roll(seed, MAX_ROWS),
					 roll(seed, frame.columns + 2) };
		break;
	case 8:
		controls->rom = roll(seed, 4) - 1;
		break;
	case 9:
		glyph.blinks = !glyph.blinks;
		frame.glyphs = &glyph;
		frame.glyph_count = 1;
		break;
	case 10:
	case 11:
		controls->scroll.rows = roll(seed, 2) ? (unsigned)roll(seed, 16) : 0;
		break;
	}
	controls->scroll.dots = controls->scroll.rows ? roll(seed, CELL_WIDTH) : 0;
}

static void scramble_controller(unsigned *seed)
{
	if (!roll(seed, 4))
		model_init(&glass.model, glass.model.family);
	for (int n = roll(seed, 40); n > 0; n--)
		(roll(seed, 3) ? model_instruction : model_write)(&glass.model,
								  (uint8_t)roll(seed, 256));
	glass.model.misuses = 0;
	if (!(module_features(glass.settings.module) & FEATURE_DOT_SCROLL))
		glass.model.dot_scroll = 0;
	/* Only its start-up gives a WS0010 its function set, or a US2066 ROM A. */
	bool quietly =
		roll(seed, 2) && glass.model.family != FAMILY_WS0010 &&
		(glass.model.family != FAMILY_US2066 || !glass.model.rom || glass.shadow.rom);

	(quietly ? shadow_doubt : shadow_init)(&glass.shadow);
}

static void any_frame_is_reached_from_any_state(UNUSED void **state)
{
	static const struct op_costs costs[] = {
		{ 1, 1, 0 }, { 4, 4, 1 }, { 2, 1, 1 }, { 55, 61, 1 }
	};
	static const char *const sized[] = { "hd44780-20x4", "hd44780-16x2",        "hd44780-16x4",
					     "hd44780-40x2", "hd44780-8x1",         "hd44780-16x1",
					     "hd44780-40x1", "hd44780-40x1-linear", "ws0010-16x2",
					     "ws0010-20x4",  "us2066-20x4",         "us2066-16x2",
					     "us2066-16x4" };
	struct names named = module_names();
	unsigned seed = 204;

	for (int round = 0; round < 260; round++) {
		size_t turn = (size_t)round / 2;

		glass_init(&glass, round % 2 ? sized[turn % LENGTH(sized)]
					     : names_at(named, turn % named.count));
		const struct module *module = glass.settings.module;

		glass.target.costs = costs[roll(&seed, LENGTH(costs))];
		glass.settings.rom = roll(&seed, module->controller->rom_count);
		glass.settings.top_view = roll(&seed, 2);
		glass.settings.bus.read_back = roll(&seed, 2);
		glass.settings.hardware_scroll =
			module_features(module) & FEATURE_ROW_SHIFT && roll(&seed, 2);
		frame_init(&frame, module->rows, module->columns);
		for (int step = 0; step < 60; step++) {
			change_at_random(&seed);
			if (!roll(&seed, 12))
				scramble_controller(&seed);
			draw();
			assert_string_equal(draw(), "");
		}
	}
}

static void shifting_is_never_dearer_than_writing(UNUSED void **state)
{
	unsigned seed = 1073;
	int cheaper = 0;

	start("dip205-4");
	glass.settings.hardware_scroll = true;
	draw();
	for (int step = 0; step < 2000; step++) {
		struct shadow shadow = glass.shadow;
		struct image image;

		change_at_random(&seed);
		glass_compose(&glass, &frame, &image);
		glass.settings.hardware_scroll = false;
		shadow.registers[REG_BASE_FUNCTION] &= ~0x02; /* as it would be without */
		plan_make(&glass.plan, &shadow, &image, &glass.target);
		int without = glass.plan.cost;

		glass.settings.hardware_scroll = true;
		glass_draw(&glass, &image);
		assert_in_range(glass.plan.cost, 0, without);
		cheaper += glass.plan.cost < without;
	}
	assert_true(cheaper > 1000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_cold_start_follows_the_datasheets),
		cmocka_unit_test(small_changes_take_few_steps),
		cmocka_unit_test(a_gap_is_rewritten_only_where_the_bus_makes_that_cheaper),
		cmocka_unit_test(a_full_frame_is_80_data_writes_and_4_addresses),
		cmocka_unit_test(a_scrolling_row_takes_three_steps_with_hardware_scroll),
		cmocka_unit_test(a_smooth_step_is_one_instruction),
		cmocka_unit_test(the_other_cursors_and_roms_and_a_blinking_glyph),
		cmocka_unit_test(the_repair_of_an_oled_is_quiet),
		cmocka_unit_test(read_back_counts_each_wrong_byte_once),
		cmocka_unit_test(any_frame_is_reached_from_any_state),
		cmocka_unit_test(shifting_is_never_dearer_than_writing),
	};

	return cmocka_run_group_tests_name("plan", tests, NULL, NULL);
}
