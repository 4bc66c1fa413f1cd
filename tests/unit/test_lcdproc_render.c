/* What LCDproc's screens and menus show, tick by tick, and when they ask for the next frame. */
#include "lcdproc_client.h"

#include <stdio.h>

#include "text/shape.h"

/* The rows at that tick without their trailing blanks, joined by bars. */
static const char *picture(int64_t tick)
{
	static char joined[512];
	struct buf out = { 0 };

	render_at(tick);
	for (int row = 0; row < frame.rows; row++) {
		int length = frame.columns;

		while (length > 0 && frame.cells[row][length - 1] == ' ')
			length--;
		buf_puts(&out, row ? "|" : "");
		for (int column = 0; column < length; column++)
			buf_add_utf8(&out, shape_character(frame.cells[row][column]));
	}
	copy_string(joined, sizeof joined, buf_string(&out));
	buf_free(&out);
	return joined;
}

enum { STILL = -1 };

/* What is shown at a tick, and the tick for which the next frame is asked. */
#define SHOWS(tick, rows, next)                                                                    \
	do {                                                                                       \
		assert_string_equal(picture(tick), rows);                                          \
		assert_int_equal(frame.next_change,                                                \
				 (next) == STILL ? NEVER : start + (int64_t)(next)*TICK);          \
	} while (0)

static void a_title_that_fits_stands_still(UNUSED void **state)
{
	run("widget_add s t title");
	SHOWS(0, "|||", STILL);
	run("widget_set s t Disks");
	SHOWS(0, "██ Disks ███████████|||", STILL);
	run("widget_set s t abcdefghijklmn");
	SHOWS(0, "██ abcdefghijklmn ██|||", STILL);
}

static void a_long_title_rests_at_each_end(UNUSED void **state)
{
	run("widget_add s t title\nwidget_set s t abcdefghijklmnop");
	SHOWS(0, "██ abcdefghijklmn ██|||", 9);
	SHOWS(9, "██ bcdefghijklmno ██|||", 10);
	SHOWS(10, "██ cdefghijklmnop ██|||", 20);
	SHOWS(20, "██ bcdefghijklmno ██|||", 21);
	SHOWS(21, "██ abcdefghijklmn ██|||", 31);
}

static void a_horizontal_scroller_bounces(UNUSED void **state)
{
	run("widget_add s w scroller\nwidget_set s w 3 2 6 2 h 3 abcdef");
	SHOWS(0, "|  abcd||", 3);
	SHOWS(5, "|  bcde||", 6);
	SHOWS(6, "|  cdef||", 12);
	SHOWS(12, "|  bcde||", 15);
	run("widget_set s w 3 2 6 2 h 3 ABCDEF");
	SHOWS(13, "|  BCDE||", 15);
	SHOWS(15, "|  ABCD||", 21);
}

static void a_marquee_loops_with_half_a_box_of_blanks(UNUSED void **state)
{
	run("widget_add s w scroller\nwidget_set s w 1 1 4 1 m 1 abcde");
	SHOWS(0, "  ab|||", 1);
	SHOWS(2, "abcd|||", 3);
	SHOWS(5, "de|||", 6);
	SHOWS(6, "e  a|||", 7);
	SHOWS(7, "  ab|||", 8);
}

static void a_vertical_scroller_bounces_by_rows(UNUSED void **state)
{
	run("widget_add s w scroller\nwidget_set s w 2 3 4 4 v 4 aaabbbcccd");
	SHOWS(0, "|| aaa| bbb", 4);
	SHOWS(4, "|| bbb| ccc", 8);
	SHOWS(8, "|| ccc| d", 16);
	SHOWS(16, "|| bbb| ccc", 20);
}

