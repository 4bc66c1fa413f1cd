/* Each layout, on an injected clock. */
#include "unit.h"

#include <stdio.h>

#include "content/page.h"
#include "scene.h"
#include "text/shape.h"

#define ALPHABET "abcdefghijklmnopqrstuvw"

static void text_is_aligned(UNUSED void **state)
{
	send_lines("line 1  two  spaces\nlayout 2 center\nline 2 mid\nline 3 end\nlayout 3 right\n"
		   "line 4 exactly twenty cells          ");
	assert_rows(" two  spaces|        mid|                 end|exactly twenty cells");
	assert_still();
}

static void long_text_rests_and_then_scrolls_round(UNUSED void **state)
{
	send_lines("line 1 " ALPHABET);
	assert_rows("abcdefghijklmnopqrst");
	assert_turns(1500 * MILLISECOND, "bcdefghijklmnopqrstu");
	assert_turns(300 * MILLISECOND, "cdefghijklmnopqrstuv");
	pass(6 * 300 * MILLISECOND);
	assert_rows("ijklmnopqrstuvw   ab");
	pass(17 * 300 * MILLISECOND);
	assert_rows(" abcdefghijklmnopqrs");
	assert_turns(300 * MILLISECOND, "abcdefghijklmnopqrst");
	assert_turns(1500 * MILLISECOND, "bcdefghijklmnopqrstu");
}

static void assert_scrolled(unsigned which, int dots)
{
	assert_int_equal(scene.frame.controls.scroll.rows, which);
	assert_int_equal(scene.frame.controls.scroll.dots, dots);
}

/* To where a step of 300 ms begins. */
static void start_smoothly(const char *lines)
{
	scene.content->scrolls_by_dots = true;
	pass(300 * MILLISECOND - scene.at.now % (300 * MILLISECOND));
	send_lines(lines);
}

static void smooth_text_moves_by_dots_behind_a_blank_cell(UNUSED void **state)
{
	start_smoothly("layout 2 left overflow=smooth\nline 2 " ALPHABET);
	assert_rows("| abcdefghijklmnopqrs");
	assert_scrolled(0, 0);
	assert_true(scene.frame.next_change == scene.at.now + 1500 * MILLISECOND);
	pass(1500 * MILLISECOND);
	for (int dots = 0; dots < CELL_WIDTH; dots++) {
		assert_rows("| abcdefghijklmnopqrs");
		assert_scrolled(1 << 1, dots);
		pass(60 * MILLISECOND);
	}
	assert_rows("| bcdefghijklmnopqrst");
	assert_scrolled(1 << 1, 0);
	pass(25 * 300 * MILLISECOND - 1);
	assert_rows("|  abcdefghijklmnopqr");
	assert_scrolled(1 << 1, 4);
	pass(1);
	assert_rows("| abcdefghijklmnopqrs");
	assert_scrolled(0, 0);
}

static void smooth_rows_of_one_speed_move_together(UNUSED void **state)
{
	start_smoothly("layout 1 left overflow=smooth\nlayout 2 left overflow=smooth\n"
		       "layout 3 left overflow=smooth speed=100ms\nline 1 " ALPHABET
		       "\nline 3 " ALPHABET);
	pass(430 * MILLISECOND);
	send_lines("line 2 " ALPHABET);
	pass(1500 * MILLISECOND);
	assert_rows(" bcdefghijklmnopqrst| abcdefghijklmnopqrs| efghijklmnopqrstuvw");
	assert_scrolled(1 << 0 | 1 << 1, 2);
}

static void smooth_is_scroll_without_a_whole_row_or_without_the_controller(UNUSED void **state)
{
	send_lines("layout 1 left overflow=smooth\nline 1 " ALPHABET);
	assert_turns(1500 * MILLISECOND, "bcdefghijklmnopqrstu");
	assert_scrolled(0, 0);
	start_smoothly("layout 1 split overflow=smooth\nline 1 " ALPHABET "|x");
	assert_turns(1500 * MILLISECOND, "bcdefghijklmnopqrs x");
	assert_scrolled(0, 0);
}

static void only_changed_text_restarts(UNUSED void **state)
{
	send_lines("layout 1 left speed=10\nline 1 " ALPHABET);
	pass(1650 * MILLISECOND);
	send_lines("layout 1 left speed=10\nline 1 " ALPHABET);
	assert_turns(50 * MILLISECOND, "defghijklmnopqrstuvw");
	send_lines("line 1 " ALPHABET "x");
	assert_rows("abcdefghijklmnopqrst");
	assert_turns(1500 * MILLISECOND, "bcdefghijklmnopqrstu");
}

