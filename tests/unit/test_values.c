/* Templates, number formats, a value's own ttl and the timer, on an injected clock. */
#include "unit.h"

#include <stdio.h>

#include "content/page.h"
#include "scene.h"

static void sendf(const char *form, const char *first, const char *second)
{
	char lines[256];

	snprintf(lines, sizeof lines, form, first, second);
	send_lines(lines);
}

static void resize(int rows, int columns)
{
	scene.content->rows = rows;
	scene.content->columns = columns;
}

static void replay_dump(void)
{
	char *copy = xstrdup(dumped()), *rest = copy;

	scene_teardown(NULL);
	scene_setup(NULL);
	for (char *line; (line = strsep(&rest, "\n")) && *line;)
		send_lines(line + strlen("cmd "));
	free(copy);
}

static void number_formats_round_what_leads_the_value(UNUSED void **state)
{
	static const char *const cases[][3] = {
		{ ".1f", "21.4375 °C", "21.4 °C" },
		{ ">6.1f", "21.4375", "  21.4" },
		{ "6.1f", " 7", "   7.0" },
		{ "<6.0f", "73.5%", "74%   " },
		{ ".4", "21.4375", "21.4" },
		{ ".1", "21.4375", "2" },
		{ ".2f", "2.675", "2.68" },
		{ ".1f", "-0.04", "0.0" },
		{ ".1f", "−0.05", "-0.1" },
		{ ".1f", "99.96", "100.0" },
		{ ".3f", "6e-4", "0.001" },
		{ ".3f", "1e-999", "0.000" },
		{ ".0f", "9007199254740993", "9007199254740993" },
		{ ".1f", "21,46", "21,5" },
		{ ".2f", "1,234", "1,23" },
		{ ".0f", "1,234.5", "1235" },
		{ ".1f", "1.234,56 €", "1234,6 €" },
		{ ".0f", "1,234,567", "1234567" },
		{ ".0f", "1'234", "1234" },
		{ ".1f", "0.52 0.58", "0.5 0.58" },
		{ ".0f", "12.6µg/m3", "13µg/m3" },
		{ "si", "1234567", "1.2M" },
		{ "si", "999.4", "999" },
		{ "si", "999.5", "1.0k" },
		{ "si", "9950", "10k" },
		{ "si", "999500", "1.0M" },
		{ "si", "-12345 W", "-12k W" },
		{ "si", "7", "7" },
		{ "si", "0.25", "0.3" },
		{ ">5SI", "9.99e29", " 999R" },
		{ "si", "9.999e29", "1.0Q" },
		{ "time", "245", "4:05" },
		{ "time", "3723", "1:02:03" },
		{ "time", "59.5", "1:00" },
		{ "time", "-5", "-0:05" },
		{ "time", "-0.2", "0:00" },
		{ "time", "90 min", "1:30:00" },
		{ ">7time", "4:05", "   4:05" },
		{ "time", "360000", "100:00:00" },
		{ "time", "5 cats", "-" },
		{ "time", "1e20", "-" },
		{ ">3.1f", "unavailable", "  -" },
		{ "si", "NaN", "-" },
		{ ".1f", "12:34", "-" },
		{ ".1f", "0x1F", "-" },
		{ ".1f", "1.2.3", "-" },
		{ ".1f", "1e999", "-" },
		{ "<5", "none", "none " },
	};
	char expected[64];

	for (size_t i = 0; i < LENGTH(cases); i++) {
		sendf("layout 1 left template=[{v:%s}]\nset v %s", cases[i][0], cases[i][1]);
		snprintf(expected, sizeof expected, "[%s]", cases[i][2]);
		assert_rows(expected);
	}
}

static void a_wrong_format_names_those_that_exist(UNUSED void **state)
{
	static const char *const forms[] = { "f",   "d", "%.1f", ".f", ".1g", ".16f", ".1si",
					     "sis", ">", "",     ".",  "1f",  ".1ff", "time5" };
	char line[64];

	send_lines("layout 1 bar template={v}");
	for (size_t i = 0; i < LENGTH(forms); i++) {
		snprintf(line, sizeof line, "layout 1 left template={v:%s}", forms[i]);
		refused(line, "{x:.1f} and {x:>6.1f} round, to at most 15 decimals, {x:si} gives");
	}
	refused("layout 1 clock template={v}", "unknown option \"template\"");
	refused("layout 1 timer template={v}", "unknown option \"template\"");
}

