/* Words to values, and bytes to lines. */
#include "unit.h"

#include <sys/socket.h>
#include <unistd.h>

#include "net/access.h"
#include "net/inbox.h"
#include "util/parse.h"

static void durations_read_back_as_they_are_written(UNUSED void **state)
{
	static const char *const cases[][2] = {
		{ "250ms", "250ms" }, { "90", "90s" },    { "1.5S", "1500ms" }, { "0,5 h", "30m" },
		{ "120min", "2h" },   { "366d", "366d" }, { "0", NULL },        { "-1s", NULL },
		{ "367d", NULL },     { "5x", NULL },     { "ms", NULL },       { "", NULL },
	};
	struct error error;
	nanos duration;

	for (size_t i = 0; i < LENGTH(cases); i++) {
		struct buf text = { 0 };

		assert_int_equal(parse_duration(cases[i][0], "it", &duration, &error),
				 !!cases[i][1]);
		if (cases[i][1]) {
			format_duration(&text, duration);
			assert_string_equal(text.data, cases[i][1]);
		}
		buf_free(&text);
	}
}

static void only_near_misses_get_a_suggestion(UNUSED void **state)
{
	static const char *const names[] = { "line", "layout", "backlight" };

	assert_string_equal(names_suggest(NAMES(names), "lien"), "line");
	assert_string_equal(names_suggest(NAMES(names), "BackLigt"), "backlight");
	assert_null(names_suggest(NAMES(names), "lo"));
	assert_null(names_suggest(NAMES(names), "lamp"));
}

static bool in_subnet(const char *range, const char *peer)
{
	struct address address;
	struct subnet subnet;
	struct error error;

	assert_true(subnet_parse(range, &subnet, &error) && address_parse(peer, &address, &error));
	return subnet_contains(&subnet, &address);
}

static void subnets_end_at_the_right_bit(UNUSED void **state)
{
	assert_true(in_subnet("192.0.2.64/27", "192.0.2.95:1"));
	assert_false(in_subnet("192.0.2.64/27", "192.0.2.96:1"));
	assert_true(in_subnet("192.0.2.7", "[::ffff:192.0.2.7]:1"));
	assert_false(in_subnet("0.0.0.0/0", "[2001:db8::1]:1"));
	assert_true(in_subnet("2001:db8::/33", "[2001:db8:7fff::1]:1"));
	assert_false(in_subnet("2001:db8::/33", "[2001:db8:8000::1]:1"));
}

static void only_the_whole_token_matches(UNUSED void **state)
{
	static struct access access;
	char guess[TOKEN_SIZE + 1] = "";

	memset(access.token, 'x', TOKEN_SIZE - 1);
	for (size_t length = 0; length <= TOKEN_SIZE; length++) {
		memset(guess, 'x', length);
		assert_int_equal(access_token_matches(&access, guess), length == TOKEN_SIZE - 1);
	}
}

static void take_all(struct inbox *inbox, struct buf *got)
{
	char *line;
	size_t length;

	for (enum inbox_item item; (item = inbox_take(inbox, &line, &length)) != INBOX_NOTHING;)
		buf_printf(got, "%s|", item == INBOX_LINE ? line : "overlong");
	inbox_rest(inbox);
}

static void lines_are_the_same_however_they_are_cut(UNUSED void **state)
{
	enum { LONGEST = 10 };
	unsigned seed = 13667;

	for (int round = 0; round < 500; round++) {
		struct inbox inbox = { .max_line = LONGEST };
		struct buf sent = { 0 }, expected = { 0 }, got = { 0 };
		int pair[2];
		bool more;

		for (int lines = 1 + roll(&seed, 6); lines--;) {
			int length = roll(&seed, LONGEST + 4) + !lines;
			const char *ending = !lines && roll(&seed, 2) ? ""
					     : roll(&seed, 2)         ? "\n"
								      : "\r\n";

			buf_printf(&sent, "%.*s%s", length, "abcdefghijklmnop", ending);
			buf_printf(&expected, "%.*s|", length,
				   length > LONGEST ? "overlong" : "abcdefghij");
		}
		assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, pair), 0);
		for (size_t at = 0; !inbox.ended; take_all(&inbox, &got)) {
			size_t size = MIN(1 + (size_t)roll(&seed, 16), sent.length - at);

			assert_int_equal(
				size ? write(pair[1], sent.data + at, size) : close(pair[1]), size);
			assert_true(inbox_fill(&inbox, pair[0], &more));
			at += size;
		}
		assert_string_equal(buf_string(&got), buf_string(&expected));
		close(pair[0]);
		buf_free(&sent);
		buf_free(&expected);
		buf_free(&got);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(durations_read_back_as_they_are_written),
		cmocka_unit_test(only_near_misses_get_a_suggestion),
		cmocka_unit_test(subnets_end_at_the_right_bit),
		cmocka_unit_test(only_the_whole_token_matches),
		cmocka_unit_test(lines_are_the_same_however_they_are_cut),
	};

	return cmocka_run_group_tests_name("parse", tests, NULL, NULL);
}
