/* The LCDproc front end on a stand-in connection, with frames rendered at chosen times. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#undef fail /* util/error.h has its own */

#include "lcdproc/motion.h"
#include "lcdproc/server.h"
#include "lcdproc/words.h"
#include "text/shape.h"
#include "util/counters.h"

/* These take the place of net/conn.c. */
struct conn {
	struct buf output;
	struct buf written; /* each write, followed by a bar */
	bool behind;
};

struct buf *conn_output(struct conn *conn)
{
	return &conn->output;
}

void conn_flush(struct conn *conn)
{
	if (conn->output.length)
		buf_printf(&conn->written, "%s|", conn->output.data);
	buf_truncate(&conn->output, 0);
}

bool conn_is_behind(const struct conn *conn)
{
	return conn->behind;
}

void conn_finish(UNUSED struct conn *conn)
{
}

static struct event_base *base;
static struct content *content;
static struct lcdproc *server;
static struct conn peer;
static void *session;
static nanos start;
static struct frame frame;
static int frames_asked_for;

static void count_change(UNUSED void *arg)
{
	frames_asked_for++;
}

static void hand_over(const char *line)
{
	char *copy = xstrdup(line);

	lcdproc_protocol.line(session, copy, strlen(copy));
	free(copy);
}

/* Runs commands that must succeed, one to a line. */
static void run(const char *script)
{
	char *copy = xstrdup(script);

	for (char *rest = copy; rest;) {
		const char *line = strsep(&rest, "\n");

		hand_over(line);
		const char *refusal = strstr(buf_string(&peer.output), "huh?");

		assert_string_equal(refusal ? refusal : "", "");
		conn_flush(&peer);
	}
	free(copy);
}

static void render_at(int64_t tick)
{
	content_render(content, (struct moment){ start + tick * TICK, 0 }, &frame);
}

static void open_display(int rows, int columns)
{
	start = clock_now();
	base = event_base_new();
	content = content_new(rows, columns, start);
	content->on_change = count_change;
	server = lcdproc_new(base, content);
	session = lcdproc_protocol.open(&peer, server);
	run("hello\nclient_set -name Demo\nscreen_add s");
	render_at(0);
}

static int set_up(UNUSED void **state)
{
	open_display(4, 20);
	return 0;
}

static int set_up_small(UNUSED void **state)
{
	open_display(2, 16);
	return 0;
}

static int tear_down(UNUSED void **state)
{
	lcdproc_protocol.close(session);
	assert_int_equal(server->pool_used, 0);
	assert_int_equal(server->keys.count, 0);
	lcdproc_free(server);
	content_free(content);
	event_base_free(base);
	buf_free(&peer.output);
	buf_free(&peer.written);
	peer.behind = false;
	return 0;
}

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

static void check_words(const char *line, const char *expected)
{
	char *copy = xstrdup(line), *words[MAX_WORDS];
	const char *problem = NULL;
	struct buf out = { 0 };
	int count = words_split(copy, words, &problem);

	for (int i = 0; i < count; i++)
		buf_printf(&out, "<%s>", words[i]);
	assert_string_equal(count < 0 ? "refused" : buf_string(&out), expected);
	buf_free(&out);
	free(copy);
}

static void words_are_unquoted(UNUSED void **state)
{
	check_words(" \ta  b\t", "<a><b>");
	check_words("\"\" {} x", "<><><x>");
	check_words("\"a {b\" {c \"d}", "<a {b><c \"d>");
	check_words("{a{b}c}", "<a{b><c}>");
	check_words("ab\"c d\"e it's", "<abc d><e><it's>");
	check_words("a\\ b {\\}\\n} \"\\\"\\t\\r\\q\\\\\"", "<a b><}\n><\"\t\rq\\>");
	check_words("a \"b", "refused");
	check_words("a {", "refused");
	check_words("a b\\", "refused");
}