static void text_bounces_with_a_rest_at_each_end(UNUSED void **state)
{
	send_lines("layout 1 right overflow=bounce speed=100ms\nline 1 " ALPHABET);
	assert_turns(1500 * MILLISECOND, "bcdefghijklmnopqrstu");
	assert_turns(100 * MILLISECOND, "cdefghijklmnopqrstuv");
	assert_turns(100 * MILLISECOND, "defghijklmnopqrstuvw");
	assert_turns(1500 * MILLISECOND, "cdefghijklmnopqrstuv");
	assert_turns(100 * MILLISECOND, "bcdefghijklmnopqrstu");
	assert_turns(100 * MILLISECOND, "abcdefghijklmnopqrst");
}

static void text_is_clipped_or_blinks(UNUSED void **state)
{
	send_lines("layout 1 left overflow=clip\nlayout 2 center OVERFLOW=Ellipsis\n"
		   "line 1 " ALPHABET "\nline 2 " ALPHABET);
	assert_rows("abcdefghijklmnopqrst|abcdefghijklmnopqrs…");
	assert_still();
	send_lines("clear\nlayout 1 left blink=on\nline 1 look");
	assert_turns(500 * MILLISECOND, "");
	assert_turns(500 * MILLISECOND, "look");
}

static void put_overwrites_display_columns(UNUSED void **state)
{
	send_lines("line 1 Hello world\nput 1 7 there\nput 2 18 clipped\n"
		   "layout 3 right\nline 3 42%\nput 3 1 CPU");
	assert_rows("Hello there|                 cli|CPU              42%");
	assert_still();
	refused("put 1 21 x", "the column must be a whole number from 1 to 20");
	send_lines("layout 4 bar");
	refused("put 4 1 x", "row 4 is a bar: it has no columns");
}

static void split_gives_the_right_part_the_room(UNUSED void **state)
{
	send_lines("layout 1 split\nline 1 Disk|73%\nlayout 2 split overflow=ellipsis\n"
		   "line 2 a very long a|b label|12:34\nlayout 3 split\nline 3 no bar\n"
		   "layout 4 split\nline 4 lost|12345678901234567890");
	assert_rows("Disk             73%|a very long a… 12:34|no bar|12345678901234567890");
	send_lines("clear\nline 1 " ALPHABET "|ok");
	assert_turns(1500 * MILLISECOND, "bcdefghijklmnopqr ok");
}

static void format_fills_in_values(UNUSED void **state)
{
	send_lines("layout 1 format template=\"CPU {cpu:>3}% {host:<8}!\"\n"
		   "layout 2 format align=right template=\"{{\\\"{host:^7.3}\\\"}}\"");
	assert_rows("CPU   -% -       !|         {\"   -   \"}");
	send_lines("set cpu 7\nset HOST {cpu}");
	assert_rows("CPU   7% {cpu}   !|         {\"  {cp  \"}");
	send_lines("set cpu 1234\nset host");
	assert_rows("CPU 1234% -       !|         {\"   -   \"}");
	assert_still();
	refused("line 1 text", "row 1 is a format: it takes no text");
}

static void a_bar_moves_a_dot_at_a_time(UNUSED void **state)
{
	char line[32];

	send_lines("layout 1 bar");
	for (int percent = 0; percent <= 100; percent++) {
		int dots = 0;

		snprintf(line, sizeof line, "line 1 %d", percent);
		send_lines(line);
		for (int column = 0; column < 20; column++)
			if (scene.frame.cells[0][column] != ' ')
				dots += (int)(scene.frame.cells[0][column] - SHAPE_HBAR) + 1;
		assert_int_equal(dots, percent);
	}
}

static void a_bar_takes_numbers_as_people_write_them(UNUSED void **state)
{
	send_lines(
		"layout 1 bar\nlayout 2 bar\nlayout 3 bar\nlayout 4 bar min=-10 max=10 value=off");
	send_lines("line 1 disk 73%\nline 2  73 \nline 3 /var 73,5 %\nline 4 out 0");
	assert_rows("disk ███████▍    73%|██████████████▋|/var █████▎   73,5 %|out ████████");
	send_lines("line 1 disk 250\nline 2 -4\nline 3 a label that is far too long 100\nline 4");
	assert_rows("disk ███████████ 250||a label th █████ 100");
	refused("line 1 disk full", "the last word must be a number");
	refused("line 1 1e999", "not \"1e999\"");
	refused("line 1 1,23.5", "not \"1,23.5\"");
}

