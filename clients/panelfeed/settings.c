/* The sections of feeds.yaml, and their defaults. */
#include "settings.h"

#include <errno.h>
#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "settings_entries.h"
#include "show_check.h"

#define FIELD(member) FIELD_OF(struct settings, member)
#define SYSTEM_PERIOD (5 * SECOND)

enum { MPD_PORT = 6600, MQTT_PORT = 1883, MQTT_TLS_PORT = 8883, CONNECT_TIME_MS = 10000 };

static struct settings *settings_of(const struct reader *reader)
{
	return reader->target;
}

static bool read_address(struct reader *reader, const char *word)
{
	struct problem problem;

	if (!target_set_address(&settings_of(reader)->target, word, &problem))
		return reject_word(reader, word);
	return read_string(reader, word);
}

/* The caller frees it. Opening a device or a pipe could disturb it, or never end. */
static char *take_readable_file(struct reader *reader, const char *word)
{
	char *path = take_path(reader, word);
	struct stat status;

	if (!path)
		return NULL;
	if (access(path, R_OK) < 0 || stat(path, &status) < 0)
		(void)reject(reader, "cannot read %.160s: %s%s", path, strerror(errno),
			     errno == EACCES ? "; let panelfeed's user or group read it" : "");
	else if (!S_ISREG(status.st_mode))
		(void)reject(reader, "%.160s is not an ordinary file", path);
	else
		return path;
	free(path);
	return NULL;
}

static bool read_token_file(struct reader *reader, const char *word)
{
	char *path = take_readable_file(reader, word);
	struct problem problem;
	bool read = path && (target_set_token(&settings_of(reader)->target, path, &problem) ||
			     reject(reader, "%s", problem.message));

	free(path);
	return read;
}

static bool read_password_file(struct reader *reader, const char *word)
{
	char *path = take_readable_file(reader, word);
	struct buf bytes = { 0 }, text = { 0 };

	if (!path)
		return false;
	bool read = buf_read_file(&bytes, path, 4 * SECRET_SIZE) &&
		    extract_text(bytes.data, bytes.length, &text, reader->error);
	const char *password = buf_string(&text);
	size_t length = strcspn(password, "\r\n");

	if (read && length && length < SECRET_SIZE &&
	    length + strspn(password + length, "\r\n") == text.length)
		copy_string(reader_field(reader), length + 1, password);
	else
		read = reject(reader,
			      "%.160s must hold the password alone, on one line of 1 to %d bytes",
			      path, SECRET_SIZE - 1);
	buf_free(&text);
	buf_free(&bytes);
	free(path);
	return read;
}

static bool read_ca_file(struct reader *reader, const char *word)
{
	return (settings_of(reader)->mqtt.ca_file = take_readable_file(reader, word));
}

/* One colon is a port or a scheme; an IPv6 address has more. */
static bool read_host(struct reader *reader, const char *word)
{
	const char *colon = strchr(word, ':');

	if (strpbrk(word, " []") || strstr(word, "://") || (colon && colon == strrchr(word, ':')))
		return reject_word(reader, word);
	return read_string(reader, word);
}

/* Also for the `groups`, which are an array of such fields. */
static bool read_topic(struct reader *reader, const char *word)
{
	char *field = (char *)reader_field(reader) + (size_t)reader->index * TOPIC_SIZE;

	if (!*word || strpbrk(word, "+#") || word[strlen(word) - 1] == '/' ||
	    mosquitto_validate_utf8(word, (int)strlen(word)) != MOSQ_ERR_SUCCESS)
		return reject_word(reader, word);
	return take_string(reader, word, field, TOPIC_SIZE);
}

static bool read_group(struct reader *reader, const char *word)
{
	settings_of(reader)->mqtt.group_count++;
	return read_topic(reader, word);
}

static bool finish_mqtt(struct reader *reader)
{
	struct mqtt_settings *mqtt = &settings_of(reader)->mqtt;
	char host[HOST_NAME_MAX + 1] = "";

	mqtt->server.enabled = true;
	if (!mqtt->server.port)
		mqtt->server.port = mqtt->ca_file ? MQTT_TLS_PORT : MQTT_PORT;
	gethostname(host, sizeof host - 1);
	if (!*mqtt->topic)
		snprintf(mqtt->topic, sizeof mqtt->topic, "paneld/%.*s", (int)strcspn(host, ".+#"),
			 host);
	return *mqtt->server.user || !*mqtt->server.password ||
	       reject(reader, "password_file needs a user; add one");
}

static bool read_system_switch(struct reader *reader, const char *word)
{
	bool on;

	if (!parse_switch(word, "", &on, reader->error))
		return reject_word(reader, word);
	settings_of(reader)->system.every = on ? SYSTEM_PERIOD : 0;
	return true;
}

static bool read_show(struct reader *reader, const char *text)
{
	return is_off(text) || read_commands(reader, text);
}

static bool note_show(struct reader *reader)
{
	return (settings_of(reader)->show_given = true);
}

/* All the keys of `mpd` are optional, so an empty `mpd:` turns it on too. */
static bool note_mpd(struct reader *reader)
{
	const struct node *mpd = node_child(reader->node, "mpd");

	if (mpd && mpd->kind != NODE_WORD)
		settings_of(reader)->mpd.enabled = true;
	return true;
}