static void numbers_stop_at_the_ends_of_int(UNUSED void **state)
{
	int value = 0;

	assert_int_equal(word_number("010.9"), 10);
	assert_int_equal(word_number("x1"), 0);
	assert_int_equal(word_number("99999999999999999999999"), INT32_MAX);
	assert_int_equal(word_number("-99999999999999999999999"), INT32_MIN);
	assert_true(word_integer("010", &value) && value == 8);
	assert_true(word_integer("-0x10", &value) && value == -16);
	assert_true(word_integer("0xffffffff", &value) && value == INT32_MAX);
	assert_false(word_integer("", &value) || word_integer("08", &value));
}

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
	lcdproc_configure(server, &(struct lcdproc_settings){ HEARTBEAT_OPEN });
	run("screen_set s -heartbeat open");
	SHOWS(0, "                   ♡|||", 1);
	SHOWS(1, "                   ♥|||", 2);
	SHOWS(2, "                   ♡|||", 3);
	SHOWS(3, "                   ♥|||", 8);
	run("screen_set s -heartbeat off");
	SHOWS(8, "|||", STILL);
	lcdproc_configure(server, &(struct lcdproc_settings){ HEARTBEAT_ON });
	SHOWS(8, "                   ♡|||", 9);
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

static void wait_for_events(void)
{
	event_base_dispatch(base); /* until no timer is left */
}

static void events_have_writes_of_their_own(UNUSED void **state)
{
	wait_for_events();
	buf_truncate(&peer.written, 0);
	hand_over("noop");
	hand_over("screen_del s");
	hand_over("screen_add {a\\nsuccess\\r}");
	render_at(0);
	wait_for_events();
	assert_string_equal(peer.written.data, "noop complete\n|ignore s\n|success\nsuccess\n|"
					       "listen a\\nsuccess\\r\n|");
}

static void events_wait_for_a_pause_but_not_for_ever(UNUSED void **state)
{
	wait_for_events();
	run("client_add_key K");
	nanos before = clock_now();

	run("noop");
	assert_true(lcdproc_key(server, "K"));
	wait_for_events();
	assert_true(clock_now() - before >= 20 * MILLISECOND);

	buf_truncate(&peer.written, 0);
	assert_true(lcdproc_key(server, "K"));
	assert_string_equal(peer.written.data, "key K\n|");

	run("noop");
	buf_truncate(&peer.written, 0);
	assert_true(lcdproc_key(server, "K"));
	for (int replies = 0; !strstr(buf_string(&peer.written), "key K"); replies++) {
		assert_in_range(replies, 0, 150);
		run("noop");
		clock_wait_until(clock_now() + MILLISECOND);
		event_base_loop(base, EVLOOP_NONBLOCK);
	}
}

static void a_client_that_does_not_read_keeps_only_the_newest_events(UNUSED void **state)
{
	run("client_add_key Old New");
	wait_for_events();
	buf_truncate(&peer.written, 0);
	peer.behind = true;
	for (int i = 0; i < 5000; i++)
		lcdproc_key(server, "Old");
	lcdproc_key(server, "New");
	assert_int_equal(peer.written.length + peer.output.length, 0);
	peer.behind = false;
	lcdproc_protocol.drained(session);
	wait_for_events();
	assert_in_range(peer.written.length, 1000, 1025);
	assert_memory_equal(peer.written.data, "key Old\n", 8);
	assert_string_equal(peer.written.data + peer.written.length - 9, "key New\n|");
}

static uint32_t random_below(uint32_t limit)
{
	static uint64_t seed = 4;

	seed = seed * 6364136223846793005u + 1442695040888963407u;
	return (uint32_t)(seed >> 33) % limit;
}

#define ANY_OF(list) list[random_below(LENGTH(list))]

