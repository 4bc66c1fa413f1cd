/* panelfeed's pure parts: its file, readings, topics and the queue. */
#include "unit.h"

#include <math.h>
#include <stdio.h>

#include "panelfeed/mqtt/topics.h"
#include "panelfeed/places.h"
#include "panelfeed/sources/machine.h"

static struct error error;

static struct settings *parse(const char *text)
{
	return settings_parse("/etc/feeds.yaml", text, strlen(text), &error);
}

static void every_section_has_defaults(UNUSED void **state)
{
	struct settings *settings = parse("mpd:\nmqtt: {groups: [a, b/c]}\nvalues:\n"
					  "  f: {file: x*, every: 30s, json: '$.a[0].b'}\n"
					  "  c: {Command: date, ttl: 1h}\n  m: {mqtt: a/#}\n");
	const struct source_settings *sources = settings->sources;

	assert_int_equal(settings->source_count, 5);
	assert_string_equal(sources[0].subject, "/etc/x*");
	assert_string_equal(sources[0].extraction.json, "a.0.b");
	assert_true(sources[0].ttl == 90 * SECOND && sources[0].timeout == 10 * SECOND);
	assert_true(sources[1].every == 10 * SECOND && sources[1].ttl == HOUR);
	assert_true(sources[2].kind == SOURCE_MQTT && !sources[2].every && !sources[2].ttl);
	assert_true(sources[3].kind == SOURCE_SYSTEM && sources[3].ttl == 15 * SECOND);
	assert_true(sources[4].kind == SOURCE_MPD && settings->mpd.port == 6600);
	assert_int_equal(settings->mqtt.server.port, 1883);
	assert_memory_equal(settings->mqtt.topic, "paneld/", 7);
	assert_string_equal(settings->mqtt.groups[1], "b/c");
	assert_false(settings->show_given);
	settings_free(settings);
}

static void a_mistake_names_the_line_the_key_and_what_is_allowed(UNUSED void **state)
{
	static const char *const cases[][2] = {
		{ "valeus: {}", ":1: valeus: unknown key (did you mean \"values\"?); use paneld," },
		{ "values:\n  a: {fiel: x}",
		  ":2: values.a.fiel: unknown key (did you mean \"file\"" },
		{ "values:\n  a: {every: 1s}", ":2: values.a: it has no source; give it file," },
		{ "values:\n  a: date", "values.a: is a single value; it must be a section with" },
		{ "values:\n  a:", ":2: values.a: has no value; it must be a section with" },
		{ "values: [{file: x}]", "values: is a list; it must be up to 128 lines such as" },
		{ "values: {a: {file: x,\n follow: y}}",
		  ":2: values.a.follow: the value has \"file\"" },
		{ "values: {a: {file: x}, A: {file: y}}", "values.A: given twice" },
		{ "values: {a b: {file: x}}", "\"a b\" is no value name" },
		{ "values: {sys.cpu: {file: x}}", "names that start with \"sys.\" are taken" },
		{ "values: {a: {follow: x, every: 1s}}", "source follow, only to file or command" },
		{ "values: {a: {file: x, every: 1ms}}",
		  "every: must be a duration from 100ms to 1d" },
		{ "values: {a: {file: x, every: 0}}",
		  "every: must be a duration from 100ms to 1d" },
		{ "values: {a: {file: x, scale: 0}}",
		  "scale: must be a factor other than 0, such as 0.001" },
		{ "values: {a: {file: x, json: a..b}}",
		  "json: must be a path such as data.0.total" },
		{ "values: {a: {mqtt: x}}", "values.a: it needs a broker" },
		{ "mqtt: {}\nvalues: {a: {mqtt: a/#/b}}",
		  ":2: values.a.mqtt: must be a topic such" },
		{ "values:\n  a:\n    command: echo #1",
		  ":3: values.a.command: YAML reads \" #\"" },
		{ "mqtt: {topic: a/+}",
		  "mqtt.topic: must be a topic such as paneld/kitchen, with no" },
		{ "mqtt: {host: 'mqtt://b'}",
		  "mqtt.host: must be a name or an address, with no port" },
		{ "mqtt: {host: 'b:1883'}",
		  "mqtt.host: must be a name or an address, with no port" },
		{ "mqtt: {ca_file: none/ca}", "mqtt.ca_file: cannot read /etc/none/ca: No such" },
		{ "mqtt: {password_file: /dev/null}", "/dev/null is not an ordinary file" },
		{ "paneld: a:b", "paneld: must be HOST, HOST:PORT," },
		{ "actions:\n- {key: Up}", ":2: actions: the key \"run\" is missing" },
		{ "actions: {key: Up, run: x}",
		  "actions: is a section; it must be up to 32 lines" },
		{ "actions:\n- {key: Up, run: x}\n- {key: up, run: y}",
		  ":3: actions: up has such an" },
		{ "show: |\n  line 1 a\n  layout 2 bra", ":3: show: unknown layout \"bra\"" },
		{ "show: watch", ":1: show: `watch` needs a connection" },
		{ "show:\n  line 1 a\n  line 2 b", "show: YAML joins \"line 2 b\"" },
	};

	for (size_t i = 0; i < LENGTH(cases); i++) {
		assert_null(parse(cases[i][0]));
		assert_contains(error.message, cases[i][1]);
	}
}

