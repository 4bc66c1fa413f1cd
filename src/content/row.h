/* One row of a page: a layout, and the content that it shows. */
#pragma once

#include "content/layout.h"
#include "content/store.h"

enum { MAX_LOG_LINE = 256 }; /* cells */

struct row {
	struct layout layout;
	bool laid_out;    /* a command has set its layout, even if to the default */
	struct text text; /* as last sent */
	struct reading reading;
	/* The history of a log or a sparkline, oldest first. */
	union {
		struct text lines[MAX_ROWS - 1];
		double values[MAX_COLUMNS - 1];
	} past;
	int past_count;
	bool filled;      /* it has content; a log's last line may be empty */
	nanos sent_at;    /* for the ttl */
	nanos started_at; /* for a timer; unlike `sent_at`, `expire` leaves it alone */
	nanos changed_at; /* by the page's time on display; for scrolling */
};

void row_init(struct row *row);

/* Empties it; the layout stays. */
void row_clear(struct row *row);

/* Takes ownership of the layout. The row keeps its content if the new layout can show it. */
void row_set_layout(struct row *row, struct layout *layout);

/* Leaves it as row_init() does. */
void row_reset(struct row *row);

/* Sets `changed` unless it is the same text again. */
bool row_set_text(struct row *row, const struct text *text, nanos now, bool *changed,
		  struct error *error);

/* For a sparkline or a log: appends its template, filled with the values as they are now. */
void row_append_template(struct row *row, const struct content *content, nanos now);

/* When the text that it was sent turns stale, or NEVER. */
nanos row_text_stale_at(const struct row *row);

/* Whether that text is stale, or a value in its template is. */
bool row_is_stale(const struct row *row, const struct content *content, nanos now);

bool row_is_empty(const struct row *row, const struct content *content, nanos now);

/* When a timer reaches 0:00. */
static inline nanos row_timer_end(const struct row *row)
{
	return row->started_at + (nanos)(row->reading.value * (double)SECOND + 0.5);
}

void row_render(const struct row *row, const struct content *content, int index, nanos time_shown,
		struct frame *frame, struct moment at);
