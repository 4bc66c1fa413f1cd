/* Parts of a text, and where a text may be cut. */
#pragma once

#include "text/text.h"

struct span {
	const uint32_t *cells; /* borrowed */
	size_t length;
};

static inline struct span span_of(const struct text *text)
{
	return (struct span){ text->cells, text->length };
}

/* The cell at an index, or 0 past the end. */
static inline uint32_t span_at(struct span span, size_t index)
{
	return index < span.length ? span.cells[index] : 0;
}

static inline bool is_digit(uint32_t cell)
{
	return cell >= '0' && cell <= '9';
}

/* Whether the cell is one of these ASCII characters. */
bool is_one_of(uint32_t cell, const char *characters);

/* What follows the first `count` cells. */
struct span span_after(struct span span, size_t count);

struct span span_trim_start(struct span span);
struct span span_trim_end(struct span span);

/* The index at which the word that ends at `end` begins. */
size_t span_word_start(struct span span, size_t end);

/* At most the first `length` cells. A number that would be cut short is left out altogether. */
struct span span_cut(struct span span, size_t length);
