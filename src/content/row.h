/* One row of a page: a layout, and the content that it shows. */
#pragma once

#include "content/layout.h"
#include "content/store.h"

enum { MAX_LOG_LINE = 256 }; /* cells */

/* [LABEL] NUMBER, as parts of a row's text. */
struct reading {
	size_t label_length, number_at, number_length;
	double value;
};

struct row {
	struct layout layout;
	bool laid_out;       /* by a command, even if to the default */
	bool layout_removed; /* with `main`, which the state file must say or `startup` would win */
	struct text text;    /* as last sent */
	struct reading reading;
	/* What came before it, oldest first: */
	union {
		struct text lines[MAX_ROWS - 1];
		double values[MAX_COLUMNS - 1];
	} past;
	int past_count;
	bool filled;      /* a log's last line may be empty */
	nanos sent_at;    /* for the ttl */
	nanos changed_at; /* in the page's airtime, for scrolling */
};

void row_init(struct row *row);

/* Empties it; the layout stays. */
void row_clear(struct row *row);

/* Takes over the layout. Content that it can show is kept. */
void row_set_layout(struct row *row, struct layout *layout);

/* Leaves it as row_init() does. */
void row_reset(struct row *row);

/* Sets `changed` unless it is the same text again. */
bool row_set_text(struct row *row, const struct text *text, bool *changed, struct error *error);

bool row_is_stale(const struct row *row, const struct content *content, nanos now);
bool row_is_empty(const struct row *row, nanos now);

/* When something sent at this moment goes stale on the row, or NEVER. */
static inline nanos row_stale_at(const struct row *row, nanos sent_at)
{
	return row->layout.ttl ? sent_at + row->layout.ttl : NEVER;
}

/* Whether the row is a `format` that shows this value. */
bool row_uses_value(const struct row *row, const char *name);

void row_render(const struct row *row, const struct content *content, int index, nanos airtime,
		struct frame *frame, struct moment at);
