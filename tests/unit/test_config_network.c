/* The sections listen and access: each value, and each refusal with its cause. */
#include "config_checks.h"

static void listeners(void **state UNUSED)
{
	read_text("listen: {tcp: [7, \"[::1]:7\"], unix: [p.sock, /run/p], lcdproc: off}");
	assert_true(config->listen_given);
	assert_string_equal(listener(LISTEN_TCP, 0), "127.0.0.1:7");
	assert_string_equal(listener(LISTEN_TCP, 1), "[::1]:7");
	assert_string_equal(listener(LISTEN_UNIX, 0), "etc/p.sock");
	assert_string_equal(listener(LISTEN_UNIX, 1), "/run/p");
	assert_string_equal(listener(LISTEN_LCDPROC, 0), "none");
	assert_string_equal(listener(LISTEN_HTTP, 0), "none");
	read_text("listen: {tcp: 0, http: 0, lcdproc: \"0.0.0.0:9\"}\naccess: {allow: 192.0.2.1}");
	assert_string_equal(listener(LISTEN_HTTP, 0), "127.0.0.1:0");
	assert_string_equal(listener(LISTEN_LCDPROC, 0), "0.0.0.0:9");
	read_text("listen: off");
	assert_true(config->listen_given);
	assert_string_equal(listener(LISTEN_TCP, 0), "none");
}

static void listener_errors(void **state UNUSED)
{
	refuse("listen:\n  tcp: 7\n  http: localhost:7",
	       "3: listen.http: 127.0.0.1:7 is used twice: listen.tcp has 127.0.0.1:7; each "
	       "listener needs its own");
	refuse("listen: {tcp: 7, http: \"0.0.0.0:7\"}",
	       "1: listen.http: 0.0.0.0:7 is used twice: listen.tcp has 127.0.0.1:7; each listener "
	       "needs its own");
	refuse("listen: {tcp: \"0.0.0.0:7\"}",
	       "1: listen.tcp: 0.0.0.0:7 is not loopback, so anyone could reach it; set "
	       "access.allow or access.token_file");
	refuse("listen: {tcp: 65536}",
	       "1: listen.tcp: the port must be a whole number from 0 to 65535, not \"65536\"");
	refuse("listen: {unix: true}", "1: listen.unix: must be off or a socket's path such as "
				       "/run/paneld/paneld.sock, not \"true\"");
	refuse("listen: {unix: ~/p.sock}",
	       "1: listen.unix: ~ and $VARIABLES are not expanded; write the whole path");
	refuse("listen: 127.0.0.1:7", "1: listen: must be off, or a section with the keys tcp, "
				      "unix, lcdproc, http or https, as in "
				      "{tcp: \"127.0.0.1:13667\"}, not \"127.0.0.1:7\"");
	refuse_many("listen: {tcp: [", "%d, ", 9, "]}",
		    "1: listen.tcp: has 9 entries; it must be off or an address such as "
		    "127.0.0.1:13667, or a list of up to 8");
}

static void access_rules(void **state UNUSED)
{
	read_text("access: {allow: [192.0.2.0/24, \"::1\"], hosts: [a.example, b],\n"
		  "  socket_owner: root, socket_group: 4242, socket_mode: 640}");
	assert_int_equal(config->access.allow_count, 2);
	assert_int_equal(config->access.allow[0].bits, 96 + 24);
	assert_int_equal(config->access.host_count, 2);
	assert_string_equal(config->access.hosts[1], "b");
	assert_int_equal(config->access.socket_owner, 0);
	assert_int_equal(config->access.socket_group, 4242);
	assert_int_equal(config->access.socket_mode, 0640);
	read_text("access: {socket_owner: 7, socket_group: root, socket_mode: 0o666}");
	assert_int_equal(config->access.socket_owner, 7);
	assert_int_equal(config->access.socket_group, 0);
	assert_int_equal(config->access.socket_mode, 0666);
	refuse("access:\n  allow:\n    - 192.0.2.1\n    - 192.0.2.0/33",
	       "4: access.allow: the prefix length must be a whole number from 0 to 32, not "
	       "\"33\"");
	refuse("access: {hosts: \"http://a\"}",
	       "1: access.hosts: must be a host name without scheme or port, such as "
	       "panel.example.org, not \"http://a\"");
	refuse("access: {socket_owner: no-such}", "1: access.socket_owner: there is no user "
						  "\"no-such\"; give the name or number of one");
	refuse("access: {socket_group: no-such}", "1: access.socket_group: there is no group "
						  "\"no-such\"; give the name or number of one");
	refuse("access: {socket_mode: 0680}", "1: access.socket_mode: must be an octal mode from "
					      "0000 to 0777, such as 0660, not \"0680\"");
}

static bool read_token(const char *bytes, size_t size)
{
	write_file(token_path, bytes, size);
	return parse_at(config_path, BYTES("access: {token_file: token}\n"
					   "listen: {tcp: \"0.0.0.0:7\"}"));
}

static void assert_token(const char *bytes, size_t size)
{
	static const char padded[TOKEN_SIZE] = "s3cret";

	assert_true(read_token(bytes, size));
	assert_memory_equal(config->access.token, padded, sizeof padded);
}

static void refuse_token(const char *bytes, size_t size, const char *problem)
{
	char expected[sizeof error.message];

	assert_false(read_token(bytes, size));
	snprintf(expected, sizeof expected,
		 "%s:1: access.token_file: %s %s; it must hold the token alone, one line of 1 to "
		 "256 bytes",
		 config_path, token_path, problem);
	assert_string_equal(error.message, expected);
}

static void token_files(void **state UNUSED)
{
	char many[5000];

	assert_token(BYTES("s3cret"));
	assert_token(BYTES("\xef\xbb\xbf\n s3cret\t\r\n\r\n"));
	assert_token(BYTES("\xff\xfes\0003\0c\0r\0e\0t\0\r\0\n\0"));
	assert_token(BYTES("\0s\0003\0c\0r\0e\0t"));
	assert_false(parse_at(config_path, BYTES("access: {token_file: token}\n"
						 "listen: {lcdproc: \"0.0.0.0:7\"}")));
	assert_non_null(strstr(error.message, ":2: listen.lcdproc: 0.0.0.0:7 is not loopback"));
	refuse_token(BYTES(""), "is empty");
	refuse_token(BYTES(" \r\n"), "is empty");
	refuse_token(BYTES("s3cret\nmore"), "has more than one line");
	refuse_token(BYTES("s3cret\0"), "contains a control character");
	refuse_token(BYTES("s3cr\xe9t"), "is not UTF-8 or UTF-16 text");
	memset(many, 'x', sizeof many);
	assert_true(read_token(many, 256));
	refuse_token(many, 257, "is too long");
	refuse_token(many, sizeof many, "is too long");
	refuse("access: {token_file: absent}",
	       "1: access.token_file: cannot read etc/absent: No such file or directory");
	refuse("access: {token_file: /dev/null}",
	       "1: access.token_file: /dev/null is not an ordinary file; it must hold the token "
	       "alone, one line of 1 to 256 bytes");
	refuse("access: {token: s3cret}", "1: access.token: unknown key; use allow, token_file, "
					  "tls_certificate, tls_key, hosts, socket_owner, "
					  "socket_group or socket_mode");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(listeners),
		cmocka_unit_test(listener_errors),
		cmocka_unit_test(access_rules),
		cmocka_unit_test(token_files),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
