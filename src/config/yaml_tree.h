/* One YAML document as a tree of limited size, with the line number of each node. */
#pragma once

#include "util/error.h"

enum { YAML_MAX_BYTES = 1024 * 1024, YAML_MAX_DEPTH = 32, YAML_MAX_NODES = 100000 };

enum node_kind { NODE_EMPTY, NODE_WORD, NODE_LIST, NODE_MAP };

struct node {
	enum node_kind kind;
	int line;     /* from 1; that of its key if it has one */
	char *key;    /* NULL unless the parent is a map */
	char *text;   /* of a word, else empty */
	char *joined; /* of a word over several lines: those that YAML joined to the one before */
	bool literal; /* a word written as a block of lines, after "|" */
	/* An unquoted word was ended by a comment with no space after the '#', as in "Room #4". */
	bool hash_cut;
	int count; /* of its children */
	struct node *parent, *first, *last, *next;
};

/*
 * Takes the bytes of a file (see saved_text.h). Aliases become copies, merge keys (<<) are
 * resolved, and a file without a document is an empty node. NULL with an error that starts "LINE:
 * ".
 */
struct node *yaml_tree_parse(const char *bytes, size_t size, struct error *error);

/* Accepts NULL. */
void node_free(struct node *node);

/* The first child with this key, in any letter case, or NULL. Accepts NULL. */
const struct node *node_child(const struct node *map, const char *key);

enum { NODE_PATH_SIZE = 96 };

/* The keys that lead to it, as in "display.bus.type". Returns `path`. */
const char *node_path(const struct node *node, char path[NODE_PATH_SIZE]);
