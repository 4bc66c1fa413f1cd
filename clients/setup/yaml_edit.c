/* Changes one key in the text of a YAML file, at the positions that libyaml reports. */
#include "yaml_edit.h"

#include <stdio.h>
#include <string.h>
#include <utf8proc.h>
#include <yaml.h>

#include "config/saved_text.h"
#include "config/yaml_tree.h"
#include "text/text.h"
#include "util/parse.h"

enum { INDENT = 2 };

/* EDIT_AGAIN: a section on the way has been made, so the text must be parsed again. */
enum outcome { EDIT_DONE, EDIT_AGAIN, EDIT_FAILED };

struct editor {
	struct buf text; /* ends with a line end */
	const char *newline;
	yaml_document_t document;
};

/* A key with its value, in the section `map`. */
struct entry {
	const yaml_node_t *map, *key, *value;
	const yaml_node_pair_t *pair;
};

/*
 * Converts one of libyaml's marks to a byte offset. Marks count the characters that
 * saved_text_decode() gave, so a byte order mark counts as none and a bad byte as one.
 */
static size_t offset_of(const struct editor *editor, yaml_mark_t mark)
{
	const char *text = editor->text.data;
	size_t at = 0, length = editor->text.length;

	for (size_t line = 0; line < mark.line && at < length; at++)
		line += text[at] == '\n';
	for (size_t column = 0; column < mark.column && at < length;) {
		int32_t ch = 0;
		utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)text + at,
							 (utf8proc_ssize_t)(length - at), &ch);

		at += (size_t)MAX(size, 1);
		column += size < 1 || ch != 0xfeff;
	}
	return at;
}

/* Where the next line starts, unless one starts right here. */
static size_t next_line(const struct editor *editor, size_t at)
{
	while (at < editor->text.length && (!at || editor->text.data[at - 1] != '\n'))
		at++;
	return at;
}

static bool is_flow(const yaml_node_t *map)
{
	return map->data.mapping.style == YAML_FLOW_MAPPING_STYLE;
}

static struct entry entry_at(struct editor *editor, const yaml_node_t *map,
			     const yaml_node_pair_t *pair)
{
	return (struct entry){ map, yaml_document_get_node(&editor->document, pair->key),
			       yaml_document_get_node(&editor->document, pair->value), pair };
}

static size_t entry_end(struct editor *editor, struct entry entry);

/*
 * A block's own end mark lies after the comments that follow it, so the end of its last value is
 * used.
 */
static size_t node_end(struct editor *editor, const yaml_node_t *node)
{
	if (node->type == YAML_MAPPING_NODE && !is_flow(node))
		return entry_end(editor, entry_at(editor, node, node->data.mapping.pairs.top - 1));
	if (node->type == YAML_SEQUENCE_NODE &&
	    node->data.sequence.style == YAML_BLOCK_SEQUENCE_STYLE)
		return node_end(editor, yaml_document_get_node(&editor->document,
							       node->data.sequence.items.top[-1]));
	return offset_of(editor, node->end_mark);
}

/* An alias has the marks of its anchor, which stands earlier. */
static size_t entry_end(struct editor *editor, struct entry entry)
{
	return MAX(offset_of(editor, entry.key->end_mark), node_end(editor, entry.value));
}

static PRINTF(4) void splice(struct editor *editor, size_t from, size_t to, const char *format, ...)
{
	struct buf result = { 0 };
	va_list args;

	to = MAX(from, to);
	buf_add(&result, editor->text.data, from);
	va_start(args, format);
	buf_vprintf(&result, format, args);
	va_end(args);
	buf_add(&result, editor->text.data + to, editor->text.length - to);
	buf_free(&editor->text);
	editor->text = result;
}

/* A NULL value makes an empty section. */
static void insert_line(struct editor *editor, size_t at, size_t indent, const char *key,
			const char *value)
{
	splice(editor, at, at, "%*s%s:%s%s%s", (int)indent, "", key, value ? " " : "",
	       value ? value : "", editor->newline);
}

