/* Walks a YAML tree by a table of settings, and writes the error messages. */
#include "config/reader.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const struct setting *row_at(const struct setting *section, size_t index)
{
	return (const struct setting *)section->keys.rows + index;
}

static bool fits_variant(const struct reader *reader, const struct setting *setting)
{
	return !setting->only_for || setting->only_for & 1u << reader->variants.chosen;
}

/* Appends every section that has this key. `path` is that of `section`. */
static void find_homes(const struct setting *section, const char *path, const char *key,
		       struct buf *homes)
{
	if (names_find(section->keys, key) >= 0)
		buf_printf(homes, "%s%s%s", homes->length ? " or " : "",
			   *path ? "under " : "at the top level, not indented", path);
	for (size_t i = 0; i < section->keys.count; i++) {
		char inner[NODE_PATH_SIZE];

		snprintf(inner, sizeof inner, "%s%s%s", path, *path ? "." : "",
			 row_at(section, i)->name);
		find_homes(row_at(section, i), inner, key, homes);
	}
}

static bool reject_key(struct reader *reader, const struct setting *section,
		       const struct node *node)
{
	const char *near = names_suggest(section->keys, node->key);
	struct buf homes = { 0 }, hint = { 0 };

	find_homes(reader->root, "", node->key, &homes);
	if (homes.length)
		buf_printf(&hint, " here (it belongs %s)", buf_string(&homes));
	else if (strchr(node->key, ':'))
		buf_puts(&hint, " (put an ordinary space after the colon)");
	else if (near)
		buf_printf(&hint, " (did you mean \"%s\"?)", near);
	buf_puts(&hint, "; use ");
	names_list(section->keys, &hint);
	(void)reject_at(reader, node, "unknown key%s", buf_string(&hint));
	buf_free(&homes);
	buf_free(&hint);
	return false;
}

static bool is_unique(struct reader *reader, const struct node *node)
{
	const struct node *first = node_child(node->parent, node->key);

	return first == node ||
	       reject_at(reader, node, "given twice, first on line %d; keep one", first->line);
}

static void describe_form(const struct setting *setting, struct buf *out)
{
	if (setting->form)
		buf_puts(out, setting->form);
	if (setting->most && !setting->list_only && setting->most < YAML_MAX_NODES)
		buf_printf(out, ", or a list of up to %d", setting->most);
	else if (setting->most && !setting->list_only)
		buf_puts(out, ", or a list of them");
	if (setting->keys.count) {
		buf_puts(out, setting->form ? ", or " : "");
		buf_puts(out, "a section with the keys ");
		names_list(setting->keys, out);
	}
}

/* "PROBLEM; it must be FORM". */
static bool reject_form(struct reader *reader, const struct setting *setting, const char *problem)
{
	struct buf form = { 0 };

	describe_form(setting, &form);
	(void)reject(reader, "%s; it must be %s", problem, buf_string(&form));
	buf_free(&form);
	return false;
}

static bool reject_shape(struct reader *reader, const struct setting *setting)
{
	static const char *const problems[] = {
		[NODE_EMPTY] = "has no value",
		[NODE_WORD] = "is a single value",
		[NODE_LIST] = "is a list",
		[NODE_MAP] = "is a section",
	};
	const struct node *node = reader->node;
	const char *hint = "";
	char problem[160];

	if (node->kind == NODE_MAP && !node->key)
		return reject(reader, "YAML takes this item for KEY: VALUE because of its colon; "
				      "put the whole item in quotes");
	if (strchr(node->text, ':'))
		hint = " (if it is meant as KEY: VALUE, put an ordinary space after the colon)";
	snprintf(problem, sizeof problem, "%s%s", problems[node->kind], hint);
	return reject_form(reader, setting, problem);
}

static bool reject_missing(struct reader *reader, const struct setting *setting)
{
	char problem[64];

	snprintf(problem, sizeof problem, "the key \"%s\" is missing", setting->name);
	return reject_form(reader, setting, problem);
}

static bool read_section(struct reader *reader, const struct setting *section,
			 const struct node *map)
{
	for (const struct node *child = map->first; child; child = child->next) {
		if (names_find(section->keys, child->key) < 0)
			return reject_key(reader, section, child);
		if (!is_unique(reader, child))
			return false;
	}
	for (size_t i = 0; i < section->keys.count; i++) {
		const struct setting *setting = row_at(section, i);
		const struct node *child = node_child(map, setting->name);

		reader->node = map;
		if (child && !read_setting(reader, setting, child))
			return false;
		if (!child && setting->required && fits_variant(reader, setting))
			return reject_missing(reader, setting);
	}
	return true;
}

static bool read_word(struct reader *reader, const struct node *node, int index)
{
	reader->node = node;
	reader->index = index;
	if (node->kind != NODE_WORD)
		return reject_shape(reader, reader->setting);
	return reader->setting->read(reader, node->text);
}

static bool read_item(struct reader *reader, const struct setting *list, const struct node *item,
		      int index)
{
	if (!list->read_item)
		return read_word(reader, item, index);
	reader->node = item;
	reader->index = index;
	return list->read_item(reader);
}

static bool read_items(struct reader *reader, const struct node *list)
{
	const struct setting *setting = reader->setting;
	int index = 0;

	if (list->count > setting->most) {
		char problem[32];

		snprintf(problem, sizeof problem, "has %d entries", list->count);
		return reject_form(reader, setting, problem);
	}
	for (const struct node *item = list->first; item; item = item->next)
		if ((item->key && !is_unique(reader, item)) ||
		    !read_item(reader, setting, item, index++))
			return false;
	return true;
}