static void a_negative_speed_is_steps_in_a_tick(UNUSED void **state)
{
	run("widget_add s w scroller\nwidget_set s w 1 1 3 1 h -2 abcdefgh");
	SHOWS(0, "abc|||", 1);
	SHOWS(1, "cde|||", 2);
	SHOWS(2, "efg|||", 3);
	SHOWS(3, "fgh|||", 5);
	SHOWS(5, "def|||", 6);
	run("widget_set s w 1 1 4 1 m -3 abcde");
	SHOWS(7, "  ab|||", 8);
	SHOWS(8, "bcde|||", 9);
}

static void a_speed_beyond_the_distance_jumps_between_the_ends(UNUSED void **state)
{
	run("widget_add s w scroller\nwidget_set s w 1 1 3 1 h -2147483648 abcde");
	SHOWS(0, "abc|||", 1);
	SHOWS(1, "cde|||", 3);
	SHOWS(3, "abc|||", 5);
	run("widget_set s w 1 1 3 1 h 2147483647 abcde");
	SHOWS(4, "abc|||", INT32_MAX);
}

static void what_cannot_be_seen_to_move_sets_no_timer(UNUSED void **state)
{
	static const char *const boxes[] = { "0 1 4 1 h", "1 0 4 1 m",   "1 5 4 5 h", "1 5 4 5 m",
					     "1 5 4 6 v", "21 1 24 1 h", "4 1 3 1 m", "1 2 4 1 v" };
	char line[80];

	run("widget_add s w scroller\nwidget_add s f frame\nwidget_set s f 1 1 9 2 9 9 v 1");
	for (size_t i = 0; i < LENGTH(boxes); i++) {
		snprintf(line, sizeof line, "widget_set s w %s 1 {far too long to fit}", boxes[i]);
		run(line);
		SHOWS(0, "|||", STILL);
	}
	run("widget_set s w 1 1 4 1 m 0 {far too long to fit}");
	SHOWS(50, "  fa|||", STILL);
}

static void a_frame_steps_up_and_starts_again(UNUSED void **state)
{
	run("widget_add s under string\nwidget_set s under 1 2 ..........\n"
	    "widget_add s f frame\nwidget_set s f 3 2 7 3 5 4 v 2\n"
	    "widget_add s a string -in f\nwidget_set s a 1 1 {cut off here}\n"
	    "widget_add s b icon -in f\nwidget_set s b 2 2 HEART_FILLED\n"
	    "widget_add s c scroller -in f\nwidget_set s c 2 3 4 3 h 0 three\n"
	    "widget_add s d vbar -in f\nwidget_set s d 5 4 16");
	SHOWS(0, "|..cut o...|   ♥|", 2);
	SHOWS(2, "|...♥......|   thr█|", 4);
	SHOWS(4, "|...thr█...|      █|", 6);
	SHOWS(6, "|..cut o...|   ♥|", 8);
	run("widget_set s f 3 2 7 3 50 4 h 2");
	SHOWS(8, "|..cut o...|   ♥|", STILL);
}

static void nested_frames_add_their_offsets_and_clip(UNUSED void **state)
{
	run("widget_add s f frame\nwidget_add s g frame -in f\n"
	    "widget_add s a string -in g\nwidget_set s a 2 1 abcdefgh\n"
	    "widget_add s b string -in g\nwidget_set s b 1 2 second\n"
	    "widget_set s g 2 2 20 3 19 2 v 0");
	SHOWS(0, "|||", STILL);
	run("widget_set s f 2 2 7 3 6 4 v 1");
	SHOWS(0, "||   abcd|", 1);
	SHOWS(1, "|   abcd|  secon|", 2);
	SHOWS(2, "|  secon||", 3);
}

