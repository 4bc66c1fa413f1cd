/* The configuration as a file: defaults, scripts, syntax, encodings and limits. */
#include "config_checks.h"

#define TOP_KEYS "display, access, listen, keys, lcdproc, state_file, startup or farewell"
#define NO_BREAK                                                                                   \
	"a no-break space (U+00A0), as in text copied from a web page, stands for an "             \
	"ordinary one; type the line's spaces again"

static void assert_defaults(void)
{
	const struct panel_settings *display = &config->display;
	static const struct bus_settings nothing;

	assert_string_equal(display->module->name, "dip204-6");
	assert_memory_equal(&display->bus, &nothing, sizeof nothing);
	assert_int_equal(display->oscillator_khz, 190);
	assert_int_equal(display->repair_every, 30 * SECOND);
	assert_int_equal(display->max_fps, 50);
	assert_false(display->hardware_scroll || config->listen_given || config->state_file);
	assert_string_equal(listener(LISTEN_TCP, 0), "127.0.0.1:13667");
	assert_string_equal(listener(LISTEN_LCDPROC, 0), "127.0.0.1:13666");
	assert_string_equal(listener(LISTEN_HTTP, 0), "127.0.0.1:13668");
	assert_int_equal(config->access.socket_mode, 0660);
	assert_true(config->access.socket_owner == (uid_t)-1);
	assert_true(config->access.socket_group == (gid_t)-1);
	assert_int_equal(config->keys.count, 0);
	assert_int_equal(config->lcdproc.heartbeat, HEARTBEAT_OFF);
	assert_int_equal(config->startup.count + config->farewell.count, 0);
}

static void empty_files_and_sections_give_the_defaults(void **state UNUSED)
{
	static const char *const texts[] = {
		"",
		"\xef\xbb\xbf",
		"# nothing\n\n",
		"---\n",
		"{}",
		"display:\nlisten:\naccess:\nkeys:\nlcdproc:\nstartup:\nfarewell: []\n",
		"display:\n  bus:\n  reset: ~\n  backlight: {}\n",
		"---\ndisplay: {bus: virtual}\n---\n",
	};

	for (size_t i = 0; i < LENGTH(texts); i++) {
		read_text(texts[i]);
		assert_string_equal(config->path, PATH);
		assert_defaults();
	}
	config_free(config);
	config = config_default();
	assert_null(config->path);
	assert_defaults();
}

static void the_default_socket_depends_on_the_user(void **state UNUSED)
{
	bool root = geteuid() == 0;

	if (root) {
		read_text("");
		assert_string_equal(listener(LISTEN_UNIX, 0), "/run/paneld/paneld.sock");
		assert_int_equal(seteuid(65534), 0);
	}
	setenv("XDG_RUNTIME_DIR", "/run/user/7", 1);
	read_text("");
	assert_string_equal(listener(LISTEN_UNIX, 0), "/run/user/7/paneld/paneld.sock");
	unsetenv("XDG_RUNTIME_DIR");
	read_text("");
	assert_string_equal(listener(LISTEN_UNIX, 0), "none");
	if (root)
		assert_int_equal(seteuid(0), 0);
}

static void lcdproc_turn_and_charset(void **state UNUSED)
{
	read_text("lcdproc: {heartbeat: on}");
	assert_int_equal(config->lcdproc.turn, 4 * SECOND);
	assert_int_equal(config->lcdproc.charset, CHARSET_TEXT);
	read_text("lcdproc: {turn: 10s, charset: ROM}");
	assert_int_equal(config->lcdproc.turn, 10 * SECOND);
	assert_int_equal(config->lcdproc.charset, CHARSET_ROM);
	read_text("lcdproc: {turn: off}");
	assert_int_equal(config->lcdproc.turn, 0);
	refuse("lcdproc: {turn: 10ms}", "1: lcdproc.turn: must be a duration from 125ms to 366d, "
					"such as 10s, or off, not \"10ms\"");
	refuse("lcdproc: {charset: latin1}",
	       "1: lcdproc.charset: unknown character set \"latin1\"; use text or rom");
}