static bool read_value(struct reader *reader, const struct setting *setting,
		       const struct node *node)
{
	if (node->kind == NODE_MAP && setting->keys.count)
		return read_section(reader, setting, node);
	if (setting->most && node->kind == (setting->free_keys ? NODE_MAP : NODE_LIST))
		return read_items(reader, node);
	if (setting->read && !setting->list_only)
		return read_word(reader, node, 0);
	return reject_shape(reader, setting);
}

void reader_list_variants(const struct reader *reader, unsigned mask, struct buf *out)
{
	const char *names[8 * sizeof mask];
	size_t count = 0;

	for (size_t i = 0; i < reader->variants.names.count; i++)
		if (mask & 1u << i)
			names[count++] = names_at(reader->variants.names, i);
	names_list((struct names){ names, count, sizeof *names }, out);
}

static bool reject_variant(struct reader *reader, const struct setting *setting)
{
	const struct variants *variants = &reader->variants;
	struct buf list = { 0 };

	reader_list_variants(reader, setting->only_for, &list);
	(void)reject(reader, "does not apply to the %s %s, only to %s", variants->noun,
		     names_at(variants->names, (size_t)variants->chosen), buf_string(&list));
	buf_free(&list);
	return false;
}

/* Whether a section or a list is empty, as it is when all its lines have been commented out. */
static bool is_left_out(const struct setting *setting, const struct node *node)
{
	return node->kind == NODE_EMPTY && (setting->keys.count || setting->most) &&
	       !setting->required;
}

bool read_setting(struct reader *reader, const struct setting *setting, const struct node *node)
{
	reader->setting = setting;
	reader->node = node;
	if (is_left_out(setting, node))
		return true;
	if (!fits_variant(reader, setting))
		return reject_variant(reader, setting);
	if ((setting->applies && !setting->applies(reader)) || !read_value(reader, setting, node))
		return false;
	reader->setting = setting;
	reader->node = node;
	return !setting->check || setting->check(reader);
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

bool reader_parse(struct reader *reader, const char *bytes, size_t size)
{
	struct node *root = yaml_tree_parse(bytes, size, reader->error);
	bool read = root && read_setting(reader, reader->root, root);
	char keys[NODE_PATH_SIZE];

	if (root && !read)
		error_prefix(reader->error, "%d: %s: ", reader->node->line,
			     reader->node == root ? "the file" : node_path(reader->node, keys));
	if (!read)
		prefix_path(reader->error, reader->path);
	node_free(root);
	return read;
}

bool reader_load(struct reader *reader)
{
	struct buf bytes = { 0 };
	bool read = false;

	/* If the file is too large, enough of it was read for reader_parse() to report that. */
	if (buf_read_file(&bytes, reader->path, YAML_MAX_BYTES) || errno == EFBIG) {
		read = reader_parse(reader, buf_string(&bytes), bytes.length);
	} else {
		error_set(reader->error, ERR_MISSING, " cannot read the configuration: %s",
			  strerror(errno));
		prefix_path(reader->error, reader->path);
	}
	buf_free(&bytes);
	return read;
}

void *reader_field(const struct reader *reader)
{
	return (char *)reader->target + reader->setting->offset;
}

bool reject_word(struct reader *reader, const char *word)
{
	return reject(reader, "must be %s, not \"%.40s\"", reader->setting->form, word);
}

bool read_integer(struct reader *reader, const char *word)
{
	const struct setting *setting = reader->setting;

	return parse_int(word, "", setting->min, setting->max, reader_field(reader),
			 reader->error) ||
	       reject_word(reader, word);
}

bool read_switch(struct reader *reader, const char *word)
{
	return parse_switch(word, "", reader_field(reader), reader->error) ||
	       reject_word(reader, word);
}

bool take_string(struct reader *reader, const char *word, char *field, size_t size)
{
	if (!*word)
		return reject_word(reader, word);
	if (strlen(word) >= size)
		return fail(reader->error, ERR_LIMIT, "is longer than %zu bytes", size - 1);
	memset(field, 0, size);
	copy_string(field, size, word);
	return true;
}

bool read_string(struct reader *reader, const char *word)
{
	return take_string(reader, word, reader_field(reader), reader->setting->size);
}

bool take_duration_or_off(struct reader *reader, const char *word, nanos *out)
{
	const struct setting *setting = reader->setting;

	*out = 0;
	if (is_off(word))
		return true;
	if (!parse_duration(word, "", out, reader->error) || *out < setting->min * MILLISECOND ||
	    (setting->max && *out > setting->max * MILLISECOND))
		return reject_word(reader, word);
	return true;
}

bool read_duration_or_off(struct reader *reader, const char *word)
{
	return take_duration_or_off(reader, word, reader_field(reader));
}

char *take_path(struct reader *reader, const char *word)
{
	const char *file = reader->path, *slash = strrchr(file, '/');
	struct buf path = { 0 };

	if (!*word || word[strlen(word) - 1] == '/') {
		reject_word(reader, word);
		return NULL;
	}
	if (*word == '~' || *word == '$') {
		(void)reject(reader, "~ and $VARIABLES are not expanded; write the whole path");
		return NULL;
	}
	if (*word != '/' && slash)
		buf_add(&path, file, (size_t)(slash - file) + 1);
	buf_puts(&path, word);
	return path.data;
}

bool is_off(const char *word)
{
	static const char *const words[] = { "off", "false", "no", "none" };

	return names_find(NAMES(words), word) >= 0;
}

bool consists_of(const char *word, const char *characters)
{
	return *word && !word[strspn(word, characters)];
}
