/* Pages, alerts, keys and the backlight, on an injected clock. */
#include "unit.h"

#include <stdio.h>
#include <time.h>

#include "scene.h"

static void press(const char *key)
{
	content_wake(scene.content, scene.at.now);
	content_key(scene.content, key, scene.at.now);
	send_lines("");
}

static void equals_take_turns_and_empty_pages_are_skipped(UNUSED void **state)
{
	send_lines("line 1 main");
	assert_still();
	send_lines("page empty\nline net:1 net\npage net duration=2s\nline Disk:1 disk");
	assert_turns(5 * SECOND, "net");
	assert_turns(2 * SECOND, "disk");
	assert_turns(5 * SECOND, "main");
	send_lines("clear");
	assert_rows("net");
	send_lines("page disk remove");
	assert_still();
}

static void clear_all_is_every_page_unless_one_is_called_that(UNUSED void **state)
{
	send_lines("line 1 main\nline b:2 b\nline all:1 all\nclear all\nclear nowhere");
	assert_string_equal(dumped(), "cmd line 1 main\ncmd line b:2 b\n");
	send_lines("page all remove\nclear all:1");
	assert_rows("main");
	send_lines("clear ALL");
	assert_string_equal(dumped(), "");
}

static void the_highest_priority_shows_and_the_round_resumes(UNUSED void **state)
{
	send_lines("line 1 main\nline b:1 b\nline c:1 c\nline no:1 no\npage no priority=hidden");
	assert_turns(5 * SECOND, "b");
	send_lines("line top:1 top\npage top priority=1");
	assert_rows("top");
	assert_still();
	send_lines("page top priority=background");
	assert_rows("b");
	assert_turns(5 * SECOND, "c");
	assert_turns(5 * SECOND, "main");
}

static void show_gives_any_page_one_turn(UNUSED void **state)
{
	send_lines(
		"line 1 main\nline low:1 low\npage low priority=hidden duration=3s\npage low show");
	assert_rows("low");
	pass(2 * SECOND);
	send_lines("page low show");
	assert_turns(3 * SECOND, "main");
	assert_still();
	refused("page nowhere show", "no page is called \"nowhere\"");
}

static void a_page_is_emptied_when_its_feed_stops(UNUSED void **state)
{
	send_lines("line 1 main\npage main priority=-1\npage feed ttl=10s\n"
		   "layout feed:1 format template={v}\nset v 1");
	pass(8 * SECOND);
	send_lines("set v 2");
	pass(8 * SECOND);
	send_lines("line feed:2 more");
	assert_turns(10 * SECOND, "main");
	send_lines("set v 3");
	assert_turns(10 * SECOND, "main");
	send_lines("page main ttl=1m");
	assert_turns(MINUTE, "");
	send_lines("line 1 back");
	assert_turns(MINUTE, "");
}

static void scrolling_waits_while_its_page_is_away(UNUSED void **state)
{
	send_lines("page main duration=2s\nline 1 abcdefghijklmnopqrstuvw\nline b:1 b");
	pass(2 * SECOND);
	assert_turns(5 * SECOND, "cdefghijklmnopqrstuv");
	assert_turns(100 * MILLISECOND, "defghijklmnopqrstuvw");
}

static void alerts_cover_pages_with_the_gravest_first(UNUSED void **state)
{
	send_lines("line 1 main\npage main priority=1000\ncursor 1 1\n"
		   "alert disk warn 30s The disk of nas is nearly full");
	assert_rows("The disk of nas is|nearly full||▲ WARNING");
	assert_int_equal(scene.frame.controls.cursor.style, CURSOR_OFF);
	send_lines("alert fire crit 10s Fire\nalert note info hold Note");
	assert_rows("Fire|||█ CRITICAL █      +2");
	assert_turns(10 * SECOND, "The disk of nas is|nearly full||▲ WARNING         +1");
	send_lines("alert DISK warn 1m Full");
	assert_turns(MINUTE, "Note|||● INFO");
	assert_still();
	send_lines("dismiss note\ndismiss note");
	assert_rows("main");
	assert_int_equal(scene.frame.controls.cursor.style, CURSOR_LINE);
}

static void alerts_of_one_level_take_turns_newest_first(UNUSED void **state)
{
	send_lines("alert a warn hold A");
	pass(SECOND);
	send_lines("alert b warn hold B");
	assert_rows("B|||▲ WARNING         +1");
	pass(3 * SECOND);
	send_lines("alert a warn hold A");
	assert_turns(SECOND, "A|||▲ WARNING         +1");
	send_lines("dismiss all");
	assert_rows("");
}