static void heartbeat_and_state_file(void **state UNUSED)
{
	read_text("lcdproc: {heartbeat: open}\nstate_file: run/state");
	assert_int_equal(config->lcdproc.heartbeat, HEARTBEAT_OPEN);
	assert_string_equal(config->state_file, "etc/run/state");
	read_text("lcdproc: {heartbeat: true}\nstate_file: off");
	assert_int_equal(config->lcdproc.heartbeat, HEARTBEAT_ON);
	assert_null(config->state_file);
	assert_true(parse_at("p.yaml", BYTES("state_file: state")));
	assert_string_equal(config->state_file, "state");
	refuse("lcdproc: {heartbeat: opne}",
	       "1: lcdproc.heartbeat: unknown value \"opne\" (did you "
	       "mean \"open\"?); use off, on or open");
	refuse("state_file: /run/",
	       "1: state_file: must be the path of a file, or off, not \"/run/\"");
}

static void assert_command(const struct script *script, size_t index, int line, const char *command)
{
	assert_true(index < script->count);
	assert_string_equal(script->lines[index].command, command);
	assert_int_equal(script->lines[index].line, line);
}

static void scripts(void **state UNUSED)
{
	read_text("startup:\n"
		  "  - layout 1 clock  # the time\n"
		  "  - \"line 2 No: #1 \" #first\n"
		  "  - &bye line 3 C#\n"
		  "farewell: [clear, *bye]");
	assert_int_equal(config->startup.count, 3);
	assert_command(&config->startup, 0, 2, "layout 1 clock");
	assert_command(&config->startup, 1, 3, "line 2 No: #1 ");
	assert_command(&config->farewell, 1, 5, "line 3 C#");
	read_text("farewell: clear\nstartup: |\n  line 1 a: #1\n\n  line 2 b\n");
	assert_command(&config->farewell, 0, 1, "clear");
	assert_int_equal(config->startup.count, 2);
	assert_command(&config->startup, 0, 3, "line 1 a: #1");
	assert_command(&config->startup, 1, 5, "line 2 b");
	refuse("startup:\n  - line 1 Load: 5", "2: startup: YAML takes this item for KEY: VALUE "
					       "because of its colon; put the whole "
					       "item in quotes");
	refuse("# é\nstartup:\n  - line 1 é\n  - line 2 Café #5",
	       "4: startup: YAML reads \" #\" as the start of a comment, which cuts the command to "
	       "\"line 2 Café\"; put it in quotes, or put a space after the # of a comment");
	refuse("farewell: [[clear]]", "1: farewell: is a list; it must be a command such as "
				      "\"line 1 Hello\", or a list of them");
}

static void misplaced_keys(void **state UNUSED)
{
	refuse("dispaly: {}", "1: dispaly: unknown key (did you mean \"display\"?); use " TOP_KEYS);
	refuse("display:\nmodule: dogm204",
	       "2: module: unknown key here (it belongs under display); use " TOP_KEYS);
	refuse("line: 4", "1: line: unknown key here (it belongs under display.reset or under "
			  "display.backlight); use " TOP_KEYS);
	refuse("lcdproc:\n  startup: []",
	       "2: lcdproc.startup: unknown key here (it belongs at the "
	       "top level, not indented); use heartbeat, turn or charset");
	refuse("lcdproc: {heartbeat:on}",
	       "1: lcdproc.heartbeat: unknown key (put an ordinary space after the colon); use "
	       "heartbeat, turn or charset");
	refuse("lcdproc:\n  heartbeat:on",
	       "1: lcdproc: is a single value (if it is meant as KEY: VALUE, put an ordinary space "
	       "after the colon); it must be a section with the keys heartbeat, turn or charset");
	refuse("keys: {}\n\nKeys: {}", "3: Keys: given twice, first on line 1; keep one");
	refuse("state_file:", "1: state_file: has no value; it must be the path of a file, or off");
	refuse("- display", "1: the file: is a list; it must be a section with the keys " TOP_KEYS);
	refuse("\"\\e[2J\": 1", "1: ?[2J: unknown key; use " TOP_KEYS);
}

/* libyaml's own words stand between the two parts. */
static void refuse_syntax(const char *text, int line, const char *hint)
{
	char start[64];

	assert_false(parse_at(PATH, text, strlen(text)));
	snprintf(start, sizeof start, PATH ":%d: not valid YAML (", line);
	if (strncmp(error.message, start, strlen(start)) != 0 || !strstr(error.message, hint))
		assert_string_equal(error.message, "");
}