/* Fills in a pattern: # is a number, $ a text, @ an id, ~ a direction and & a type or option. */
static void write_random_command(struct buf *line)
{
	static const char *const patterns[] = {
		"widget_set s @ # # $",
		"widget_set s @ $",
		"widget_set s @ # # #",
		"widget_set s @ # #",
		"widget_set s @ # # # # $ $",
		"widget_set s @ # # # # ~ # $",
		"widget_set s @ 1 1 # # ~ # $",
		"widget_set s @ # # # # # # ~ #",
		"widget_set s @ 1 1 # # # # ~ #",
		"widget_add s @ &",
		"widget_add s @ & -in @",
		"widget_del s @",
		"screen_set s -hgt # -wid # -duration # -cursor on -cursor_x # -cursor_y #",
		"menu_add_item {} @ & $",
		"menu_add_item @ @ & $",
		"menu_set_item {} @ -value # -minvalue # -maxvalue # -stepsize #",
		"menu_set_item {} @ -value $ -strings $ -mintext $ -allowed_extra $",
		"menu_set_item {} @ -maxlength # -minlength # -password_char $ -v6 true",
		"menu_set_item {} @ -prev @ -next @ -is_hidden false",
		"menu_set_item {} @ -is_hidden true",
		"menu_del_item @",
		"menu_goto @",
		"menu_goto _quit_",
		"menu_set_main @",
	};
	static const char *const numbers[] = { "0",  "1",      "2",          "3",          "4",
					       "5",  "9",      "20",         "21",         "-1",
					       "-7", "999999", "2147483647", "-2147483648" };
	static const char *const texts[] = { "{}",
					     "x",
					     "{a\\tb\\t}",
					     "\xe9\xff",
					     "300.1",
					     "::1",
					     "{Ünïcode that is longer than any row can be}" };
	static const char *const types[] = { "string",  "title",    "hbar",  "vbar",     "pbar",
					     "num",     "scroller", "frame", "frame",    "menu",
					     "menu",    "action",   "ring",  "checkbox", "slider",
					     "numeric", "alpha",    "ip" };

	for (const char *at = ANY_OF(patterns); *at; at++) {
		if (*at == '#' || *at == '$' || *at == '&')
			buf_puts(line, *at == '#'   ? ANY_OF(numbers)
				       : *at == '$' ? ANY_OF(texts)
						    : ANY_OF(types));
		else if (*at == '@' || *at == '~')
			buf_add(line,
				*at == '@' ? &"abcdef"[random_below(6)] : &"hvm"[random_below(3)],
				1);
		else
			buf_add(line, at, 1);
	}
}

/* The sanitizers see the rest. */
static void any_commands_and_keys_give_frames_that_keep_their_word(UNUSED void **state)
{
	uint64_t errors = counters.command_errors;
	int moving = 0;

	for (int64_t tick = 0; tick < 60000; tick++) {
		struct buf line = { 0 };

		write_random_command(&line);
		hand_over(line.data);
		buf_free(&line);
		if (server->menu.open)
			menu_press(&server->menu, random_below(MENU_NO_KEY));
		conn_flush(&peer);
		buf_truncate(&peer.written, 0);
		render_at(tick);
		struct frame first = frame;

		assert_in_range(frame.controls.cursor.row, 0, frame.rows - 1);
		assert_in_range(frame.controls.cursor.column, 0, frame.columns - 1);
		assert_true(first.next_change > start + tick * TICK);
		moving += first.next_change != NEVER;
		render_at(tick + 1);
		if (first.next_change > start + (tick + 1) * TICK)
			assert_memory_equal(first.cells, frame.cells, sizeof frame.cells);
	}
	assert_true(moving > 1000);
	assert_in_range(counters.command_errors - errors, 1000, 50000);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
#define SMALL_TEST(name) cmocka_unit_test_setup_teardown(name, set_up_small, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(words_are_unquoted),
		cmocka_unit_test(numbers_stop_at_the_ends_of_int),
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
		TEST(bars_are_exact_to_the_dot),
		TEST(pbar_labels_give_way_to_the_bar),
		TEST(frames_are_asked_for_only_by_visible_changes),
		TEST(a_long_entry_moves_only_while_selected),
		SMALL_TEST(the_menu_fits_two_rows),
		TEST(events_have_writes_of_their_own),
		TEST(events_wait_for_a_pause_but_not_for_ever),
		TEST(a_client_that_does_not_read_keeps_only_the_newest_events),
		TEST(any_commands_and_keys_give_frames_that_keep_their_word),
		SMALL_TEST(any_commands_and_keys_give_frames_that_keep_their_word),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