static void a_template_fills_any_layout(UNUSED void **state)
{
	send_lines("line 1 old\nlayout 1 right template={t:.1f}°C\nlayout 2 bar template=\"disk "
		   "{d}%\"\n"
		   "layout 3 wrap template=\"{words} and {words}\"");
	assert_rows("                 -°C|disk               -|- and -");
	send_lines("set t 21.4375\nset d 73\nset words one two three");
	assert_rows("              21.4°C|disk ███████▍    73%|one two three and|one two three");
	refused("line 2 50",
		"row 2 is a template: it takes no text; to show text, send `layout 2 left`");
	refused("put 1 1 x", "row 1 is a template");
	send_lines("page main remove\nlayout 1 big\nline 1 21");
	char *big = xstrdup(rows());

	send_lines("layout 1 big template={t:.0f}");
	assert_rows(big);
	free(big);
}

static void only_the_templates_own_bar_splits(UNUSED void **state)
{
	send_lines("layout 1 split template={a}|{b}\nlayout 2 split template={a}\n"
		   "set a x|{b}\nset b y|\rz");
	assert_rows("x|{b}           y| z|x|{b}");
}

static void sparklines_and_logs_append_when_their_value_is_set(UNUSED void **state)
{
	send_lines(
		"set n 1\nlayout 1 spark template=\"n {n}\"\nlayout 2 log template=\"{n} {word}\"");
	send_lines("set other 5\nset n 8\nset N 8\nset word up");
	assert_rows("n            ▁██   8|8 -|8 -|8 up");
	send_lines("set n unknown\nset n 1\nset n\nset n\nlayout 1 spark template=\"n {n}\"");
	assert_rows("n         ▁██ ▁    -|8 up|unknown up|1 up");
	replay_dump();
	assert_rows("n         ▁██ ▁    -|8 up|unknown up|1 up");
	send_lines("layout 1 spark template={other}\nclear 2");
	replay_dump();
	assert_rows("                   ▁");
}

static void a_new_log_does_not_start_with_a_stale_value(UNUSED void **state)
{
	send_lines("value v ttl=1h\nset v 5\nexpire v\nlayout 1 log template=\"T {v}\"\nset v 6");
	assert_rows("T 6");
}

static void bars_take_units_groups_and_fractions(UNUSED void **state)
{
	static const char *const cases[][3] = {
		{ "", "T 23.4 °C", "T ██▎        23.4 °C" },
		{ "min=-100 max=0", "-67 dB", "██████▋" },
		{ "", "50°C", "██████████" },
		{ "max=2469", "1,234.5", "██████████" },
		{ "max=2469", "1.234,5 kWh", "██████████" },
		{ "max=2.468", "1,234", "██████████" },
		{ "min=5 max=6", "3/10", "██████" },
		{ "", "3/10GB", "██████" },
		{ "", "500M/2G", "█████" },
		{ "", "40 km/h", "████████" },
		{ "", "40km/h", "████████" },
		{ "value=on", "1:23/4:05", "███▍       1:23/4:05" },
		{ "value=on", "1:23/0:00", "           1:23/0:00" },
		{ "", "Disk 2 50", "Disk 2 ████▋      50" },
		{ "", "T 21.299999999999997", "T ██▋           21.3" },
		{ "", "T 0.30000000000000004 V", "T              0.3 V" },
		{ "", "n 123456789012345678", "n █████████████ 123P" },
		{ "", "the total of 1500 5", "the total  ▎       5" },
		{ "track=on", "a 50", "a ███████·······  50" },
		{ "track=on", "nan", "················   -" },
	};

	for (size_t i = 0; i < LENGTH(cases); i++) {
		sendf("layout 1 bar %s\nline 1 %s", cases[i][0], cases[i][1]);
		assert_rows(cases[i][2]);
	}
	refused("line 1 T 0x1F", "not \"0x1F\"");
	refused("line 1 T 5 1.2.3", "not \"1.2.3\"");
	refused("line 1 Hello", "; to show text, send `layout 1 left` first");
	send_lines("layout w:2 spark\nline w:2 3/10\nline w:2 7/10\nclear main");
	assert_rows("|                  ▃▆");
	refused("line w:2 Hello", "`layout w:2 left`");
}