static void show_may_use_what_any_display_has(UNUSED void **state)
{
	struct settings *settings =
		parse("show: [contrast 9, icon mail on, backlight 5, put 2 40 x, line 4 x]");

	assert_string_equal(settings ? "" : error.message, "");
	settings_free(settings);
}

static void input_becomes_one_line_of_text(UNUSED void **state)
{
	static const struct {
		struct extraction how;
		const char *input, *result;
	} cases[] = {
		{ { 0 }, " a\r\nb\rc \n\n", "a b c" },
		{ { 0 },
		  "\xef\xbb\xbf"
		  "5\r\n",
		  "5" },
		{ { 0 }, "21\xb0", "21\xb0" },
		{ { 0 }, "", "" },
		{ { NULL, 0.001 }, "21300\n", "21.3" },
		{ { NULL, -0.1 }, "0", "0" },
		{ { NULL, 10 }, "1,5", "15" },
		{ { NULL, 10 }, "unavailable", "unavailable" },
		{ { NULL, 10 }, "NaN\n", "NaN" },
		{ { NULL, 10 }, "-.5", "-5" },
		{ { NULL, 10 }, "YES", "!a reading with a scale must be a number" },
		{ { "a.1.b", 0 }, "{\"a\": [0, {\"b\": \"x\\ny\\u0000\\u00e9\"}]}", "x y é" },
		{ { "-1", 0 }, "[1, 9007199254740993]", "9007199254740993" },
		{ { "0", 0 }, "[21.299999999999997, 99999999999999999999]", "21.3" },
		{ { "s.PM2.5", 0 }, "{\"s\": {\"PM2.5\": true}}", "true" },
		{ { "a", 2 }, "{\"a\": null}", "null" },
		{ { "a", 2 },
		  "{\"a\": \"4\", \"b\": \"\\\"[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[\"}",
		  "8" },
		{ { "a.b.c", 0 }, "{\"a\": {\"x\": 1}}", "!the JSON has no \"b.c\" under a" },
		{ { "$.a[0]", 0 }, "{\"a\": [1]}", "!dots alone, as in data.0.total" },
		{ { "-3", 0 }, "[1]", "!the JSON has no \"-3\"" },
		{ { "a", 0 }, "{\"a\": [1]}", "!a is not a single value; go on with a.0" },
		{ { "a", 0 }, "<html>", "!the input is not JSON" },
	};

	for (size_t i = 0; i < LENGTH(cases); i++) {
		struct buf out = { 0 };
		const char *input = cases[i].input, *result = cases[i].result;

		assert_int_equal(extract_value(&cases[i].how, input, strlen(input), &out, &error),
				 *result != '!');
		if (*result == '!')
			assert_contains(error.message, result + 1);
		else
			assert_string_equal(buf_string(&out), result);
		buf_free(&out);
	}
}

static void the_limits_are_exact(UNUSED void **state)
{
	static char input[MAX_READING + 1];
	struct buf out = { 0 };

	memset(input, ' ', sizeof input);
	memset(input, 'x', MAX_TEXT);
	assert_true(extract_value(&(struct extraction){ 0 }, input, MAX_READING, &out, &error));
	assert_false(extract_value(&(struct extraction){ 0 }, input, sizeof input, &out, &error));
	assert_false(extract_line(input, MAX_TEXT + 1, &out, &error));
	for (int depth = MAX_JSON_DEPTH; depth <= MAX_JSON_DEPTH + 1; depth++) {
		memset(input, '[', (size_t)depth);
		memset(input + depth, ']', (size_t)depth);
		extract_value(&(struct extraction){ "0", 0 }, input, 2 * (size_t)depth, &out,
			      &error);
		assert_contains(error.message,
				depth == MAX_JSON_DEPTH ? "single" : "nested deeper");
	}
	buf_free(&out);
}