static void syntax_errors(void **state UNUSED)
{
	refuse_syntax("display:\n\tmodule: x", 2, "indented with a tab; use spaces");
	refuse_syntax("display:\n  rom: a\n\tmodule: x", 3, "indented with a tab; use spaces");
	refuse_syntax("listen:\n  tcp: [::1]:13667", 2, "put an IPv6 address in quotes");
	refuse_syntax("listen:\n  tcp: [2001:db8::1]:7", 2, "put an IPv6 address in quotes");
	refuse_syntax("startup:\n  - line 1 a: b: c", 2, "put text that contains \": \" in quotes");
	refuse_syntax("keys: {}\nstate_file:x\nstartup:", 3, "with a space after the colon");
	refuse_syntax("startup: [clear\nkeys: {}\nlisten:", 2, "from line 1): close the [");
	refuse_syntax("keys: {chip: 0\nlisten: off", 2, "from line 1): close the {");
	refuse_syntax("startup: \"clear", 1, "close the quote");
	refuse_syntax("startup: \"C:\\data\"", 1, "write a backslash as \\\\");
	refuse_syntax("startup: \"C:\\Users\"", 1, "write a backslash as \\\\");
	refuse_syntax("startup: @x", 1, "starts with % @ or ` in quotes");
	refuse_syntax("display:\n    rom: a\n  view: top", 3, "are indented alike");
	refuse("listen: {tcp: [[2001:db8::1]:7]}",
	       "1: a key must be a plain word: put an IPv6 address in quotes, as in "
	       "\"[::1]:13667\" or \"::1\"");
	refuse("keys: {}\n---\nlisten: {}",
	       "2: a second YAML document starts here; remove the \"---\"");
	refuse("startup: !x clear",
	       "1: tags are not supported; put text that starts with ! in quotes");
	refuse("%TAG ! x\n---", "1: %TAG is not supported; remove it");
	refuse("startup: \"a\\0b\"", "1: text cannot contain a NUL character (\\0)");
}

static void limits(void **state UNUSED)
{
	struct buf text = { 0 };

	refuse_many("", "#", YAML_MAX_BYTES + 1, "", "1: the file is larger than 1 MB");
	refuse_many("", "[", 500000, "", "1: nested more than 32 levels deep");
	refuse_many("[", "1,", YAML_MAX_NODES, "]",
		    "1: more than 100000 values, counting each use of an alias");
	refuse_many("[", "&a%d 1,", 257, "]", "1: more than 256 anchors");
	refuse("startup: &a [*a]", "1: the alias *a must come after the whole of the value marked "
				   "&a; put text that starts with * in quotes");
	buf_puts(&text, "[&a0 x");
	for (int i = 0; i < 30; i++)
		buf_printf(&text, ", &a%d [*a%d, *a%d]", i + 1, i, i);
	refuse(text.data, "1: more than 100000 values, counting each use of an alias");
	buf_truncate(&text, 0);
	buf_printf(&text, "[&a %0100000d", 0);
	refuse_many(text.data, ", *a", 11, "]", "1: the aliases stand for more than 1 MB of text");
	buf_truncate(&text, 0);
	buf_printf(&text, "#%0*d", YAML_MAX_BYTES - 1, 0);
	read_text(text.data);
	buf_free(&text);
}

static void assert_saved_form(const char *bytes, size_t size)
{
	read_bytes(bytes, size);
	assert_string_equal(config->display.module->name, "dogm204");
	assert_command(&config->startup, 0, 3, "line 1 é😀");
}

static void assert_utf16(bool big_endian, bool marked)
{
	static const uint16_t units[] =
		u"\ufeffdisplay:\r\n  module: dogm204\r\nstartup: line 1 é😀";
	char bytes[sizeof units];
	size_t size = 0;

	for (const uint16_t *unit = units + !marked; *unit; unit++, size += 2) {
		bytes[size + big_endian] = (char)(*unit & 0xff);
		bytes[size + !big_endian] = (char)(*unit >> 8);
	}
	assert_saved_form(bytes, size);
}