static void no_reading_is_a_dash_and_an_empty_bar(UNUSED void **state)
{
	static const char *const words[] = { "nan",         "NULL", "None", "unknown",
					     "unavailable", "-",    "-nan", "+Inf",
					     "N/A",         "nan%", "- °C", "3/nan" };

	send_lines("layout 1 bar\nlayout 2 bar template=\"Disk 2 {v}\"");
	for (size_t i = 0; i < LENGTH(words); i++) {
		send_lines("line 1 T 40\nset v 40");
		sendf("line 1 T %s\nset v %s", words[i], words[i]);
		assert_rows("T                  -|Disk 2             -");
	}
	send_lines("clear 1\nset v failed");
	assert_rows("|Disk 2             -");
}

static void a_number_in_a_label_is_no_reading(UNUSED void **state)
{
	send_lines("layout 1 bar template=\"{name} {v}\"\nlayout 2 bar template=\"T {t} {unit}\"\n"
		   "set name Disk 2\nset v failed\nset t 0\nset unit K");
	assert_rows("Disk 2             -|T                0 K");
	send_lines("set v  ");
	assert_rows("Disk 2             -|T                0 K");
	send_lines("set v 0");
	assert_rows("Disk 2             0|T                0 K");
}

static void a_label_may_touch_its_value(UNUSED void **state)
{
	send_lines("layout 1 bar template=CPU:{v:>3}%\nlayout 2 spark template=T={v}\n"
		   "layout 3 bar template=Job:{v}/{all}\nset all 200\nset v 100");
	assert_rows("CPU: ██████████ 100%|T=             ▁ 100|Job: ███▋    100/200");
	send_lines("set v nan");
	assert_rows("CPU:               -|T=            ▁    -|Job:               -");
	send_lines("page main remove\nlayout 1 bar template={all}:{v}\nset v 5");
	assert_rows("                   -");
}

static void a_bar_is_scaled_by_the_value_and_not_by_its_short_form(UNUSED void **state)
{
	send_lines(
		"layout 1 bar max=1e7 template={n:si}\nlayout 2 bar template={n:si}/{all:si}\n"
		"layout 3 bar template={a:time}/{b:time}\nlayout 4 bar template=\"CPU {a:>5}%\"\n"
		"set n 5e6\nset all 2e7\nset a 60\nset b 600");
	assert_rows("██████████|█████|██|CPU ██████▋      60%");
}

static void the_stale_mark_takes_no_digit(UNUSED void **state)
{
	static const char *const cases[][3] = {
		{ "right", "1500", "               1500?" },
		{ "center", "1500", "        1500       ?" },
		{ "split", "Power|1500", "Power          1500?" },
		{ "split", "Temperature out|1500", "Temperature ou 1500?" },
		{ "bar", "P 1500", "P ████████████ 1500?" },
		{ "spark", "P 1500", "P            ▁ 1500?" },
		{ "left", "Power           1500", "Power          1500?" },
		{ "left", "Total energy 1234567", "Total energy       ?" },
		{ "left", "Free on the big 1.2T", "Free on the big 1T ?" },
		{ "left", "Temperature 21.43751", "Temperature 21.44  ?" },
		{ "left overflow=clip", "The power is at 1500 watts", "The power is at    ?" },
		{ "wrap rows=1 align=right", "1500", "               1500?" },
		{ "timer", "Tea 5m", "Tea            5:00?" },
	};

	for (size_t i = 0; i < LENGTH(cases); i++) {
		sendf("clear\nlayout 4 %s ttl=1s\nline 4 %s\nexpire 4", cases[i][0], cases[i][1]);
		assert_string_equal(rows() + strlen("|||"), cases[i][2]);
	}
}

static void a_cut_that_nobody_asked_for_leaves_no_part_of_a_number(UNUSED void **state)
{
	send_lines("layout 1 log rows=1\nline 1 The power is now 1500 W\nput 2 18 1500\n"
		   "layout 3 log rows=1 overflow=clip\nline 3 The power is now 1500 W\n"
		   "line 4 The sum is now -1,500.25 W");
	assert_rows("The power is now||The power is now 150|The sum is now -1,50");
	content_freeze(scene.content, false);
	send_lines("");
	assert_rows("The power is now||The power is now 150|The sum is now -1500");
	resize(2, 8);
	send_lines("page main remove\nlayout 1 wrap\nline 1 temp=21.5");
	assert_rows("temp=|21.5");
	send_lines("line 1 21.299999999999997 C");
	assert_rows("21.3|C");
}

