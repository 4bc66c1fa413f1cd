/* Builds the tree from libyaml's events. */
#include "config/yaml_tree.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "config/saved_text.h"
#include "config/yaml_hints.h"
#include "util/parse.h"

enum { MAX_ANCHORS = 256, FOLD_COLUMN = 80 };

struct anchor {
	char *name;
	const struct node *node;
};

struct builder {
	yaml_parser_t parser;
	yaml_event_t event; /* the one being looked at */
	struct buf text;
	bool text_is_whole;
	const char *cursor; /* the position in the text of the last scalar */
	yaml_mark_t cursor_mark;
	/* A node is entered here once it is complete, so no alias can lead into itself. */
	struct anchor anchors[MAX_ANCHORS];
	int anchor_count, nodes;
	size_t copied_bytes;
	struct node merged; /* its children are the values of merge keys, which anchors may name */
	struct error *error;
};

#define refuse(builder, code, format, ...)                                                         \
	fail((builder)->error, code, "%d: " format, line_of((builder)->event.start_mark),          \
	     ##__VA_ARGS__)

static int line_of(yaml_mark_t mark)
{
	return (int)mark.line + 1;
}

static bool syntax_error(struct builder *builder)
{
	const yaml_parser_t *parser = &builder->parser;
	const char *problem = parser->problem ? parser->problem : "out of memory";
	int line = line_of(parser->problem_mark), start = line_of(parser->context_mark);
	const char *hint = yaml_line_hint(buf_string(&builder->text), line);
	char context[96] = "";

	if (parser->context && start != line)
		snprintf(context, sizeof context, " %s from line %d", parser->context, start);
	return fail(builder->error, ERR_VALUE, "%d: not valid YAML (%s%s): %s", line, problem,
		    context, hint ? hint : yaml_problem_hint(problem));
}

static bool advance(struct builder *builder)
{
	yaml_event_delete(&builder->event);
	return yaml_parser_parse(&builder->parser, &builder->event) || syntax_error(builder);
}

/* libyaml's marks count characters, not bytes. They are asked for in ascending order. */
static const char *text_at(struct builder *builder, yaml_mark_t mark)
{
	yaml_mark_t *now = &builder->cursor_mark;

	while (*builder->cursor && (now->line < mark.line || now->column < mark.column)) {
		bool line_end = *builder->cursor++ == '\n';

		now->line += line_end;
		now->column = line_end ? 0 : now->column + 1;
		while ((*builder->cursor & 0xc0) == 0x80)
			builder->cursor++;
	}
	return builder->cursor;
}

static bool is_hash_cut(const char *after)
{
	after += strspn(after, " \t");
	return after[0] == '#' && !strchr(" \t\n#", after[1]);
}

/*
 * The lines of the present word that YAML joins to the one before with a space, or NULL. A break
 * after FOLD_COLUMN is left out: programs that write YAML make those by themselves.
 */
static char *joined_lines(struct builder *builder)
{
	const yaml_event_t *event = &builder->event;
	const char *line = text_at(builder, event->start_mark),
		   *end = text_at(builder, event->end_mark);
	bool continues = event->data.scalar.style != YAML_FOLDED_SCALAR_STYLE;
	size_t column = event->start_mark.column;
	struct buf joined = { 0 };

	for (const char *stop; (stop = memchr(line, '\n', (size_t)(end - line))); column = 0) {
		const char *next = stop + 1 + strspn(stop + 1, " \t");

		if (continues && next < end && *next != '\n' && stop[-1] != '\\' &&
		    column + (size_t)(stop - line) < FOLD_COLUMN)
			buf_printf(&joined, "%.*s\n",
				   (int)(MIN(strchrnul(next, '\n') - next, end - next)), next);
		continues = *next != '\n';
		line = stop + 1;
	}
	return joined.data;
}

static struct node *node_new(struct node *parent, int line)
{
	struct node *node = xzalloc(sizeof *node);

	node->line = line;
	node->text = xstrdup("");
	node->parent = parent;
	if (parent) {
		*(parent->last ? &parent->last->next : &parent->first) = node;
		parent->last = node;
		parent->count++;
	}
	return node;
}

static void set_word(struct node *node, const char *text)
{
	free(node->text);
	node->text = xstrdup(text);
	node->kind = NODE_WORD;
}

static bool within_limits(struct builder *builder, enum node_kind kind, int depth)
{
	if (kind >= NODE_LIST && depth > YAML_MAX_DEPTH)
		return refuse(builder, ERR_LIMIT, "nested more than %d levels deep",
			      YAML_MAX_DEPTH);
	if (++builder->nodes > YAML_MAX_NODES)
		return refuse(builder, ERR_LIMIT,
			      "more than %d values, counting each use of an alias", YAML_MAX_NODES);
	if (builder->copied_bytes > YAML_MAX_BYTES)
		return refuse(builder, ERR_LIMIT, "the aliases stand for more than 1 MB of text");
	return true;
}

static bool copy_node(struct builder *builder, struct node *to, const struct node *from, int depth)
{
	builder->copied_bytes += strlen(from->text) + (from->key ? strlen(from->key) : 0);
	if (!within_limits(builder, from->kind, depth))
		return false;
	set_word(to, from->text);
	to->kind = from->kind;
	to->joined = from->joined ? xstrdup(from->joined) : NULL;
	to->literal = from->literal;
	to->hash_cut = from->hash_cut;
	for (const struct node *child = from->first; child; child = child->next) {
		struct node *copy = node_new(to, to->line);

		copy->key = child->key ? xstrdup(child->key) : NULL;
		if (!copy_node(builder, copy, child, depth + 1))
			return false;
	}
	return true;
}

static bool build_alias(struct builder *builder, struct node *node, int depth)
{
	const char *name = (const char *)builder->event.data.alias.anchor;

	for (int i = builder->anchor_count - 1; i >= 0; i--)
		if (strcmp(builder->anchors[i].name, name) == 0)
			return copy_node(builder, node, builder->anchors[i].node, depth);
	return refuse(builder, ERR_VALUE,
		      "the alias *%.40s must come after the whole of the value marked &%.40s; put "
		      "text that starts with * in quotes",
		      name, name);
}

/* The present event's text, or NULL if it cannot be kept as written. */
static const char *scalar_text(struct builder *builder)
{
	const char *text = (const char *)builder->event.data.scalar.value;

	if (strlen(text) != builder->event.data.scalar.length)
		(void)refuse(builder, ERR_VALUE, "text cannot contain a NUL character (\\0)");
	else if (!builder->text_is_whole && strstr(text, BROKEN_CHARACTER))
		(void)refuse(builder, ERR_VALUE,
			     "\"%.40s\" is not UTF-8 (Windows-1252 or Latin-1, perhaps); save the "
			     "file as UTF-8",
			     text);
	else
		return text;
	return NULL;
}

static bool build_word(struct builder *builder, struct node *node, int depth)
{
	static const char *const nothing[] = { "", "~", "null" };
	yaml_scalar_style_t style = builder->event.data.scalar.style;
	bool plain = style == YAML_PLAIN_SCALAR_STYLE;
	const char *text = scalar_text(builder);

	if (!text || !within_limits(builder, NODE_WORD, depth))
		return false;
	if (plain && names_find(NAMES(nothing), text) >= 0)
		return true;
	set_word(node, text);
	node->literal = style == YAML_LITERAL_SCALAR_STYLE;
	node->joined = node->literal ? NULL : joined_lines(builder);
	node->hash_cut = plain && is_hash_cut(text_at(builder, builder->event.end_mark));
	return true;
}

/* Leaves the parser at the key's value. */
static bool take_key(struct builder *builder, struct node *node)
{
	if (builder->event.type != YAML_SCALAR_EVENT) {
		const char *hint = yaml_line_hint(buf_string(&builder->text), node->line);

		return refuse(builder, ERR_VALUE, "a key must be a plain word: %s",
			      hint ? hint : "put text that starts with [ { or * in quotes");
	}
	const char *text = scalar_text(builder);

	if (!text)
		return false;
	node->key = xstrdup(text);
	return advance(builder);
}

/* Copies the keys of `from` that the map lacks. */
static bool merge_map(struct builder *builder, struct node *map, const struct node *from, int depth)
{
	if (from->kind != NODE_MAP)
		return fail(
			builder->error, ERR_VALUE,
			"%d: << merges sections; give it an alias such as *name, or a list of them",
			from->line);
	for (const struct node *child = from->first; child; child = child->next) {
		/*
		 * The search counts against the limit on values, so that no file can make it take
		 * long.
		 */
		builder->nodes += map->count;
		if (!within_limits(builder, NODE_WORD, depth))
			return false;
		if (node_child(map, child->key))
			continue;
		struct node *copy = node_new(map, from->line);

		copy->key = xstrdup(child->key);
		if (!copy_node(builder, copy, child, depth + 1))
			return false;
	}
	return true;
}

/* The map's own keys win, and then those of the first section in a list. */
static bool merge(struct builder *builder, struct node *map, const struct node *value, int depth)
{
	if (value->kind != NODE_LIST)
		return merge_map(builder, map, value, depth);
	for (const struct node *item = value->first; item; item = item->next)
		if (!merge_map(builder, map, item, depth))
			return false;
	return true;
}

static bool is_merge_key(const yaml_event_t *event)
{
	return event->type == YAML_SCALAR_EVENT &&
	       event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
	       strcmp((const char *)event->data.scalar.value, "<<") == 0;
}

static bool build(struct builder *builder, struct node *node, int depth);

static bool build_children(struct builder *builder, struct node *node, int depth)
{
	bool is_map = builder->event.type == YAML_MAPPING_START_EVENT;
	yaml_event_type_t end = is_map ? YAML_MAPPING_END_EVENT : YAML_SEQUENCE_END_EVENT;
	const struct node *to_merge = NULL;

	node->kind = is_map ? NODE_MAP : NODE_LIST;
	if (!within_limits(builder, node->kind, depth))
		return false;
	while (advance(builder)) {
		if (builder->event.type == end)
			return !to_merge || merge(builder, node, to_merge, depth);
		bool merges = is_map && is_merge_key(&builder->event);
		struct node *child = node_new(merges ? &builder->merged : node,
					      line_of(builder->event.start_mark));

		if (merges && to_merge)
			return refuse(builder, ERR_VALUE,
				      "<< is given twice; use one, with a list such as [*a, *b]");
		if (merges)
			to_merge = child;
		if ((is_map && !take_key(builder, child)) || !build(builder, child, depth + 1))
			return false;
	}
	return false;
}

static bool add_anchor(struct builder *builder, const char *name, const struct node *node)
{
	if (builder->anchor_count == MAX_ANCHORS)
		return refuse(builder, ERR_LIMIT, "more than %d anchors", MAX_ANCHORS);
	builder->anchors[builder->anchor_count++] = (struct anchor){ xstrdup(name), node };
	return true;
}

static void get_properties(const yaml_event_t *event, const char **anchor, const char **tag)
{
	if (event->type == YAML_SCALAR_EVENT) {
		*anchor = (const char *)event->data.scalar.anchor;
		*tag = (const char *)event->data.scalar.tag;
	} else if (event->type == YAML_SEQUENCE_START_EVENT) {
		*anchor = (const char *)event->data.sequence_start.anchor;
		*tag = (const char *)event->data.sequence_start.tag;
	} else {
		*anchor = (const char *)event->data.mapping_start.anchor;
		*tag = (const char *)event->data.mapping_start.tag;
	}
}

/* Fills the node from the present event on, and leaves the parser at the node's last event. */
static bool build(struct builder *builder, struct node *node, int depth)
{
	static const char standard_tags[] = "tag:yaml.org,2002:";
	const char *anchor, *tag;

	if (builder->event.type == YAML_ALIAS_EVENT)
		return build_alias(builder, node, depth);
	get_properties(&builder->event, &anchor, &tag);
	if (tag && strncmp(tag, standard_tags, strlen(standard_tags)) != 0)
		return refuse(builder, ERR_VALUE,
			      "tags are not supported; put text that starts with ! in quotes");
	char *name = anchor ? xstrdup(anchor) : NULL; /* the event will be gone */
	bool ok = builder->event.type == YAML_SCALAR_EVENT ? build_word(builder, node, depth)
							   : build_children(builder, node, depth);

	ok = ok && (!name || add_anchor(builder, name, node));
	free(name);
	return ok;
}

/* A stray "---" at the start or the end of a file makes such a document. */
static bool is_empty_document(const yaml_event_t *first)
{
	return first->type == YAML_SCALAR_EVENT && !first->data.scalar.length;
}

static bool build_stream(struct builder *builder, struct node *root)
{
	bool seen = false;

	while (advance(builder)) {
		if (builder->event.type == YAML_STREAM_END_EVENT)
			return true;
		if (builder->event.type != YAML_DOCUMENT_START_EVENT)
			continue;
		int line = line_of(builder->event.start_mark);

		if (!advance(builder))
			return false;
		if (is_empty_document(&builder->event))
			continue;
		if (seen)
			return fail(builder->error, ERR_VALUE,
				    "%d: a second YAML document starts here; remove the \"---\"",
				    line);
		seen = true;
		root->line = line_of(builder->event.start_mark);
		if (!build(builder, root, 1))
			return false;
	}
	return false;
}

static bool run_parser(struct builder *builder, struct node *root)
{
	builder->cursor = buf_string(&builder->text);
	must(yaml_parser_initialize(&builder->parser) ? builder : NULL);
	yaml_parser_set_input_string(&builder->parser, (const unsigned char *)builder->cursor,
				     builder->text.length);
	bool ok = build_stream(builder, root);

	yaml_event_delete(&builder->event);
	yaml_parser_delete(&builder->parser);
	node_free(builder->merged.first);
	for (int i = 0; i < builder->anchor_count; i++)
		free(builder->anchors[i].name);
	return ok;
}

struct node *yaml_tree_parse(const char *bytes, size_t size, struct error *error)
{
	if (size > YAML_MAX_BYTES) {
		error_set(error, ERR_LIMIT, "1: the file is larger than 1 MB");
		return NULL;
	}
	struct builder builder = { .error = error };
	struct node *root = node_new(NULL, 1);

	builder.text_is_whole = saved_text_decode(&builder.text, bytes, size);
	if (!yaml_check_text(&builder.text, error) || !run_parser(&builder, root)) {
		node_free(root);
		root = NULL;
	}
	buf_free(&builder.text);
	return root;
}

void node_free(struct node *node)
{
	while (node) {
		struct node *next = node->next;

		node_free(node->first);
		free(node->key);
		free(node->text);
		free(node->joined);
		free(node);
		node = next;
	}
}

const struct node *node_child(const struct node *map, const char *key)
{
	for (const struct node *child = map ? map->first : NULL; child; child = child->next)
		if (child->key && strcasecmp(child->key, key) == 0)
			return child;
	return NULL;
}

const char *node_path(const struct node *node, char path[NODE_PATH_SIZE])
{
	path[0] = '\0';
	if (node->parent)
		node_path(node->parent, path);
	size_t length = strlen(path);

	/*
	 * Text after a colon is a value that was typed with no space after its key. It could be a
	 * secret, so it is not quoted.
	 */
	if (node->key)
		snprintf(path + length, NODE_PATH_SIZE - length, "%s%.*s", length ? "." : "",
			 (int)MIN(strcspn(node->key, ":"), 40), node->key);
	return path;
}
