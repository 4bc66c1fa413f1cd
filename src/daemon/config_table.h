/* Settings as table rows, and the walk that reads a YAML tree by them. For config*.c only. */
#pragma once

#include "daemon/config.h"
#include "daemon/yaml_tree.h"

/* A GPIO line that some key asks for. The chip may be filled in later. */
struct line_claim {
	const struct node *node;
	const char *chip;
	const struct line_name *line;
};

enum { MAX_LINE_CLAIMS = 3 + 8 + 2 + MAX_BUTTONS }; /* rs, e, rw; data; reset, backlight; keys */

struct reader {
	struct config *config;
	struct error *error;
	const struct setting *root;
	const struct setting *setting; /* the row being read */
	const struct node *node;       /* what is being read; a failure is reported here */
	int index;                     /* of that node, in a list or among free keys */
	struct line_claim claims[MAX_LINE_CLAIMS];
	int claim_count;
};

/* A key. It takes a word if it has `read`, and a section if it has `keys`; some take either. */
struct setting {
	const char *name;
	bool (*read)(struct reader *reader, const char *word);
	struct names keys; /* rows of `struct setting`; read in their order, not the file's */
	int most;          /* if not 0, a list of up to so many words is taken too */
	bool free_keys;    /* the list is a map, with keys that the user chooses */
	bool list_only;    /* a single word will not do, and `form` describes the whole list */
	const char *form;  /* what to write, for errors: "must be FORM" */
	bool required;     /* if it applies, and its section is given */
	unsigned buses;    /* 1 << enum bus_type for each that it applies to; 0 for all */
	bool (*applies)(struct reader *reader); /* a further condition, which says why not */
	bool (*check)(struct reader *reader);   /* runs once the whole value has been read */
	size_t offset, size;                    /* of its field in `struct config` */
	int min, max;
};

#define FIELD(member)                                                                              \
	.offset = offsetof(struct config, member), .size = sizeof(((struct config *)0)->member)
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

bool read_setting(struct reader *reader, const struct setting *setting, const struct node *node);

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

/* A file's name, seen from the configuration's folder. The caller frees it; NULL on failure. */
char *take_path(struct reader *reader, const char *word);

/* off, false, no or none. */
bool is_off(const char *word);

/* Made of these characters only, and not empty. */
bool consists_of(const char *word, const char *characters);

#define DIGITS "0123456789"
