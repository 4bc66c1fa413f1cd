/* `dump` and the state file: the same content comes back, and no younger than it is. */
#include "unit.h"

#include "command/dump.h"
#include "scene.h"
#include "state/snapshot.h"

static const char everything[] =
	"icon mail blink\nicon battery 2\ncursor 2 3 block\nbacklight 40\ninvert on\n"
	"glyph ♥ 0 a 1f 1f e 4 0 0\nset cpu  7 {x}\nlayout 1 format template=\"{cpu} \\\"q\\\"\" "
	"ttl=1m\n"
	"layout 2 spark\nline 2 1.5\nline 2 load 3\nlayout 3 log\nline 3 one\nline 3\nline 3 Žluť\n"
	"page net duration=2s priority=hidden ttl=1h\nline net:4 # no comment \n"
	"alert host:disk/ crit hold Full\nalert soon info 90s Soon";

/* As release 1.0 writes it. Every later release must read it. */
static const char version_1[] = "paneld-state 1\n"
				"saved aa 3600000 8640000000\n"
				"0 icon mail blink\n"
				"0 icon battery 2\n"
				"0 cursor 2 3 block\n"
				"0 backlight 40\n"
				"0 invert on\n"
				"0 glyph U+2665 00 0a 1f 1f 0e 04 00 00\n"
				"0 set cpu  7 {x}\n"
				"0 layout 1 format template=\"{cpu} \\\"q\\\"\" ttl=1m\n"
				"0 layout 2 spark\n"
				"0 clear 2\n"
				"0 line 2 1.5\n"
				"0 line 2 load 3\n"
				"0 layout 3 log\n"
				"0 clear 3\n"
				"0 line 3 one\n"
				"0 line 3\n"
				"0 line 3 Žluť\n"
				"0 line net:4 # no comment \n"
				"0 page net duration=2s priority=hidden ttl=1h\n"
				"0 alert host:disk/ crit hold Full\n"
				"0 alert soon info 90s Soon\n"
				"end 20b31fca\n";

static struct stamp stamp(const char *boot_id, nanos since_boot, nanos wall)
{
	struct stamp made = { .since_boot = since_boot, .wall = wall };

	copy_string(made.boot_id, sizeof made.boot_id, boot_id);
	return made;
}

static void start_afresh(void)
{
	scene_teardown(NULL);
	scene_setup(NULL);
}

static void restart(struct stamp then)
{
	struct stamp saved = stamp("aa", HOUR, 100 * DAY);
	struct buf file = { 0 };
	struct error error;

	snapshot_write(scene.content, scene.at.now, &saved, "", &file);
	start_afresh();
	assert_int_equal(snapshot_read(file.data, file.length, scene_context(), &then, "", &error),
			 SNAPSHOT_WHOLE);
	send_lines("");
	buf_free(&file);
}

static void a_dump_rebuilds_the_content(UNUSED void **state)
{
	send_lines(everything);
	pass(61 * SECOND);
	char *first = xstrdup(dumped()), *copy = xstrdup(first), *rest = copy;

	assert_contains(first, "cmd expire cpu\n");
	assert_contains(first, "cmd alert soon info 29s Soon\n");
	start_afresh();
	for (char *line; (line = strsep(&rest, "\n")) && *line;)
		send_lines(line + strlen("cmd "));
	assert_string_equal(dumped(), first);
	send_lines("dismiss all");
	assert_rows("? \"q\"|load          ▁█   3||Žluť");
	free(first);
	free(copy);
}

static void version_1_still_opens_whole(UNUSED void **state)
{
	struct stamp now = stamp("aa", HOUR, 100 * DAY);
	struct error error;

	send_lines(everything);
	char *expected = xstrdup(dumped());

	start_afresh();
	assert_int_equal(
		snapshot_read(version_1, strlen(version_1), scene_context(), &now, "", &error),
		SNAPSHOT_WHOLE);
	assert_string_equal(dumped(), expected);
	free(expected);
}

