/* The top level of the configuration, and its defaults. */
#include "config/config.h"

#include <stdlib.h>
#include <string.h>

#include "bus/bus.h"
#include "config/display.h"
#include "config/lines.h"
#include "config/network.h"

static bool read_heartbeat(struct reader *reader, const char *word)
{
	static const char *const names[] = {
		[HEARTBEAT_OFF] = "off",
		[HEARTBEAT_ON] = "on",
		[HEARTBEAT_OPEN] = "open",
	};
	int heartbeat;
	bool on;

	/* Programs that write YAML turn on and off into true and false. */
	if (parse_switch(word, "", &on, reader->error))
		heartbeat = on ? HEARTBEAT_ON : HEARTBEAT_OFF;
	else if (!parse_name(word, "value", NAMES(names), &heartbeat, reader->error))
		return false;
	config_of(reader)->lcdproc.heartbeat = heartbeat;
	return true;
}

static bool read_charset(struct reader *reader, const char *word)
{
	static const char *const names[] = { [CHARSET_TEXT] = "text", [CHARSET_ROM] = "rom" };
	int charset;

	if (!parse_name(word, "character set", NAMES(names), &charset, reader->error))
		return false;
	config_of(reader)->lcdproc.charset = charset;
	return true;
}

static bool read_state_file(struct reader *reader, const char *word)
{
	config_of(reader)->state_file_given = true;
	if (is_off(word))
		return true;
	config_of(reader)->state_file = take_path(reader, word);
	return config_of(reader)->state_file;
}

static const struct setting lcdproc_keys[] = {
	{ "heartbeat", read_heartbeat, .form = "off, on or open" },
	{ "turn", read_duration_or_off, FIELD(lcdproc.turn), .min = 125,
	  .form = "a duration from 125ms to 366d, such as 10s, or off" },
	{ "charset", read_charset, .form = "text or rom" },
};

/* `access` is read before `listen`, because a listener on the network is checked against it. */
static const struct setting top_keys[] = {
	{ "display", KEYS(display_keys) },
	{ "access", KEYS(access_keys), .check = check_access },
	{ "listen", read_listen_off, KEYS(listen_keys), .form = "off", .check = check_listen },
	{ "keys", KEYS(button_keys) },
	{ "lcdproc", KEYS(lcdproc_keys) },
	{ "state_file", read_state_file, .form = "the path of a file, or off" },
	{ "startup", SCRIPT(startup) },
	{ "farewell", SCRIPT(farewell) },
};

static const struct setting whole_file = { "", KEYS(top_keys), .check = finish_lines };

/* Every default but the listeners. */
static struct config *config_new(void)
{
	struct config *config = xzalloc(sizeof *config);

	panel_settings_init(&config->display);
	config->access.socket_owner = (uid_t)-1;
	config->access.socket_group = (gid_t)-1;
	config->access.socket_mode = 0660;
	config->keys.active_low = true;
	config->keys.debounce_ms = 20;
	config->lcdproc.turn = DEFAULT_SCREEN_TURN;
	return config;
}

struct config *config_default(void)
{
	struct config *config = config_new();

	set_default_listeners(config);
	return config;
}

/* Reads the file itself if `bytes` is NULL. */
static struct config *read_config(const char *path, const char *bytes, size_t size,
				  struct error *error)
{
	struct config *config = config_new();
	struct config_reader whole = {
		.reader.path = path,
		.reader.root = &whole_file,
		.reader.target = config,
		.reader.error = error,
		.reader.variants = { "bus type", NAMES(bus_type_names), BUS_VIRTUAL },
	};

	config->path = xstrdup(path);
	if (!(bytes ? reader_parse(&whole.reader, bytes, size) : reader_load(&whole.reader))) {
		config_free(config);
		return NULL;
	}
	if (!config->listen_given)
		set_default_listeners(config);
	return config;
}

struct config *config_parse(const char *path, const char *bytes, size_t size, struct error *error)
{
	return read_config(path, bytes ? bytes : "", size, error);
}

struct config *config_load(const char *path, struct error *error)
{
	return read_config(path, NULL, 0, error);
}

void config_free(struct config *config)
{
	if (!config)
		return;
	script_free(&config->startup);
	script_free(&config->farewell);
	buf_free(&config->tls.certificate);
	buf_free(&config->tls.key);
	free(config->state_file);
	free(config->path);
	free(config);
}