static void a_topic_stands_for_one_command(UNUSED void **state)
{
	static const char *const cases[][3] = {
		{ "p/k/line/home:2", " a\nclear\n", "line home:2  a clear" },
		{ "p/k/set/t", "", "set t " },
		{ "p/k/backlight", "off\nclear", "backlight off clear" },
		{ "p/k/commands", "ping\r\nping\r\n", "ping\nping" },
		{ "p/k/line/", "1 x", "refused" },
		{ "p/k/set/a\tb", "x", "refused" },
		{ "p/k/backlight", "", "ignored" },
		{ "p/k/line/1/2", "x", "ignored" },
		{ "p/k2/line/1", "x", "ignored" },
		{ "p/k/commandsx", "ping", "ignored" },
	};

	for (size_t i = 0; i < LENGTH(cases); i++) {
		struct message message = { cases[i][0], cases[i][1], strlen(cases[i][1]), false };
		struct buf text = { 0 };
		enum order_kind kind;
		enum translation outcome = topic_translate("p/k", &message, &kind, &text, &error);
		const char *const said[] = { [TOPIC_IGNORED] = "ignored",
					     [TOPIC_REFUSED] = "refused",
					     [TOPIC_TAKEN] = text.data };

		assert_string_equal(said[outcome], cases[i][2]);
		buf_free(&text);
	}
}

static void the_queue_keeps_the_newest_of_a_flood_and_is_bounded(UNUSED void **state)
{
	const struct order message = { .kind = ORDER_MESSAGE }, *order;
	struct buf left = { 0 };
	struct queue queue;
	char text[32];
	int taken = 0;

	queue_init(&queue);
	queue_add(&queue, message, "set ab quiet");
	for (int i = 0; i < 5000; i++) {
		snprintf(text, sizeof text, "set a %d", i);
		assert_true(queue_add(&queue, message, text));
	}
	TAILQ_FOREACH(order, &queue.orders, link)
		buf_printf(&left, "%s;", order->text);
	assert_string_equal(left.data, "set ab quiet;set a 4996;set a 4997;set a 4998;set a 4999;");
	for (int i = 0; i < 5000; i++)
		taken += queue_add(&queue, (struct order){ .kind = ORDER_SCRIPT }, "ping");
	assert_int_equal(taken, MAX_QUEUED - 5);
	assert_true(queue_add(&queue, message, "set a newer"));
	assert_true(queue_add(&queue, (struct order){ .kind = ORDER_READING }, "set sys.cpu 1"));
	queue_clear(&queue);
	buf_free(&left);
}

static void only_the_rows_that_are_gone_are_undone(UNUSED void **state)
{
	static const char *const show[] = { "LAYOUT Home:1 bar", "line home:1 5", " put 2 1 x",
					    "page other ttl=1s" };
	struct buf places = { 0 }, commands = { 0 };

	for (size_t i = 0; i < LENGTH(show); i++)
		places_add(&places, show[i]);
	assert_string_equal(places.data, " Home:1 home:1+ main:2+ ");
	places_undo(" home:1 home:2 me:1 me:2+ main:2 main:2+ main:3+ ", places.data, &commands);
	assert_string_equal(commands.data, "layout home:2 left\nclear home:2\npage me remove\n"
					   "layout main:2 left\nclear main:2\nclear main:3\n");
	buf_free(&commands);
	buf_free(&places);
}

static void the_machine_is_read_from_the_kernel_s_files(UNUSED void **state)
{
	struct machine machine;
	struct probe probe;

	probe_open(&probe, "tests/unit/machine");
	probe_read(&probe, &machine);
	assert_true(machine.all_ticks == 1000 && machine.busy_ticks == 250 && machine.memory == 25);
	assert_true(fabs(probe_temperature(&probe) - 47.236) < 1e-9);
	probe_close(&probe);
	probe_open(&probe, "/nonexistent");
	probe_read(&probe, &machine);
	assert_true(isnan(machine.all_ticks) && isnan(machine.memory) && isnan(machine.received));
	assert_true(isnan(probe_temperature(&probe)));
	probe_close(&probe);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_section_has_defaults),
		cmocka_unit_test(a_mistake_names_the_line_the_key_and_what_is_allowed),
		cmocka_unit_test(show_may_use_what_any_display_has),
		cmocka_unit_test(input_becomes_one_line_of_text),
		cmocka_unit_test(the_limits_are_exact),
		cmocka_unit_test(a_topic_stands_for_one_command),
		cmocka_unit_test(the_queue_keeps_the_newest_of_a_flood_and_is_bounded),
		cmocka_unit_test(only_the_rows_that_are_gone_are_undone),
		cmocka_unit_test(the_machine_is_read_from_the_kernel_s_files),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