static void a_tall_screen_scrolls_with_its_cursor(UNUSED void **state)
{
	run("screen_set s -hgt 6 -duration 30 -cursor under -cursor_x 2 -cursor_y 6\n"
	    "widget_add s a string\nwidget_set s a 1 2 two\n"
	    "widget_add s b string\nwidget_set s b 1 6 six");
	SHOWS(0, "|two||", 5);
	assert_int_equal(frame.controls.cursor.style, CURSOR_OFF);
	SHOWS(5, "two|||", 10);
	SHOWS(10, "|||six", 15);
	assert_int_equal(frame.controls.cursor.style, CURSOR_LINE);
	assert_int_equal(frame.controls.cursor.row, 3);
	assert_int_equal(frame.controls.cursor.column, 1);
	SHOWS(15, "|two||", 20);
}

static void the_heart_beats_if_the_server_or_the_screen_says_so(UNUSED void **state)
{
	run("screen_set s -heartbeat on");
	SHOWS(0, "|||", STILL);
	lcdproc_configure(server, &(struct lcdproc_settings){ .heartbeat = HEARTBEAT_OPEN });
	run("screen_set s -heartbeat open");
	SHOWS(0, "                   ♡|||", 1);
	SHOWS(1, "                   ♥|||", 2);
	SHOWS(2, "                   ♡|||", 3);
	SHOWS(3, "                   ♥|||", 8);
	run("screen_set s -heartbeat off");
	SHOWS(8, "|||", STILL);
	lcdproc_configure(server, &(struct lcdproc_settings){ .heartbeat = HEARTBEAT_ON });
	SHOWS(8, "                   ♡|||", 9);
}

static void the_configured_turn_is_for_screens_that_set_none(UNUSED void **state)
{
	run("widget_add s w string\nwidget_set s w 1 1 usual\nscreen_add t\n"
	    "screen_set t -duration 8\nwidget_add t w string\nwidget_set t w 1 1 own");
	SHOWS(0, "usual|||", 32);
	lcdproc_configure(server, &(struct lcdproc_settings){ .turn = 10 * SECOND });
	SHOWS(0, "usual|||", 80);
	SHOWS(80, "own|||", 88);
	lcdproc_configure(server, &(struct lcdproc_settings){ .turn = 0 });
	SHOWS(500, "own|||", STILL);
	content_key(content, "Right", start + 500 * TICK);
	SHOWS(500, "usual|||", STILL);
}

static void bars_are_exact_to_the_dot(UNUSED void **state)
{
	run("widget_add s h hbar\nwidget_set s h 2 1 7\n"
	    "widget_add s v vbar\nwidget_set s v 9 6 27\n"
	    "widget_add s p pbar\nwidget_set s p 1 2 6 650");
	render_at(0);
	assert_int_equal(frame.cells[0][1], SHAPE_HBAR + 4);
	assert_int_equal(frame.cells[0][2], SHAPE_HBAR + 1);
	assert_int_equal(frame.cells[3][8], SHAPE_VBAR + 7);
	assert_int_equal(frame.cells[2][8], SHAPE_VBAR + 2);
	const uint32_t pbar[] = { '[', SHAPE_HBAR + 4, SHAPE_HBAR + 4, SHAPE_HBAR + 2, ' ', ']' };

	assert_memory_equal(frame.cells[1], pbar, sizeof pbar);
}

static void pbar_labels_give_way_to_the_bar(UNUSED void **state)
{
	run("widget_add s p pbar\nwidget_set s p 2 1 7 5000 Vol dB");
	SHOWS(0, " Vol██dB|||", STILL);
	run("widget_set s p 2 1 6 1000 Vol dB");
	SHOWS(0, " ██████|||", STILL);
	run("widget_set s p 2 1 6 -1 Vol");
	SHOWS(0, " Vol|||", STILL);
}

static void frames_are_asked_for_only_by_visible_changes(UNUSED void **state)
{
	run("widget_add s w string\nwidget_set s w 1 1 a\nscreen_add waiting");
	render_at(0);
	frames_asked_for = 0;
	run("widget_set s w 1 1 a\nscreen_set s -name x -priority info -heartbeat open\nnoop\n"
	    "widget_add waiting w string\nwidget_set waiting w 1 1 b\nwidget_del waiting w\n"
	    "screen_set waiting -cursor on\nmenu_add_item {} a action A");
	assert_int_equal(frames_asked_for, 0);
	run("widget_set s w 1 1 b");
	assert_int_equal(frames_asked_for, 1);
}