static void append_entry(struct editor *editor, const yaml_node_t *map, const char *key,
			 const char *value)
{
	const yaml_node_pair_t *end = map->data.mapping.pairs.top;

	if (end == map->data.mapping.pairs.start) {
		size_t brace = offset_of(editor, map->end_mark) - 1;

		splice(editor, brace, brace, "%s: %s", key, value ? value : "{}");
		return;
	}
	struct entry last = entry_at(editor, map, end - 1);
	size_t at = entry_end(editor, last);

	if (is_flow(map))
		splice(editor, at, at, ", %s: %s", key, value ? value : "{}");
	else
		insert_line(editor, next_line(editor, at), last.key->start_mark.column, key, value);
}

/*
 * A comment after a one-line value is kept. One after a longer value is removed, since it was about
 * that value's last line.
 */
static void replace_value(struct editor *editor, struct entry entry, const char *value)
{
	size_t from = offset_of(editor, entry.key->end_mark), to = entry_end(editor, entry);
	bool to_line_end = !is_flow(entry.map) &&
			   (to == from || next_line(editor, from) < next_line(editor, to));

	splice(editor, from, to_line_end ? next_line(editor, to) : to, ":%s%s%s", *value ? " " : "",
	       value, to_line_end ? editor->newline : "");
}

static void remove_entry(struct editor *editor, struct entry entry)
{
	size_t from = offset_of(editor, entry.key->start_mark), to = entry_end(editor, entry);

	if (!is_flow(entry.map)) {
		from = offset_of(editor, (yaml_mark_t){ .line = entry.key->start_mark.line });
		to = next_line(editor, to);
	} else if (entry.pair + 1 < entry.map->data.mapping.pairs.top) {
		to = offset_of(editor, entry_at(editor, entry.map, entry.pair + 1).key->start_mark);
	} else if (entry.pair > entry.map->data.mapping.pairs.start) {
		from = entry_end(editor, entry_at(editor, entry.map, entry.pair - 1));
	}
	splice(editor, from, to, "%s", "");
}

static bool is_empty(const yaml_node_t *node)
{
	static const char *const nothing[] = { "", "~", "null" };

	return !node || (node->type == YAML_SCALAR_NODE &&
			 names_find(NAMES(nothing), (const char *)node->data.scalar.value) >= 0);
}

/* Gives an empty section, or the empty file if `section.key` is NULL, its first entry. */
static enum outcome fill_section(struct editor *editor, struct entry section, const char *key,
				 const char *value)
{
	if (!section.key) {
		insert_line(editor, editor->text.length, 0, key, value);
	} else if (is_flow(section.map)) {
		replace_value(editor, section, "{}");
		return EDIT_AGAIN;
	} else {
		insert_line(editor, next_line(editor, entry_end(editor, section)),
			    section.key->start_mark.column + INDENT, key, value);
		replace_value(editor, section, "");
	}
	return value ? EDIT_DONE : EDIT_AGAIN;
}

static struct entry find_entry(struct editor *editor, const yaml_node_t *map, const char *key)
{
	for (const yaml_node_pair_t *pair = map->data.mapping.pairs.start;
	     pair < map->data.mapping.pairs.top; pair++) {
		struct entry entry = entry_at(editor, map, pair);

		if (entry.key->type == YAML_SCALAR_NODE &&
		    strcasecmp((const char *)entry.key->data.scalar.value, key) == 0)
			return entry;
	}
	return (struct entry){ 0 };
}

/* Copies the path's first key, and returns the rest of the path or NULL. */
static const char *split_path(const char *path, char key[NODE_PATH_SIZE])
{
	size_t length = strcspn(path, ".");

	copy_string(key, MIN(length + 1, NODE_PATH_SIZE), path);
	return path[length] ? path + length + 1 : NULL;
}

static enum outcome edit_section(struct editor *editor, struct entry section, const char *path,
				 const char *value)
{
	char key[NODE_PATH_SIZE];
	const char *rest = split_path(path, key);

	if (is_empty(section.value))
		return value ? fill_section(editor, section, key, rest ? NULL : value) : EDIT_DONE;
	if (section.value->type != YAML_MAPPING_NODE)
		return value ? EDIT_FAILED : EDIT_DONE;
	struct entry entry = find_entry(editor, section.value, key);

	if (entry.key && rest)
		return edit_section(editor, entry, rest, value);
	if (entry.key && value)
		replace_value(editor, entry, value);
	else if (entry.key)
		remove_entry(editor, entry);
	else if (value)
		append_entry(editor, section.value, key, rest ? NULL : value);
	return value && rest ? EDIT_AGAIN : EDIT_DONE;
}