static void keys_step_and_dismiss(UNUSED void **state)
{
	send_lines("line 1 main\nline b:1 b\nline c:1 c");
	pass(4 * SECOND);
	press("Up");
	assert_rows("c");
	press("Down");
	press("Right");
	assert_rows("b");
	assert_turns(5 * SECOND, "c");
	send_lines("alert a crit hold A");
	press("Down");
	assert_rows("A|||█ CRITICAL █");
	press("Enter");
	assert_rows("c");
}

static void limits_are_named(UNUSED void **state)
{
	static const struct {
		const char *form, *words;
		int room;
	} limits[] = {
		{ "line p%d:1 x", "64 pages", MAX_PAGES - 1 },
		{ "alert a%d info hold x", "64 alerts", MAX_ALERTS },
		{ "set v%d x", "256 values", MAX_VALUES },
		{ "glyph U+E%03d 0 0 0 0 0 0 0 0", "64 glyphs", MAX_GLYPHS },
	};
	char line[64];

	for (size_t i = 0; i < LENGTH(limits); i++) {
		for (int n = 0; n <= limits[i].room; n++) {
			snprintf(line, sizeof line, limits[i].form, n);
			if (n < limits[i].room)
				send_lines(line);
		}
		refused(line, limits[i].words);
		snprintf(line, sizeof line, limits[i].form, 0);
		send_lines(line);
	}
}

static void assert_light_turns(nanos after, int level)
{
	pass(after - 1);
	assert_int_not_equal(scene.frame.backlight, level);
	pass(1);
	assert_int_equal(scene.frame.backlight, level);
}

static void the_backlight_idles_unless_something_is_new(UNUSED void **state)
{
	scene.content->backlight.rules.idle_off = 5 * MINUTE;
	send_lines("layout 1 clock\nline 2 same");
	pass(4 * MINUTE);
	send_lines("line 2 same");
	assert_light_turns(MINUTE, 0);
	send_lines("line 2 new");
	assert_light_turns(5 * MINUTE, 0);
	send_lines("alert a info 1h wake");
	assert_light_turns(HOUR, 0);
	send_lines("backlight 40%");
	pass(HOUR);
	assert_int_equal(scene.frame.backlight, 40);
}

static void at_night_only_alerts_and_keys_light_it(UNUSED void **state)
{
	scene.content->backlight.rules = (struct backlight_rules){ 0, 22 * 60, 6 * 60 + 30, 0 };
	send_lines("");
	assert_light_turns(9 * HOUR + 25 * MINUTE + 3750 * MILLISECOND, 0);
	send_lines("line 1 news");
	assert_int_equal(scene.frame.backlight, 0);
	press("Enter");
	assert_light_turns(30 * SECOND, 0);
	send_lines("alert a crit 30s wake");
	assert_light_turns(30 * SECOND, 0);
	assert_light_turns(8 * HOUR + 29 * MINUTE, 100);
}

static void the_night_is_an_hour_shorter_when_summer_time_begins(UNUSED void **state)
{
	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", true);
	tzset();
	scene.at.wall = 1774731600 * SECOND; /* 22:00 on 28 March 2026 */
	scene.content->backlight.rules = (struct backlight_rules){ 0, 22 * 60, 6 * 60, 0 };
	send_lines("");
	assert_light_turns(7 * HOUR, 100);
}

static void the_backlight_obeys_commands(UNUSED void **state)
{
	send_lines("backlight blink");
	assert_light_turns(500 * MILLISECOND, 0);
	assert_light_turns(500 * MILLISECOND, 100);
	send_lines("backlight off\nalert a info 5s wake");
	assert_light_turns(5 * SECOND, 0);
	assert_still();
}

static void the_last_frame_does_not_look_alive(UNUSED void **state)
{
	send_lines("layout 1 clock\nlayout 2 left ttl=1h\nline 2 feed\nline 3 label\n"
		   "layout 4 bar\nline 4 10\nalert a info 5s soon over");
	content_freeze(scene.content, false);
	send_lines("");
	assert_rows("|feed               ?|label|██");
	content_freeze(scene.content, true);
	send_lines("line 1 Stopped\nline 4 Goodbye");
	assert_rows("Stopped|feed               ?|label|Goodbye");
}

static void show_works_when_every_page_is_hidden(UNUSED void **state)
{
	send_lines("line low:1 low\npage low priority=hidden duration=3s\npage low show");
	assert_rows("low");
	assert_turns(3 * SECOND, "");
	assert_still();
}

