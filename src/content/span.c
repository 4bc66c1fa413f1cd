/* Parts of a text, and where a text may be cut. */
#include "content/span.h"

#include <string.h>

bool is_one_of(uint32_t cell, const char *characters)
{
	return cell && cell < 0x80 && strchr(characters, (int)cell);
}

struct span span_after(struct span span, size_t count)
{
	return count ? (struct span){ span.cells + count, span.length - count } : span;
}

struct span span_trim_start(struct span span)
{
	while (span_at(span, 0) == ' ')
		span = span_after(span, 1);
	return span;
}

struct span span_trim_end(struct span span)
{
	while (span.length && span.cells[span.length - 1] == ' ')
		span.length--;
	return span;
}

size_t span_word_start(struct span span, size_t end)
{
	while (end && span.cells[end - 1] != ' ')
		end--;
	return end;
}

/* A letter right after a number's last digit counts as part of it, since 1.2M is not 1.2. */
static bool splits_number(struct span span, size_t at)
{
	uint32_t before = span.cells[at - 1], after = span.cells[at];
	bool digit_earlier = at > 1 && is_digit(span.cells[at - 2]);

	if (is_digit(before))
		return after != ' ';
	if (is_one_of(before, "eE"))
		return digit_earlier && (is_digit(after) || is_one_of(after, "+-"));
	return is_digit(after) &&
	       (is_one_of(before, "+-.") || (digit_earlier && is_one_of(before, ",:/'")));
}

struct span span_cut(struct span span, size_t length)
{
	if (length >= span.length)
		return span;
	while (length && splits_number(span, length))
		length--;
	return (struct span){ span.cells, length };
}