static void files_as_editors_save_them(void **state UNUSED)
{
	assert_saved_form(BYTES("\ufeffdisplay:\r\n  module: dogm204\r\nstartup: line 1 é😀\r\n"));
	assert_saved_form(BYTES("display:\r  module: dogm204\rstartup: line 1 é😀\r"));
	assert_saved_form(BYTES("Display: # 20 \xb0\x85\n  MODULE: DOGM204\nStartUp: line 1 é😀"));
	for (int form = 0; form < 4; form++)
		assert_utf16(form & 1, form & 2);
	refuse("\nstartup: line 1 20 \xb0", "2: \"line 1 20 \ufffd\" is not UTF-8 (Windows-1252 or "
					    "Latin-1, perhaps); save the file as UTF-8");
	refuse_bytes(BYTES("keys:\n\0"),
		     "2: the control character U+0000 is not allowed; remove it, "
		     "or save the file as plain UTF-8 text");
	refuse("display:\n\u00a0 module: dogm204", "2: " NO_BREAK);
	refuse("display:\n  module:\u00a0dogm204", "2: " NO_BREAK);
	refuse("startup:\n  -\u00a0clear", "2: " NO_BREAK);
	read_text("startup: line 1 Load:\u00a05");
	assert_command(&config->startup, 0, 1, "line 1 Load:\u00a05");
	refuse("```yaml\ndisplay:\n```", "1: ``` is Markdown, not YAML; remove the line");
}

static void loading(void **state UNUSED)
{
	char long_path[400] = "/";

	write_file(config_path, BYTES("display: {max_fps: 7}"));
	config_free(config);
	config = must(config_load(config_path, &error));
	assert_int_equal(config->display.max_fps, 7);
	assert_int_equal(truncate(config_path, 2 * YAML_MAX_BYTES), 0);
	assert_null(config_load(config_path, &error));
	assert_string_equal(error.message + strlen(config_path),
			    ":1: the file is larger than 1 MB");
	assert_null(config_load("/absent.yaml", &error));
	assert_string_equal(
		error.message,
		"/absent.yaml: cannot read the configuration: No such file or directory");
	memset(long_path + 1, 'x', sizeof long_path - 2);
	assert_false(parse_at(long_path, BYTES("x: 1")));
	assert_non_null(strstr(error.message, "xx:1: x: unknown key; use " TOP_KEYS));
}

/* Whatever the bytes: a configuration, or one printable line that says where the fault is. */
static void damaged_files_are_read_or_located(void **state UNUSED)
{
	static const char sample[] =
		"display:\n  module: dogm204\n  " GPIO "\n  reset: &r {line: 17}\n"
		"  backlight: {line: 4, night: \"22:00-06:30\"}\nkeys: {lines: {Up: 19}}\n"
		"listen: {tcp: [7, \"[::1]:8\"]}\nstartup:\n  - line 1 é # x\nfarewell: |\n  "
		"clear\n";
	static const char spice[] = "\0\t\n\r :-#&*r!|>[]{},\"'\\7\xff\xc3";
	unsigned seed = 1;
	int accepted = 0;

	for (int round = 0; round < 20000; round++) {
		char bytes[sizeof sample];
		size_t size = sizeof sample - 1;

		memcpy(bytes, sample, size);
		for (int edits = 1 + rand_r(&seed) % 3; edits; edits--)
			bytes[(size_t)rand_r(&seed) % size] =
				spice[(size_t)rand_r(&seed) % (sizeof spice - 1)];
		if (parse_at(PATH, bytes, size)) {
			accepted++;
			continue;
		}
		assert_memory_equal(error.message, PATH ":", sizeof PATH);
		assert_in_range(strtol(error.message + sizeof PATH, NULL, 10), 1, 16);
		assert_null(strpbrk(error.message, "\n\r\t"));
	}
	assert_in_range(accepted, 100, 10000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(empty_files_and_sections_give_the_defaults),
		cmocka_unit_test(the_default_socket_depends_on_the_user),
		cmocka_unit_test(lcdproc_turn_and_charset),
		cmocka_unit_test(heartbeat_and_state_file),
		cmocka_unit_test(scripts),
		cmocka_unit_test(misplaced_keys),
		cmocka_unit_test(syntax_errors),
		cmocka_unit_test(limits),
		cmocka_unit_test(files_as_editors_save_them),
		cmocka_unit_test(loading),
		cmocka_unit_test(damaged_files_are_read_or_located),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