static void a_sparkline_scales_to_its_history(UNUSED void **state)
{
	send_lines("layout 1 spark\nlayout 2 spark min=0 max=70");
	send_lines("line 1 10\nline 2 load 0");
	assert_rows("                   ▁|load            ▁  0");
	send_lines("line 1 80\nline 1 40\nline 1 40\nline 2 load 30\nline 2 load 99");
	assert_rows("                ▁█▄▄|load          ▁▄█ 99");
	for (int i = 0; i < 18; i++)
		send_lines(i % 2 ? "line 1 47" : "line 1 41");
	assert_rows("▁▁▂█▂█▂█▂█▂█▂█▂█▂█▂█|load          ▁▄█ 99");
}

static void big_digits_take_two_rows_or_four(UNUSED void **state)
{
	send_lines("layout 1 big\nline 1 12:34");
	assert_rows("    ▐  ▀▌•▝█▌▐▄▌|    ▐ ▐▄ •▗▄▌  ▌");
	send_lines("layout 1 big rows=4 align=left\nline 1 7°C");
	assert_rows("▝▀▌°|  ▌|  ▌|  ▌ C");
	refused("line 3 hidden", "row 3 is covered by the big layout of row 1");
	send_lines("line 1 1234567");
	assert_rows("1234567");
}

static void the_clock_turns_on_the_second(UNUSED void **state)
{
	send_lines("layout 1 clock");
	assert_rows("      12:34:56");
	assert_turns(750 * MILLISECOND, "      12:34:57");
	assert_turns(SECOND, "      12:34:58");
	scene.at.wall -= 3 * HOUR + 400 * MILLISECOND; /* the daemon renders after a step */
	send_lines("");
	assert_rows("      09:34:57");
	assert_turns(400 * MILLISECOND, "      09:34:58");
}

static void a_clock_without_seconds_sleeps_a_minute(UNUSED void **state)
{
	send_lines("layout 1 clock format=\"%a %d %b %H:%M\" align=left\nlayout 3 clock big=2");
	assert_rows("Sun 20 Dec 12:34||    ▐  ▀▌•▝█▌▐▄▌|    ▐ ▐▄ •▗▄▌  ▌");
	assert_turns(3750 * MILLISECOND, "Sun 20 Dec 12:35||    ▐  ▀▌•▝█▌▐▀|    ▐ ▐▄ •▗▄▌▗▄▌");
	assert_int_equal(scene.frame.next_change - scene.at.now, MINUTE);
}

static void wrap_breaks_at_words_and_turns_pages(UNUSED void **state)
{
	send_lines("layout 2 wrap\nline 2 The backup of /home finished without errors");
	assert_rows("|The backup of /home|finished without|errors");
	assert_still();
	send_lines("layout 2 wrap rows=2 align=right\nline 4 below\nline 2 a " ALPHABET " b");
	assert_rows("|                   a|abcdefghijklmnopqrst|below");
	assert_turns(3 * SECOND, "|               uvw b||below");
	assert_turns(3 * SECOND, "|                   a|abcdefghijklmnopqrst|below");
}

static void a_log_scrolls_up_in_bounded_memory(UNUSED void **state)
{
	char line[4000] = "line 1 ";

	send_lines("layout 1 log rows=3\nline 4 fixed\nline 1 one\nline 1 two");
	assert_rows("one|two||fixed");
	send_lines("line 1 two\nline 1\nline 1 " ALPHABET);
	assert_rows("two||abcdefghijklmnopqrst|fixed");
	assert_still();
	memset(line + 7, 'x', sizeof line - 8);
	for (int i = 0; i < 100; i++)
		send_lines(line);
	assert_in_range(strlen(dumped()), 0, 5 * MAX_LOG_LINE);
	send_lines("clear 1\nline 1 afresh");
	assert_rows("afresh|||fixed");
}

static void a_new_layout_keeps_what_it_can_show(UNUSED void **state)
{
	send_lines("line 1 50\nline 2 words\nlayout 1 bar\nlayout 2 bar");
	assert_rows("██████████");
	send_lines("layout 1 centre\nlayout 2 left");
	assert_rows("         50");
}