static void a_long_entry_moves_only_while_selected(UNUSED void **state)
{
	run("menu_add_item {} a action abcdefghijklmnopqrst\nmenu_add_item {} b action B\n"
	    "menu_goto {}");
	SHOWS(0, "██ Demo ████████████|▶abcdefghijklmnopqr| B|", 18);
	SHOWS(20, "██ Demo ████████████|▶cdefghijklmnopqrst| B|", 40);
	assert_true(menu_press(&server->menu, MENU_DOWN));
	SHOWS(21, "██ Demo ████████████| abcdefghijklmnopqr|▶B|", STILL);
}

static void the_menu_fits_two_rows(UNUSED void **state)
{
	run("menu_add_item {} s slider Level -value 100\n"
	    "menu_add_item {} n numeric Count -minvalue 5\nmenu_goto {}");
	SHOWS(0, "██ Demo ████████|▶Level      100↓", STILL);
	run("menu_goto s");
	SHOWS(0, "██ Level ███████|████████████ 100", STILL);
	run("menu_goto n");
	menu_press(&server->menu, MENU_ENTER);
	menu_press(&server->menu, MENU_ENTER);
	SHOWS(0, "Use 5 to 100| 0", STILL);
}

/* As a reload to another module does. */
static void resize(int columns, int rows)
{
	content->columns = columns;
	content->rows = rows;
}

static void press(enum menu_key key)
{
	assert_true(menu_press(&server->menu, key));
}

static void add_one_item_of_each_kind(void)
{
	run("menu_add_item {} s slider Volume -value 100\n"
	    "menu_add_item {} c checkbox Loud\n"
	    "menu_add_item {} n numeric Port -minvalue 5 -maxvalue 99999 -value 13666\n"
	    "menu_add_item {} m menu More\nmenu_add_item m i ip Host -value 192.0.2.7\n"
	    "menu_goto {}");
}

static void the_menu_fits_one_row(UNUSED void **state)
{
	resize(16, 1);
	add_one_item_of_each_kind();
	SHOWS(0, "▶Volume     100↓", STILL);
	press(MENU_ENTER);
	SHOWS(0, "████████████ 100", STILL);
	press(MENU_ENTER);
	press(MENU_UP);
	SHOWS(0, "▶More >        ↑", STILL);
	run("menu_set_item {} n -value 4\nmenu_goto n");
	SHOWS(0, " 4", STILL);
	assert_int_equal(frame.controls.cursor.row, 0);
	press(MENU_ENTER);
	press(MENU_ENTER);
	SHOWS(0, "Use 5 to 99999", STILL);
	assert_int_equal(frame.controls.cursor.style, CURSOR_OFF);
	press(MENU_UP);
	SHOWS(0, " 5", STILL);
	run("menu_set_item {} i -is_hidden true\nmenu_goto m");
	SHOWS(0, "██ More ████████", STILL);
}

static void the_menu_fits_eight_columns(UNUSED void **state)
{
	resize(8, 2);
	add_one_item_of_each_kind();
	SHOWS(0, "█ Demo █|Volu 100", 18);
	SHOWS(20, "█ Demo █|lume 100", 40);
	press(MENU_DOWN);
	SHOWS(0, "█ Demo █|Loud   ☐", STILL);
	press(MENU_DOWN);
	SHOWS(0, "█ Demo █|Port", STILL); /* rather than a part of 13666 */
	press(MENU_ENTER);
	SHOWS(0, "█ Port █| 13666", STILL);
	run("menu_goto s");
	SHOWS(0, "Volume █|████ 100", STILL);
	run("menu_set_item {} s -maxvalue 999999999 -value 999999999");
	SHOWS(0, "Volume █|████████", STILL);
	resize(8, 1);
	run("menu_goto i");
	SHOWS(0, " 192.000", STILL);
	for (int i = 0; i < 11; i++)
		press(MENU_RIGHT);
	SHOWS(0, " 002.007", STILL);
	assert_int_equal(frame.controls.cursor.column, 7);
}