static void main_hides_its_values_when_its_ttl_is_over(UNUSED void **state)
{
	send_lines("layout 1 format template={v}\nset v 1\npage main ttl=10s");
	assert_turns(10 * SECOND, "");
	assert_still();
	send_lines("set v 2");
	assert_rows("2");
	assert_turns(10 * SECOND, "");
}

static void pages_with_a_ttl_are_not_in_the_last_frame(UNUSED void **state)
{
	send_lines("line 1 main\npage feed ttl=1h priority=1\nline feed:1 feed");
	content_freeze(scene.content, false);
	send_lines("");
	assert_rows("main");
	send_lines("page main ttl=1h");
	content_freeze(scene.content, true);
	send_lines("line 2 Stopped");
	assert_rows("|Stopped");
}

static void put_does_not_bring_back_what_went_stale_and_was_cleared(UNUSED void **state)
{
	send_lines("layout 1 left ttl=10s stale=clear\nline 1 CPU 99");
	assert_turns(10 * SECOND, "");
	send_lines("put 1 8 x");
	assert_rows("       x");
}

static void the_stale_mark_is_on_a_row_that_tall_leaves_in_view(UNUSED void **state)
{
	send_lines("layout 1 wrap ttl=10s\nline 1 feed\nexpire 1");
	assert_rows("feed|||                   ?");
	scene.content->controls.tall = TALL_TOP;
	send_lines("");
	assert_rows("feed||                   ?");
	scene.content->controls.tall = TALL_BOTH;
	send_lines("");
	assert_rows("feed|                   ?");
}

static void an_alert_that_keeps_changing_lets_its_equals_have_their_turn(UNUSED void **state)
{
	send_lines("alert fire crit hold Fire\nalert heat crit hold 90");
	pass(3 * SECOND);
	send_lines("alert heat crit hold 91");
	assert_rows("91|||█ CRITICAL █      +1");
	assert_turns(SECOND, "Fire|||█ CRITICAL █      +1");
	send_lines("alert heat crit hold 92");
	assert_turns(4 * SECOND, "92|||█ CRITICAL █      +1");
	send_lines("alert heat warn hold 70");
	assert_rows("Fire|||█ CRITICAL █      +1");
	send_lines("alert heat crit hold 93");
	assert_rows("93|||█ CRITICAL █      +1");
}

static void a_page_keeps_its_layouts_and_options_past_its_ttl(UNUSED void **state)
{
	send_lines("layout w:1 bar ttl=1s\npage w ttl=2s\nline w:2 old");
	pass(3 * SECOND);
	assert_rows("");
	send_lines("line w:1 10");
	assert_turns(SECOND, "██                 ?");
	assert_turns(SECOND, "");
}

static void send_numbered(const char *form, int count)
{
	char line[64];

	for (int n = 0; n < count; n++) {
		snprintf(line, sizeof line, form, n);
		send_lines(line);
	}
}

static void emptied_pages_make_way_at_the_limit(UNUSED void **state)
{
	send_numbered("layout p%d:1 bar", MAX_PAGES - 1);
	send_lines("page main ttl=1s\npage p7 ttl=3s\npage p9 ttl=2s");
	pass(SECOND);
	refused("line new:1 x", "64 pages");
	pass(2 * SECOND);
	refused("layout new:1 barr", "unknown layout");
	send_lines("line new:1 x\npage p7 show");
	refused("page p9 show", "no page is called");
	send_lines("line newer:1 x");
	refused("line newest:1 x", "64 pages");
}

static void a_higher_level_displaces_the_oldest_of_the_lowest(UNUSED void **state)
{
	send_lines("alert first crit hold x");
	send_numbered("alert w%d warn hold x", MAX_ALERTS - 2);
	send_lines("alert note info hold x\nalert more warn hold x");
	assert_null(strstr(dumped(), "alert note "));
	refused("alert most warn hold x", "64 alerts already, and none of a lower level");
	refused("alert 1st crit hold x", "is no alert name");
	send_lines("alert fire crit hold Fire");
	assert_rows("Fire|||█ CRITICAL █     +63");
	assert_contains(dumped(), "cmd alert first crit hold x\ncmd alert w1 warn");
}

static void dismiss_takes_a_prefix(UNUSED void **state)
{
	send_lines("alert nas/disk warn hold x\nalert nas2 warn hold x\nalert NAS/fan crit hold x\n"
		   "dismiss nas\ndismiss *disk\ndismiss other*");
	assert_int_equal(scene.content->alert_count, 3);
	send_lines("dismiss Nas/*");
	assert_string_equal(dumped(), "cmd alert nas2 warn hold x\n");
	send_lines("dismiss *");
	assert_string_equal(dumped(), "");
}

