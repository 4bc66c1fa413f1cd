/* LCDproc's words, the timing of its events, and commands at random. */
#include "lcdproc_client.h"

#include "lcdproc/words.h"
#include "util/counters.h"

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

static unsigned seed = 4;

#define ANY_OF(list) list[roll(&seed, LENGTH(list))]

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
	static const char *const ids[] = { "a", "b", "c", "d", "e", "f" };
	static const char *const directions[] = { "h", "v", "m" };

	for (const char *at = ANY_OF(patterns); *at; at++) {
		if (*at == '#')
			buf_puts(line, ANY_OF(numbers));
		else if (*at == '$')
			buf_puts(line, ANY_OF(texts));
		else if (*at == '@')
			buf_puts(line, ANY_OF(ids));
		else if (*at == '~')
			buf_puts(line, ANY_OF(directions));
		else if (*at == '&')
			buf_puts(line, ANY_OF(types));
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
			menu_press(&server->menu, roll(&seed, MENU_NO_KEY));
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

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(words_are_unquoted),
		cmocka_unit_test(numbers_stop_at_the_ends_of_int),
		TEST(events_have_writes_of_their_own),
		TEST(events_wait_for_a_pause_but_not_for_ever),
		TEST(a_client_that_does_not_read_keeps_only_the_newest_events),
		TEST(any_commands_and_keys_give_frames_that_keep_their_word),
		SMALL_TEST(any_commands_and_keys_give_frames_that_keep_their_word),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
