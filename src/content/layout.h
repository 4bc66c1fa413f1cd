/* The kinds of layout and their options. */
#pragma once

#include "content/template.h"
#include "util/parse.h"

/* What a row takes from `line`. */
enum input {
	INPUT_TEXT,
	INPUT_LINES,    /* text, of which the last few are kept */
	INPUT_NUMBER,   /* [LABEL] NUMBER */
	INPUT_NUMBERS,  /* the same, with a history */
	INPUT_DURATION, /* [LABEL] DURATION */
	INPUT_NONE,
};

enum show_value { VALUE_OFF, VALUE_ON, VALUE_WITH_LABEL };

struct canvas;

struct layout_kind {
	const char *name;
	enum input input;
	void (*render)(const struct canvas *canvas);
	unsigned options; /* a bit for each that it takes */
	enum align align;
	const char *about;
};

struct layout {
	const struct layout_kind *kind;
	enum input input; /* the kind's, unless a template takes the place of `line` */
	char *source;     /* the options as they were typed, or NULL */
	int rows;
	enum align align;
	enum overflow overflow;
	nanos step;
	nanos blink;     /* how long it is shown, and hidden; 0 for steady */
	double min, max; /* NAN to autoscale to the numbers in view */
	enum show_value show_value;
	bool track;
	struct template template;
	char *clock_format;
	nanos ttl; /* 0 for none */
	bool stale_clears;
};

/* The rows are `struct layout_kind`. */
struct names layout_kinds(void);

/* Plain text from the left. */
void layout_init(struct layout *layout);

/*
 * Reads a kind and its `key=value` options, for a row with `room` rows from it to the bottom.
 * The caller frees the layout if this succeeds.
 */
bool layout_parse(struct layout *layout, const char *kind, const char *options, int room,
		  struct error *error);

/* Fails if the layout takes more than `room` rows. */
bool layout_check_room(const struct layout *layout, int room, struct error *error);

/* Appends the options as they were typed, and one more if the layout must shrink to `room` rows. */
void layout_write_options(const struct layout *layout, int room, struct buf *out);

/* Appends the names of the options that a kind takes. */
void layout_list_options(const struct layout_kind *kind, struct buf *out);

/* Whether it keeps what came before: a sparkline or a log. */
bool layout_has_history(const struct layout *layout);

/* Whether it shows one row of text as it comes: left, center or right, without a template. */
bool layout_is_plain(const struct layout *layout);

/* Leaves it as layout_init() does. */
void layout_free(struct layout *layout);