static void a_value_with_a_ttl_turns_stale_in_every_row(UNUSED void **state)
{
	send_lines("value v ttl=10s\nlayout 1 left template=\"{v:.1f} {w}\"\n"
		   "layout 2 bar template=\"v {v}%\"\nlayout 3 spark template=\"v {v}\"\n"
		   "layout 4 bar ttl=5s stale=clear template={v}");
	assert_still();
	send_lines("set v 10\nset w 1");
	assert_turns(5 * SECOND, "10.0 1|v █▍             10%|v              ▁  10");
	send_lines("value v ttl=10s");
	assert_turns(5 * SECOND, "? 1|v                  ?|v              ▁ 10?");
	assert_int_equal(page_stale_rows(scene.content->pages[0], scene.at.now), 4);
	replay_dump();
	send_lines("value v renew");
	assert_rows("? 1|v                  ?|v              ▁ 10?");
	send_lines("page main remove\nlayout 1 left template={v}\nset v\nset v 2");
	pass(9 * SECOND);
	send_lines("value v renew\nvalue nothing renew");
	assert_turns(10 * SECOND, "?");
	send_lines("value v ttl=off");
	assert_rows("2");
	send_lines("set v\nset w");
	assert_int_equal(scene.content->value_count, 0);
	refused("value v 21", "`set NAME TEXT` gives a value its text");
	refused("value v ttl=soon", "ttl must be a duration");
	refused("value v tll=1s", "did you mean \"ttl\"");
	refused("value 1v ttl=1s", "is no value name");
}

static void a_steady_feed_is_not_saved_and_lets_the_light_go_out(UNUSED void **state)
{
	scene.content->backlight.rules.idle_off = MINUTE;
	send_lines("value v ttl=1h\nlayout 1 left template={v}\nlayout 2 log template={v}");
	uint64_t edits = scene.content->edits;

	pass(MINUTE);
	send_lines("set v 1\nvalue v ttl=60m\nexpire v\nset v\nset v 2\nvalue v renew");
	assert_rows("2|1|2");
	assert_int_equal(scene.frame.backlight, 0);
	assert_int_equal(scene.content->edits, edits);
	send_lines("value v ttl=off\nset v 3");
	assert_int_equal(scene.frame.backlight, 100);
	assert_int_equal(scene.content->edits, edits + 2);
}

static void count_call(void *count)
{
	++*(int *)count;
}

static void only_a_value_that_is_named_asks_for_a_frame(UNUSED void **state)
{
	static int frames;

	scene.content->on_change = count_call;
	scene.content->on_change_arg = &frames;
	send_lines(
		"line a:1 x\nlayout b:1 log template={v}\nlayout c:1 left template={w}\nset v 1");
	send_lines("page a remove\npage c remove\nset v 2");
	assert_rows("1|2");
	frames = 0;
	send_lines("set w 1\nset w 2\nset w");
	assert_int_equal(frames, 0);
	send_lines("set v 3");
	assert_int_not_equal(frames, 0);
}

static void an_emptied_page_stays_empty_through_a_dump(UNUSED void **state)
{
	send_lines("set v 1\nlayout w:1 left template={v}\npage w ttl=2s");
	assert_turns(2 * SECOND, "");
	replay_dump();
	assert_rows("");
	send_lines("set v 2");
	assert_rows("2");
}

static void a_timer_counts_down_to_zero(UNUSED void **state)
{
	send_lines("layout 1 timer\nline 1 Green tea 2s");
	assert_rows("Green tea       0:02");
	assert_turns(SECOND, "Green tea       0:01");
	assert_turns(SECOND, "Green tea       0:00");
	assert_still();
	send_lines("line 1 Green tea 2s");
	pass(400 * MILLISECOND);
	replay_dump();
	assert_turns(600 * MILLISECOND, "Green tea       0:01");
	refused("line 1 Tea", "send [LABEL] DURATION; the last word must be a duration");
	refused("line 1 -5s", "not \"-5s\"");
	refused("line 1 367d", "up to 366d");
}

static void a_timer_takes_durations_as_people_write_them(UNUSED void **state)
{
	static const char *const cases[][2] = {
		{ "90", "                1:30" },
		{ "Lap 2 5m", "Lap 2           5:00" },
		{ "Tea 5 min", "Tea             5:00" },
		{ "Roast 1h30m", "Roast        1:30:00" },
		{ "Roast 1h 30m", "Roast        1:30:00" },
		{ "Song 4:05", "Song            4:05" },
		{ "1.5h", "             1:30:00" },
		{ "Done 0", "Done            0:00" },
		{ "Washer unavailable", "Washer             -" },
		{ "null", "                   -" },
	};

	send_lines("layout 1 timer");
	for (size_t i = 0; i < LENGTH(cases); i++) {
		sendf("line 1 %s%s", cases[i][0], "");
		assert_rows(cases[i][1]);
		replay_dump();
		assert_rows(cases[i][1]);
	}
}

