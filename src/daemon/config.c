#include "daemon/config.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/config_sections.h"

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
	reader->config->lcdproc.heartbeat = heartbeat;
	return true;
}

static bool read_state_file(struct reader *reader, const char *word)
{
	if (is_off(word))
		return true;
	reader->config->state_file = take_path(reader, word);
	return reader->config->state_file;
}

static void script_add(struct script *script, const char *command, size_t length, int line)
{
	/* The room doubles whenever the count reaches a power of two. */
	if (!(script->count & (script->count - 1)))
		script->lines =
			xrealloc(script->lines, MAX(2 * script->count, 1) * sizeof *script->lines);
	script->lines[script->count++] =
		(struct script_line){ must(strndup(command, length)), line };
}

/* One command, or after "|" one a line. */
static bool read_commands(struct reader *reader, const char *text)
{
	const struct node *node = reader->node;
	int line = node->line + node->literal;

	if (node->hash_cut)
		return reject(
			reader,
			"YAML reads \" #\" as the start of a comment, which cuts the command "
			"to \"%.60s\"; put it in quotes, or put a space after the # of a comment",
			text);
	for (const char *end; *text; text = end + (*end == '\n'), line++) {
		end = strchrnul(text, '\n');
		if (!node->literal && end[strspn(end, "\n")])
			return reject(reader,
				      "a command must be one line; make each an item of its own");
		if (end > text)
			script_add(reader_field(reader), text, (size_t)(end - text), line);
	}
	return true;
}

static const struct setting lcdproc_keys[] = {
	{ "heartbeat", read_heartbeat, .form = "off, on or open" },
};

#define SCRIPT(member)                                                                             \
	.read = read_commands, FIELD(member), .most = YAML_MAX_NODES,                              \
	.form = "a command such as \"line 1 Hello\""

/* `access` comes before `listen`, which it guards. */
static const struct setting top_keys[] = {
	{ "display", KEYS(display_keys) },
	{ "access", KEYS(access_keys) },
	{ "listen", read_listen_off, KEYS(listen_keys), .form = "off", .check = check_listen },
	{ "keys", KEYS(button_keys) },
	{ "lcdproc", KEYS(lcdproc_keys) },
	{ "state_file", read_state_file, .form = "the path of a file, or off" },
	{ "startup", SCRIPT(startup) },
	{ "farewell", SCRIPT(farewell) },
};

static const struct setting whole_file = { "", KEYS(top_keys) };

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
	return config;
}

struct config *config_default(void)
{
	struct config *config = config_new();

	set_default_listeners(config);
	return config;
}

/* A very long path must not crowd the cause out of the message. */
static void prefix_path(struct error *error, const char *path)
{
	enum { LONGEST = 160 };
	size_t length = strlen(path);

	if (length > LONGEST)
		error_prefix(error, "...%s:", path + length - LONGEST);
	else
		error_prefix(error, "%s:", path);
}

static struct config *read_tree(const char *path, const struct node *root, struct error *error)
{
	struct config *config = config_new();
	struct reader reader = { .config = config, .error = error, .root = &whole_file };
	char keys[NODE_PATH_SIZE];

	config->path = xstrdup(path);
	if (!read_setting(&reader, &whole_file, root) || !finish_lines(&reader)) {
		error_prefix(error, "%d: %s: ", reader.node->line,
			     reader.node == root ? "the file" : node_path(reader.node, keys));
		config_free(config);
		return NULL;
	}
	if (!config->listen_given)
		set_default_listeners(config);
	return config;
}

struct config *config_parse(const char *path, const char *bytes, size_t size, struct error *error)
{
	struct node *root = yaml_tree_parse(bytes, size, error);
	struct config *config = root ? read_tree(path, root, error) : NULL;

	if (!config)
		prefix_path(error, path);
	node_free(root);
	return config;
}

struct config *config_load(const char *path, struct error *error)
{
	struct buf bytes = { 0 };
	struct config *config = NULL;

	/* Of a file that is too large, enough was read for config_parse to say so. */
	if (buf_read_file(&bytes, path, YAML_MAX_BYTES) || errno == EFBIG) {
		config = config_parse(path, buf_string(&bytes), bytes.length, error);
	} else {
		error_set(error, ERR_MISSING, " cannot read the configuration: %s",
			  strerror(errno));
		prefix_path(error, path);
	}
	buf_free(&bytes);
	return config;
}

static void script_free(struct script *script)
{
	for (size_t i = 0; i < script->count; i++)
		free(script->lines[i].command);
	free(script->lines);
}

void config_free(struct config *config)
{
	if (!config)
		return;
	script_free(&config->startup);
	script_free(&config->farewell);
	free(config->state_file);
	free(config->path);
	free(config);
}
