/* Templates such as "CPU {cpu:>3}% {t:.1f}°C", and filling them with values. */
#pragma once

#include "content/flow.h"
#include "content/reading.h"
#include "content/store.h"

enum { MAX_FIELDS = 32, MAX_FILLED = 4096 };

enum field_format { FORMAT_TEXT, FORMAT_FIXED, FORMAT_SI, FORMAT_TIME };

/* Some plain text, then perhaps a field: the place of a value. */
struct template_part {
	struct text literal;
	char name[NAME_SIZE]; /* empty in the last part */
	enum align align;
	enum field_format format;
	int width;
	int precision; /* the most cells of a text, or the decimals of a fixed number */
};

/* All zeros is no template. */
struct template
{
	char *source;
	struct template_part *parts;
	size_t count;
	bool has_si;
};

/* How a row wants its template filled. */
struct filling {
	const struct content *content;
	nanos now;
	nanos ttl;         /* the row's */
	bool stale_clears; /* a stale value is left out instead of shown as ? */
	bool for_graph;    /* numbers are not padded, since the graph makes room for them */
};

/* A filled template. Free its text with text_free(). */
struct filled {
	struct text text;
	struct {
		size_t start, end;
	} fields[MAX_FIELDS];
	size_t field_count;
	nanos changes_at; /* when the next of its values turns stale */
};

/* Free the template even if this fails. */
bool template_parse(struct template *template, const char *source, struct error *error);

void template_free(struct template *template);

bool template_names(const struct template *template, const char *name);

/* When the first of its values turns stale, or did so, on a row with this ttl; or NEVER. */
nanos template_stale_at(const struct template *template, const struct content *content, nanos ttl);

void template_fill(const struct template *template, const struct filling *filling,
		   struct filled *filled);

/* Whether a cell is the template's own, and not part of a value. */
bool filled_is_literal(const struct filled *filled, size_t index);

/* Reads it as [LABEL] NUMBER. If its values give no number, it is rewritten as "LABEL -". */
void filled_read(struct filled *filled, bool si, struct reading *reading);