static void a_narrow_title_gives_its_blocks_to_the_text(UNUSED void **state)
{
	resize(8, 4);
	run("widget_add s t title\nwidget_set s t Up");
	SHOWS(0, "██ Up ██|||", STILL);
	run("widget_set s t CPU");
	SHOWS(0, "█ CPU ██|||", STILL);
	run("widget_set s t Disks");
	SHOWS(0, "Disks ██|||", STILL);
	run("widget_set s t Processes");
	SHOWS(0, "Processe|||", 9);
	SHOWS(9, "rocesses|||", 19);
}

static void a_digit_that_cannot_be_big_is_small(UNUSED void **state)
{
	run("widget_add s a num\nwidget_set s a 19 8");
	SHOWS(0, "|||                  8", STILL);
	resize(16, 1);
	run("screen_set s -hgt 1\nwidget_set s a 1 8\nwidget_add s b num\nwidget_set s b 4 10\n"
	    "widget_add s c num\nwidget_set s c 5 0");
	SHOWS(0, " 8 : 0", STILL);
}

static void a_scroller_goes_on_at_its_next_turn(UNUSED void **state)
{
	run("widget_add s w scroller\n"
	    "widget_set s w 1 1 20 1 h 4 {A text of thirty-nine characters: a - z}\n"
	    "screen_add other");
	SHOWS(31, "of thirty-nine chara|||", 32);
	SHOWS(32, "|||", 64);
	SHOWS(64, "f thirty-nine charac|||", 68);
	SHOWS(96, "|||", 128);
	SHOWS(128, "-nine characters: a|||", 132);
	SHOWS(140, "ne characters: a - z|||", 148);
}

static void a_frame_goes_on_at_its_next_turn(UNUSED void **state)
{
	run("widget_add s f frame\nwidget_set s f 1 2 20 4 20 8 v 8\n"
	    "widget_add s w string -in f\nwidget_set s w 1 8 eighth\nscreen_add other");
	SHOWS(32, "|||", 64);
	SHOWS(64, "|||", 72);
	SHOWS(72, "|||eighth", 80);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_title_that_fits_stands_still),
		TEST(a_long_title_rests_at_each_end),
		TEST(a_horizontal_scroller_bounces),
		TEST(a_marquee_loops_with_half_a_box_of_blanks),
		TEST(a_vertical_scroller_bounces_by_rows),
		TEST(a_negative_speed_is_steps_in_a_tick),
		TEST(a_speed_beyond_the_distance_jumps_between_the_ends),
		TEST(what_cannot_be_seen_to_move_sets_no_timer),
		TEST(a_frame_steps_up_and_starts_again),
		TEST(nested_frames_add_their_offsets_and_clip),
		TEST(a_tall_screen_scrolls_with_its_cursor),
		TEST(the_heart_beats_if_the_server_or_the_screen_says_so),
		TEST(the_configured_turn_is_for_screens_that_set_none),
		TEST(bars_are_exact_to_the_dot),
		TEST(pbar_labels_give_way_to_the_bar),
		TEST(frames_are_asked_for_only_by_visible_changes),
		TEST(a_long_entry_moves_only_while_selected),
		SMALL_TEST(the_menu_fits_two_rows),
		TEST(the_menu_fits_one_row),
		TEST(the_menu_fits_eight_columns),
		TEST(a_narrow_title_gives_its_blocks_to_the_text),
		TEST(a_digit_that_cannot_be_big_is_small),
		TEST(a_scroller_goes_on_at_its_next_turn),
		TEST(a_frame_goes_on_at_its_next_turn),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