#define HOST(member) .read = read_host, FIELD(member), .form = "a name or an address, with no port"
#define PASSWORD_FILE(member)                                                                      \
	.read = read_password_file, FIELD(member),                                                 \
	.form = "the path of a file that holds the password"

static const struct setting system_keys[] = {
	{ "every", PERIOD(system.every) },
};

static const struct setting mpd_keys[] = {
	{ "host", HOST(mpd.host) },
	{ "port", INTEGER(mpd.port, 1, 65535) },
	{ "password_file", PASSWORD_FILE(mpd.password) },
};

static const struct setting mqtt_keys[] = {
	{ "host", HOST(mqtt.server.host) },
	{ "port", INTEGER(mqtt.server.port, 1, 65535) },
	{ "user", STRING(mqtt.server.user, "a user's name at the broker") },
	{ "password_file", PASSWORD_FILE(mqtt.server.password) },
	{ "ca_file", read_ca_file, .form = "the path of a PEM file with the CA's certificate" },
	{ "topic", read_topic, FIELD(mqtt.topic),
	  .form = "a topic such as paneld/kitchen, with no +, # or last /" },
	{ "groups", read_group, FIELD(mqtt.groups), .most = MAX_GROUPS,
	  .form = "a topic such as paneld/all, with no +, # or last /" },
	{ "home_assistant", SWITCH(mqtt.home_assistant) },
};

/* `mqtt` comes before `values`, which may need it. */
static const struct setting top_keys[] = {
	{ "paneld", read_address, FIELD(address),
	  .form = "HOST, HOST:PORT, [IPV6]:PORT or the path of a socket" },
	{ "token_file", read_token_file, .form = "the path of a file that holds paneld's token" },
	{ "system", read_system_switch, KEYS(system_keys), .form = "on or off" },
	{ "mpd", SWITCH(mpd.enabled), KEYS(mpd_keys) },
	{ "mqtt", KEYS(mqtt_keys), .check = finish_mqtt },
	{ "values", .read_item = read_value_entry, .most = MAX_SOURCES, .free_keys = true,
	  .list_only = true, .form = "up to 128 lines such as NAME: {file: PATH}" },
	{ "show", read_show, FIELD(show), .most = YAML_MAX_NODES, .check = note_show,
	  .form = "off, or a command such as \"line 1 Hello\"" },
	{ "actions", .read_item = read_action_entry, .most = MAX_ACTIONS, .list_only = true,
	  .form = "up to 32 lines such as - {key: Enter, run: COMMAND}" },
};

static const struct setting whole_file = { "", KEYS(top_keys), .check = note_mpd };

static void add_built_in_sources(struct settings *settings)
{
	settings->system.ttl = PERIODS_IN_A_TTL * settings->system.every;
	if (settings->system.every)
		settings->sources[settings->source_count++] = settings->system;
	if (settings->mpd.enabled)
		settings->sources[settings->source_count++] =
			(struct source_settings){ SOURCE_MPD, .name = "mpd" };
}

static bool use_environment(struct settings *settings, struct error *error)
{
	const char *address = getenv("PANELD");
	struct problem problem;

	if (!*settings->address && address)
		copy_string(settings->address, sizeof settings->address, address);
	if (!target_set_address(&settings->target, settings->address, &problem) ||
	    (!*settings->target.token && !target_set_token(&settings->target, NULL, &problem)))
		return fail(error, ERR_VALUE, "%s", problem.message);
	return true;
}

/* Reads the file itself if `bytes` is NULL. */
static struct settings *read_settings(const char *path, const char *bytes, size_t size,
				      struct error *error)
{
	struct settings *settings = xzalloc(sizeof *settings);
	struct reader reader = { path, &whole_file, settings, .error = error };

	settings->path = xstrdup(path);
	settings->target.timeout_ms = CONNECT_TIME_MS;
	settings->target.address_setting = "the key paneld";
	settings->target.token_setting = "token_file";
	settings->system =
		(struct source_settings){ SOURCE_SYSTEM, "system", .every = SYSTEM_PERIOD,
					  .timeout = DEFAULT_TIMEOUT };
	settings->mpd = (struct server_settings){ .host = "localhost", .port = MPD_PORT };
	settings->mqtt.server = (struct server_settings){ .host = "localhost" };
	if ((bytes ? reader_parse(&reader, bytes, size) : reader_load(&reader)) &&
	    show_check(path, &settings->show, error) && use_environment(settings, error)) {
		add_built_in_sources(settings);
		return settings;
	}
	settings_free(settings);
	return NULL;
}

struct settings *settings_parse(const char *path, const char *bytes, size_t size,
				struct error *error)
{
	return read_settings(path, bytes ? bytes : "", size, error);
}

struct settings *settings_load(const char *path, struct error *error)
{
	struct stat status;

	if (!path && lstat(DEFAULT_FEEDS, &status) < 0 && errno == ENOENT)
		return read_settings(DEFAULT_FEEDS, "", 0, error);
	return read_settings(path ? path : DEFAULT_FEEDS, NULL, 0, error);
}

void settings_free(struct settings *settings)
{
	if (!settings)
		return;
	for (int i = 0; i < settings->source_count; i++) {
		free(settings->sources[i].subject);
		free(settings->sources[i].extraction.json);
	}
	for (int i = 0; i < settings->action_count; i++)
		free(settings->actions[i].run);
	script_free(&settings->show);
	free(settings->mqtt.ca_file);
	free(settings->path);
	free(settings);
}