static enum outcome edit_once(struct editor *editor, const char *path, const char *value)
{
	enum outcome outcome = EDIT_FAILED;
	struct buf decoded = { 0 };
	yaml_parser_t parser;

	saved_text_decode(&decoded, editor->text.data, editor->text.length);
	must(yaml_parser_initialize(&parser) ? &parser : NULL);
	yaml_parser_set_input_string(&parser, (const unsigned char *)buf_string(&decoded),
				     decoded.length);
	if (yaml_parser_load(&parser, &editor->document)) {
		struct entry file = { .value = yaml_document_get_root_node(&editor->document) };

		outcome = edit_section(editor, file, path, value);
		yaml_document_delete(&editor->document);
	}
	yaml_parser_delete(&parser);
	buf_free(&decoded);
	return outcome;
}

static const struct node *first_but(const struct node *node, const char *key)
{
	while (node && key && node->key && strcasecmp(node->key, key) == 0)
		node = node->next;
	return node;
}

/* Whether two trees are equal, apart from what is at `path` if that is given. */
static bool is_same_tree(const struct node *a, const struct node *b, const char *path)
{
	char key[NODE_PATH_SIZE];
	const char *rest = path ? split_path(path, key) : NULL, *skip = path ? key : NULL;
	const struct node *left = first_but(a ? a->first : NULL, skip);
	const struct node *right = first_but(b ? b->first : NULL, skip);

	if (!path && (a->kind != b->kind || strcmp(a->text, b->text) != 0))
		return false;
	for (; left && right;
	     left = first_but(left->next, skip), right = first_but(right->next, skip))
		if (strcmp(left->key ?: "", right->key ?: "") != 0 ||
		    !is_same_tree(left, right, NULL))
			return false;
	return !left && !right &&
	       (!rest || is_same_tree(node_child(a, key), node_child(b, key), rest));
}

/* Keeps the bytes of the file if it is UTF-8, or nearly, with LF or CRLF. */
static void editor_init(struct editor *editor, const struct buf *text)
{
	const char *bytes = buf_string(text);
	bool foreign = strlen(bytes) < text->length || (uint8_t)bytes[0] >= 0xfe;

	for (const char *at = bytes; (at = strchr(at, '\r'));)
		foreign |= *++at != '\n';
	if (foreign)
		saved_text_decode(&editor->text, bytes, text->length);
	else
		buf_add(&editor->text, bytes, text->length);
	buf_printf(&editor->text, "%s", ""); /* so that `data` is a string, even if an empty one */
	editor->newline = strchr(editor->text.data, '\r') ? "\r\n" : "\n";
	if (editor->text.length && editor->text.data[editor->text.length - 1] != '\n')
		buf_puts(&editor->text, editor->newline);
}

static struct node *parse(const struct editor *editor, struct error *error)
{
	return yaml_tree_parse(editor->text.data, editor->text.length, error);
}

bool yaml_edit(struct buf *text, const char *path, const char *value, struct error *error)
{
	struct editor editor = { 0 };
	enum outcome outcome = EDIT_AGAIN;

	editor_init(&editor, text);
	struct node *before = parse(&editor, error), *after = NULL;
	bool good = before;

	/* Parsing the tree first also keeps a loop of aliases away from node_end(). */
	for (size_t round = 0; good && outcome == EDIT_AGAIN; round++) {
		outcome = round > strlen(path) ? EDIT_FAILED : edit_once(&editor, path, value);
		node_free(after);
		after = parse(&editor, error);
		good = outcome != EDIT_FAILED && after && is_same_tree(before, after, path);
	}
	if (before && !good)
		error_set(error, ERR_UNSUPPORTED,
			  "%s cannot be changed without changing other settings; write its section "
			  "as plain keys and values, with no anchor, alias or merge key",
			  path);
	node_free(before);
	node_free(after);
	buf_free(good ? text : &editor.text);
	if (good)
		*text = editor.text;
	return good;
}

void yaml_quote(struct buf *out, const char *text)
{
	struct text cells = { 0 };

	text_decode(&cells, text, strlen(text));
	buf_puts(out, "\"");
	for (size_t i = 0; i < cells.length; i++) {
		buf_puts(out, cells.cells[i] == '"' || cells.cells[i] == '\\' ? "\\" : "");
		text_encode(out, &cells.cells[i], 1);
	}
	buf_puts(out, "\"");
	text_free(&cells);
}
