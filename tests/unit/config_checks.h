/* What the tests of the configuration share: read a text, or expect its exact refusal. */
#pragma once

#include "unit.h"

#include <stdio.h>
#include <unistd.h>

#include "config/config.h"
#include "config/yaml_tree.h"

#define PATH "etc/p.yaml"
#define GPIO "bus: {type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}"
#define BYTES(literal) literal, sizeof(literal) - 1

static struct config *config; /* the last one read */
static struct error error;
static char folder[] = "/tmp/paneld-config-XXXXXX", token_path[64], config_path[64];

static inline bool parse_at(const char *path, const char *bytes, size_t size)
{
	config_free(config);
	config = config_parse(path, bytes, size, &error);
	return config;
}

static inline void read_bytes(const char *bytes, size_t size)
{
	if (!parse_at(PATH, bytes, size))
		assert_string_equal(error.message, "");
}

static inline const struct panel_settings *read_text(const char *text)
{
	read_bytes(text, strlen(text));
	return &config->display;
}

/* `message` is all that follows "FILE:". */
static inline void refuse_bytes(const char *bytes, size_t size, const char *message)
{
	if (parse_at(PATH, bytes, size))
		assert_string_equal("accepted", message);
	assert_memory_equal(error.message, PATH ":", sizeof PATH);
	assert_string_equal(error.message + sizeof PATH, message);
}

static inline void refuse(const char *text, const char *message)
{
	refuse_bytes(text, strlen(text), message);
}

/* Refuses `before`, then `part` (with %d for its number) `count` times, then `after`. */
static inline void refuse_many(const char *before, const char *part, int count, const char *after,
			       const char *message)
{
	struct buf text = { 0 };

	buf_puts(&text, before);
	for (int i = 1; i <= count; i++)
		buf_printf(&text, part, i);
	buf_puts(&text, after);
	refuse(text.data, message);
	buf_free(&text);
}

static inline const char *listener(enum listener_kind kind, int index)
{
	static char text[ADDRESS_TEXT_SIZE];

	if (index >= config->listen[kind].count)
		return "none";
	return address_format(&config->listen[kind].addresses[index], text);
}

static inline void write_file(const char *path, const char *bytes, size_t size)
{
	FILE *file = must(fopen(path, "w"));

	assert_int_equal(fwrite(bytes, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
}

static inline int set_up(void **state UNUSED)
{
	must(mkdtemp(folder));
	snprintf(token_path, sizeof token_path, "%s/token", folder);
	snprintf(config_path, sizeof config_path, "%s/p.yaml", folder);
	return 0;
}

static inline int tear_down(void **state UNUSED)
{
	config_free(config);
	unlink(token_path);
	unlink(config_path);
	return rmdir(folder);
}