static void downtime_counts_against_ttls_and_alerts(UNUSED void **state)
{
	send_lines("layout 1 left ttl=1m\nline 1 feed\nalert a info 40s A\npage p ttl=25s "
		   "priority=1\nline p:1 p");
	pass(10 * SECOND);
	restart(stamp("aa", HOUR + 20 * SECOND,
		      0)); /* within one boot the wall clock is not asked */
	assert_turns(10 * SECOND, "feed");
	assert_turns(20 * SECOND, "feed               ?");
}

static void across_a_reboot_it_takes_the_longest_reading(UNUSED void **state)
{
	static const struct {
		nanos since_boot, wall;
		const char *left;
	} cases[] = {
		{ MINUTE, 100 * DAY + 10 * MINUTE,
		  "cmd alert a info 50m A\ncmd alert h info hold H\n" },
		{ 20 * MINUTE, 100 * DAY + MINUTE,
		  "cmd alert a info 40m A\ncmd alert h info hold H\n" },
		{ MINUTE, MINUTE, "cmd alert h info hold H\n" },
	};

	for (size_t i = 0; i < LENGTH(cases); i++) {
		start_afresh();
		send_lines("alert a info 1h A\nalert h info hold H");
		restart(stamp("bb", cases[i].since_boot, cases[i].wall));
		assert_string_equal(dumped(), cases[i].left);
	}
}

static void any_damage_is_noticed_and_nothing_is_taken(UNUSED void **state)
{
	struct stamp now = stamp("aa", HOUR, 100 * DAY);
	char file[sizeof version_1];
	struct error error;

	for (size_t at = 0; at < strlen(version_1); at++) {
		memcpy(file, version_1, sizeof file);
		assert_int_equal(snapshot_read(file, at, scene_context(), &now, "", &error),
				 SNAPSHOT_UNUSABLE);
		file[at] ^= 1 << at % 8;
		assert_int_equal(
			snapshot_read(file, strlen(version_1), scene_context(), &now, "", &error),
			SNAPSHOT_UNUSABLE);
	}
	assert_string_equal(dumped(), "");
	assert_int_equal(snapshot_read("paneld-state 3\n", 15, scene_context(), &now, "", &error),
			 SNAPSHOT_UNUSABLE);
	assert_string_equal(error.message, "its format is version 3, and this paneld reads 1 to 2");
}

static void a_dump_misses_nothing_when_other_things_go_meanwhile(UNUSED void **state)
{
	static const char *const lasting[] = { "U+0062 ",   "set b ",   "line b:1 ",
					       "line b:4 ", "alert b ", "alert c " };
	bool interrupted = true;

	for (int pause = 0; interrupted; pause++) {
		struct dump dump = { .style = DUMP_REPLY };
		struct buf out = { 0 };

		start_afresh();
		send_lines("glyph a 0 0 0 0 0 0 0 0\nglyph b 0 0 0 0 0 0 0 0\nset a 1\nset b 1\n"
			   "line a:1 1\nline b:1 1\nline b:4 1\nalert a info hold 1\n"
			   "alert b info hold 1\nalert c info hold 1");
		interrupted = false;
		for (int step = 0; dump_next(&dump, scene.content, scene.at.now, &out); step++) {
			if (step == pause)
				send_lines("glyph a off\nset a\npage a remove\ndismiss a\n"
					   "alert b crit hold 2\nset new 1");
			interrupted |= step == pause;
		}
		for (size_t i = 0; i < LENGTH(lasting); i++) {
			assert_contains(out.data, lasting[i]);
			assert_null(strstr(strstr(out.data, lasting[i]) + 1, lasting[i]));
		}
		buf_free(&out);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		scene_test(a_dump_rebuilds_the_content),
		scene_test(version_1_still_opens_whole),
		scene_test(downtime_counts_against_ttls_and_alerts),
		scene_test(across_a_reboot_it_takes_the_longest_reading),
		scene_test(any_damage_is_noticed_and_nothing_is_taken),
		scene_test(a_dump_misses_nothing_when_other_things_go_meanwhile),
	};

	return cmocka_run_group_tests_name("snapshot", tests, NULL, NULL);
}