static void a_big_timer_has_its_label_beside_the_digits(UNUSED void **state)
{
	char expected[256];

	send_lines("layout 1 big align=right\nline 1 5:00");
	snprintf(expected, sizeof expected, "Tea%s", rows() + 3);
	send_lines("layout 1 timer big=2\nline 1 Tea 5m");
	assert_rows(expected);
}

static void nothing_looks_alive_on_the_last_frame(UNUSED void **state)
{
	send_lines("line 2 Backup OK\nlayout 3 left template=hidden\nlayout 1 clock big=4");
	content_freeze(scene.content, false);
	send_lines("");
	assert_rows("");
	send_lines("layout 1 timer\nline 1 Tea 5m\nvalue v ttl=1h\nset v 50\nset w fixed\n"
		   "layout 2 left template=\"{v} {w}\"\nlayout 3 bar template={v}");
	content_freeze(scene.content, false);
	send_lines("");
	assert_rows("|? fixed|                   ?");
	send_lines("line 4 covered\nlayout 3 wrap");
	content_freeze(scene.content, true);
	send_lines("line 2 Stopped");
	assert_rows("|Stopped");
}

static void layouts_and_alerts_fit_small_and_wide_modules(UNUSED void **state)
{
	static const struct {
		int rows, columns;
		const char *lines, *expected;
	} cases[] = {
		{ 1, 8, "layout 1 bar\nline 1 CPU 73%", "██▎  73%" },
		{ 1, 8, "layout 1 bar\nline 1 T 21.4375", "▍  21.44" },
		{ 1, 8, "layout 1 timer\nline 1 Tea 5m", "Tea 5:00" },
		{ 1, 8, "layout 1 timer\nline 1 100d", "   2400h" },
		{ 1, 8, "layout 1 timer\nline 1 100h59m", "    101h" },
		{ 1, 8, "layout 1 clock", "12:34:56" },
		{ 1, 16, "layout 1 log\nline 1 one\nline 1 two", "two" },
		{ 1, 16, "alert a crit hold Disk 2 has failed", "Disk 2 has" },
		{ 2, 8, "alert a warn hold Disk", "Disk|▲ WARN" },
		{ 2, 8, "alert a crit hold Fire\nalert b info hold x", "Fire|CRIT  +1" },
		{ 2, 8, "layout 1 big\nline 1 21.299999999999997", "  21.3" },
		{ 2, 40, "layout 1 bar\nline 1 T 21.299999999999997",
		  "T ██████▊                           21.3" },
	};

	for (size_t i = 0; i < LENGTH(cases); i++) {
		resize(cases[i].rows, cases[i].columns);
		send_lines("page main remove\ndismiss all");
		send_lines(cases[i].lines);
		assert_rows(cases[i].expected);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		scene_test(number_formats_round_what_leads_the_value),
		scene_test(a_wrong_format_names_those_that_exist),
		scene_test(a_template_fills_any_layout),
		scene_test(only_the_templates_own_bar_splits),
		scene_test(sparklines_and_logs_append_when_their_value_is_set),
		scene_test(a_new_log_does_not_start_with_a_stale_value),
		scene_test(bars_take_units_groups_and_fractions),
		scene_test(no_reading_is_a_dash_and_an_empty_bar),
		scene_test(a_number_in_a_label_is_no_reading),
		scene_test(a_label_may_touch_its_value),
		scene_test(a_bar_is_scaled_by_the_value_and_not_by_its_short_form),
		scene_test(the_stale_mark_takes_no_digit),
		scene_test(a_cut_that_nobody_asked_for_leaves_no_part_of_a_number),
		scene_test(a_value_with_a_ttl_turns_stale_in_every_row),
		scene_test(a_steady_feed_is_not_saved_and_lets_the_light_go_out),
		scene_test(only_a_value_that_is_named_asks_for_a_frame),
		scene_test(an_emptied_page_stays_empty_through_a_dump),
		scene_test(a_timer_counts_down_to_zero),
		scene_test(a_timer_takes_durations_as_people_write_them),
		scene_test(a_big_timer_has_its_label_beside_the_digits),
		scene_test(nothing_looks_alive_on_the_last_frame),
		scene_test(layouts_and_alerts_fit_small_and_wide_modules),
	};

	return cmocka_run_group_tests_name("values", tests, NULL, NULL);
}