static void only_what_wake_on_names_wakes_the_backlight(UNUSED void **state)
{
	static const unsigned causes[] = { WAKE_KEYS, WAKE_ALERTS, WAKE_CONTENT };

	send_lines("line b:1 b");
	for (unsigned ignores = 0; ignores < 8; ignores++) {
		scene.content->backlight.rules =
			(struct backlight_rules){ .idle_off = MINUTE, .ignores = ignores };
		for (size_t i = 0; i < LENGTH(causes); i++) {
			send_lines("clear main");
			pass(2 * MINUTE);
			assert_int_equal(scene.frame.backlight, 0);
			if (causes[i] == WAKE_KEYS)
				press("Down");
			else
				send_lines(causes[i] == WAKE_ALERTS ? "alert a info 5s x"
								    : "line 1 x");
			assert_int_equal(scene.frame.backlight, ignores & causes[i] ? 0 : 100);
			if (!(ignores & causes[i]))
				assert_light_turns(MINUTE, 0);
		}
	}
}

static void a_glyph_is_taken_as_editors_print_it(UNUSED void **state)
{
	static const char *const forms[] = {
		"glyph x 0 a 1F 0b 10 4 b 0",
		"glyph x 0b00000 0b01010 0b11111 0b01011 0b10000 0b100 0B00001011 0b0",
		"glyph x B00000, B01010, B11111, B01011, B10000, B00100, b01011, B00000,",
		"glyph x {0x00, 0x0A, 0x1F, 0x0B, 0x10, 0x04, 0x0B, 0x00}",
		"glyph x byte heart[8] = {0x0,0xa,0x1f,0xb,0x10,0x4,0xb,0x0};",
		"glyph x [0x00,0x0A,0x1F,0x0B,0x10,0x04,0x0B,0x00]",
		"glyph x bytearray([0x00,0x0A,0x1F,0x0B,0x10,0x04,0x0B,0x00])",
		"glyph x heart = (0b0, 0b1010, 0b11111, 0b1011, 0b10000, 0b100, 0b1011, 0b0,)",
	};

	for (size_t i = 0; i < LENGTH(forms); i++) {
		send_lines(forms[i]);
		assert_string_equal(dumped(), "cmd glyph U+0078 00 0a 1f 0b 10 04 0b 00\n");
		send_lines("glyph x off");
	}
	refused("glyph x 0 0 0 0 0 0 0 0b100000", "or binary such as 0b01010");
	refused("glyph x 0 0 0 0 0 0 0 01010", "or binary such as 0b01010");
	refused("glyph x 0 0 0 0 0 0 0 B012", "not \"B012\"");
	refused("glyph x {0,0,0,0,0,0,0,0,0,0}", "a glyph has 8 rows, not 10");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		scene_test(equals_take_turns_and_empty_pages_are_skipped),
		scene_test(clear_all_is_every_page_unless_one_is_called_that),
		scene_test(the_highest_priority_shows_and_the_round_resumes),
		scene_test(show_gives_any_page_one_turn),
		scene_test(a_page_is_emptied_when_its_feed_stops),
		scene_test(scrolling_waits_while_its_page_is_away),
		scene_test(alerts_cover_pages_with_the_gravest_first),
		scene_test(alerts_of_one_level_take_turns_newest_first),
		scene_test(keys_step_and_dismiss),
		scene_test(limits_are_named),
		scene_test(the_backlight_idles_unless_something_is_new),
		scene_test(at_night_only_alerts_and_keys_light_it),
		scene_test(the_night_is_an_hour_shorter_when_summer_time_begins),
		scene_test(the_backlight_obeys_commands),
		scene_test(the_last_frame_does_not_look_alive),
		scene_test(show_works_when_every_page_is_hidden),
		scene_test(main_hides_its_values_when_its_ttl_is_over),
		scene_test(pages_with_a_ttl_are_not_in_the_last_frame),
		scene_test(put_does_not_bring_back_what_went_stale_and_was_cleared),
		scene_test(the_stale_mark_is_on_a_row_that_tall_leaves_in_view),
		scene_test(an_alert_that_keeps_changing_lets_its_equals_have_their_turn),
		scene_test(a_page_keeps_its_layouts_and_options_past_its_ttl),
		scene_test(emptied_pages_make_way_at_the_limit),
		scene_test(a_higher_level_displaces_the_oldest_of_the_lowest),
		scene_test(dismiss_takes_a_prefix),
		scene_test(only_what_wake_on_names_wakes_the_backlight),
		scene_test(a_glyph_is_taken_as_editors_print_it),
	};

	return cmocka_run_group_tests_name("scheduler", tests, NULL, NULL);
}