static void bad_layouts_say_why(UNUSED void **state)
{
	static const char *const cases[][2] = {
		{ "layout new:1 barr",
		  "unknown layout \"barr\" (did you mean \"bar\"?); use left," },
		{ "layout 1 bar speed=1", "unknown option \"speed\"; use blink, template, min," },
		{ "layout 1 left overflow=wrap", "use scroll, bounce, clip, ellipsis or smooth" },
		{ "layout 1 left clip", "\"clip\" is no option; write key=value" },
		{ "layout 1 left speed=1ms", "20ms or slower" },
		{ "layout 1 left speed=300", "0.1 to 50 cells a second" },
		{ "layout 1 left ttl=soon", "ttl must be a duration" },
		{ "layout 1 left stale=hide", "use mark or clear" },
		{ "layout 1 bar min=5 max=5", "min (5) must be less than max (5)" },
		{ "layout 1 format", "format needs a template" },
		{ "layout 1 format template=\"a {b", "must end at a closing quote" },
		{ "layout 1 format template={a", "a { has no partner" },
		{ "layout 1 format template=a}", "a } has no partner" },
		{ "layout 1 format template={}", "\"\" is no value name" },
		{ "layout 1 format template={a:x}", "\"x\" is no width" },
		{ "layout 1 format template={a:>99999999999}", "widths up to 200" },
		{ "layout 1 big rows=3", "rows=2 or rows=4" },
		{ "layout 4 big", "takes 2 rows, but from this row down there is only 1" },
		{ "layout 2 clock big=4", "takes 4 rows" },
		{ "layout 1 clock format=%Q", "\"%Q\" means nothing" },
		{ "layout 1 clock format=%9999Y", "must give 1 to 127 bytes" },
	};

	send_lines("layout 1 right\nline 1 kept");
	for (size_t i = 0; i < LENGTH(cases); i++)
		refused(cases[i][0], cases[i][1]);
}

static void content_that_is_not_sent_again_goes_stale(UNUSED void **state)
{
	send_lines("layout 1 left ttl=10s\nlayout 2 bar ttl=20s stale=clear\nlayout 3 log ttl=30s");
	assert_still();
	send_lines("line 1 alive\nline 2 10\nline 3 logged");
	pass(9 * SECOND);
	send_lines("line 1 alive");
	assert_turns(10 * SECOND, "alive              ?|██|logged");
	assert_turns(SECOND, "alive              ?||logged");
	assert_turns(10 * SECOND, "alive              ?||logged|                   ?");
	assert_still();
	assert_int_equal(page_stale_rows(scene.content->pages[0], scene.at.now), 3);
	send_lines("clear 3\nline 1 alive");
	assert_rows("alive");
	send_lines("expire 1");
	assert_rows("alive              ?");
}

static void values_go_stale_one_by_one_and_unseen(UNUSED void **state)
{
	send_lines("layout p:1 format ttl=5s template=\"{a:>3} {b} {c}\"\n"
		   "layout p:2 format ttl=5s stale=clear template=[{a}]\nset a 12\nset b x");
	pass(3 * SECOND);
	send_lines("set b x");
	assert_turns(2 * SECOND, "  ? x -|[]");
	send_lines("alert cover info 1m hidden");
	pass(MINUTE);
	assert_rows("  ? ? -|[]");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		scene_test(text_is_aligned),
		scene_test(long_text_rests_and_then_scrolls_round),
		scene_test(smooth_text_moves_by_dots_behind_a_blank_cell),
		scene_test(smooth_rows_of_one_speed_move_together),
		scene_test(smooth_is_scroll_without_a_whole_row_or_without_the_controller),
		scene_test(only_changed_text_restarts),
		scene_test(text_bounces_with_a_rest_at_each_end),
		scene_test(text_is_clipped_or_blinks),
		scene_test(put_overwrites_display_columns),
		scene_test(split_gives_the_right_part_the_room),
		scene_test(format_fills_in_values),
		scene_test(a_bar_moves_a_dot_at_a_time),
		scene_test(a_bar_takes_numbers_as_people_write_them),
		scene_test(a_sparkline_scales_to_its_history),
		scene_test(big_digits_take_two_rows_or_four),
		scene_test(the_clock_turns_on_the_second),
		scene_test(a_clock_without_seconds_sleeps_a_minute),
		scene_test(wrap_breaks_at_words_and_turns_pages),
		scene_test(a_log_scrolls_up_in_bounded_memory),
		scene_test(a_new_layout_keeps_what_it_can_show),
		scene_test(bad_layouts_say_why),
		scene_test(content_that_is_not_sent_again_goes_stale),
		scene_test(values_go_stale_one_by_one_and_unseen),
	};

	return cmocka_run_group_tests_name("layouts", tests, NULL, NULL);
}
