/* Reads a YAML file into a struct, by a table of settings that the caller supplies. */
#pragma once

#include "config/yaml_tree.h"
#include "util/parse.h"

/* A choice in the file that decides which other keys apply, as the bus type does. */
struct variants {
	const char *noun; /* for errors */
	struct names names;
	int chosen;
};

/* Set the first four, and `variants` if a row has `only_for`; zero the rest. */
struct reader {
	const char *path;
	const struct setting *root; /* the row for the whole file */
	void *target;               /* the struct that the rows' offsets refer to */
	struct error *error;
	struct variants variants;
	const struct setting *setting; /* the row being read */
	const struct node *node;       /* what is being read; a failure is reported here */
	int index;                     /* of that node, in a list or among free keys */
};

/*
 * One row of the table: a key. Its value is a word (a YAML scalar) if it has `read`, and a section
 * (a YAML map) if it has `keys`. Some keys take either.
 */
struct setting {
	const char *name;
	bool (*read)(struct reader *reader, const char *word);
	struct names keys; /* rows of `struct setting`; read in their order, not the file's */
	int most;          /* if not 0, a list of up to so many words is taken too */
	bool free_keys;    /* the list is a map, with keys that the user chooses */
	bool list_only;    /* a single word will not do, and `form` describes the whole list */
	const char *form;  /* what to write, for errors: "must be FORM" */
	bool required;     /* if it applies, and its section is given */
	unsigned only_for; /* a bit for each variant that it applies to; 0 for all */
	bool (*applies)(struct reader *reader);   /* a further condition, which says why not */
	bool (*check)(struct reader *reader);     /* runs once the whole value has been read */
	bool (*read_item)(struct reader *reader); /* for a list of sections, in place of `read` */
	size_t offset, size;                      /* of its field in the target */
	int min, max;
};

/* A file with rows defines FIELD(member) as FIELD_OF(its target's type, member). */
#define FIELD_OF(type, member) .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)
#define KEYS(table) .keys = { (table), LENGTH(table), sizeof((table)[0]) }

/* Rows of the common kinds. */
#define INTEGER(member, low, high)                                                                 \
	.read = read_integer, FIELD(member), .min = (low), .max = (high),                          \
	.form = "a whole number from " #low " to " #high
#define SWITCH(member) .read = read_switch, FIELD(member), .form = "true or false"
#define STRING(member, what) .read = read_string, FIELD(member), .form = (what)

/* Fails with the reader's error; the location is added at the end. */
#define reject(reader, ...) fail((reader)->error, ERR_VALUE, __VA_ARGS__)
#define reject_at(reader, where, ...) ((reader)->node = (where), reject(reader, __VA_ARGS__))

/*
 * Reads the file at `path`. Errors start "FILE:LINE: KEY: ", without the parts that are not known.
 */
bool reader_load(struct reader *reader);

/* The same for bytes that were read from there. */
bool reader_parse(struct reader *reader, const char *bytes, size_t size);

bool read_setting(struct reader *reader, const struct setting *setting, const struct node *node);

/* Appends the names of the variants that have a bit in `mask`, as "a, b or c". */
void reader_list_variants(const struct reader *reader, unsigned mask, struct buf *out);

/* Where the value of the row being read goes. */
void *reader_field(const struct reader *reader);

/* Fails, naming the row's form and the word. */
bool reject_word(struct reader *reader, const char *word);

bool read_integer(struct reader *reader, const char *word);
bool read_switch(struct reader *reader, const char *word);
bool read_string(struct reader *reader, const char *word);

/* Into a `nanos`, which is 0 for off. The row's `min` and `max` (0 for none) are milliseconds. */
bool read_duration_or_off(struct reader *reader, const char *word);
bool take_duration_or_off(struct reader *reader, const char *word, nanos *out);

/* Copies a word into a field, or fails if it is too long. */
bool take_string(struct reader *reader, const char *word, char *field, size_t size);

/* Resolves a path relative to the configuration's folder. The caller frees it; NULL on failure. */
char *take_path(struct reader *reader, const char *word);

/* off, false, no or none. */
bool is_off(const char *word);

/* Made of these characters only, and not empty. */
bool consists_of(const char *word, const char *characters);
