/* Fills a template with the values as they are now. */
#include <math.h>
#include <string.h>

#include "content/template.h"
#include "content/value.h"

enum { LONGEST_READING = 256 };

#define LONGEST_TIME 1e12 /* seconds */

static void append_cells(struct text *out, uint32_t cell, int count)
{
	while (count-- > 0)
		text_append(out, &cell, 1);
}

static bool write_time(struct text *out, struct span value)
{
	double seconds;

	if (!reading_seconds(span_trim_end(value), &seconds) || fabs(seconds) >= LONGEST_TIME)
		return false;
	number_write_time(out, llround(seconds));
	return true;
}

static bool write_number(struct text *out, const struct template_part *part, struct span value)
{
	struct number number;
	size_t length = reading_number(value, &number);

	if (!length)
		return false;
	if (part->format == FORMAT_SI)
		number_write_si(out, number);
	else
		number_write_fixed(out, number, part->precision);
	text_append(out, value.cells + length, value.length - length);
	return true;
}

/* False if there is no reading. */
static bool write_value(struct text *out, const struct template_part *part, struct span value)
{
	if (part->format == FORMAT_TIME)
		return write_time(out, span_trim_start(value));
	if (part->format != FORMAT_TEXT)
		return write_number(out, part, span_trim_start(value));
	text_append(out, value.cells, value.length);
	return value.length;
}

/* Replaces `field` with what the part shows, before any padding. */
static void write_field(struct text *field, const struct template_part *part,
			const struct filling *filling, struct filled *filled)
{
	const struct value *value = value_find(filling->content, part->name);
	nanos stale_at = value_stale_at(value, filling->ttl);

	field->length = 0;
	if (filling->now >= stale_at) {
		append_cells(field, '?', !filling->stale_clears);
	} else {
		filled->changes_at = MIN(filled->changes_at, stale_at);
		if (!value || !write_value(field, part, span_of(&value->text)))
			append_cells(field, '-', 1);
	}
	if (part->format == FORMAT_TEXT)
		field->length = MIN(field->length, (size_t)part->precision);
}

static void append_field(struct filled *filled, const struct text *field, int width,
			 enum align align)
{
	int indent = box_indent(&(struct box){ .columns = width, .align = align }, field->length);

	filled->fields[filled->field_count].start = filled->text.length;
	append_cells(&filled->text, ' ', indent);
	text_append(&filled->text, field->cells, field->length);
	append_cells(&filled->text, ' ', width - indent - (int)field->length);
	filled->fields[filled->field_count++].end = filled->text.length;
}

void template_fill(const struct template *template, const struct filling *filling,
		   struct filled *filled)
{
	struct text field = { 0 };
	struct number number;

	*filled = (struct filled){ .changes_at = NEVER };
	for (size_t i = 0; i < template->count && filled->text.length < MAX_FILLED; i++) {
		const struct template_part *part = &template->parts[i];

		text_append(&filled->text, part->literal.cells, part->literal.length);
		if (!*part->name)
			break;
		write_field(&field, part, filling, filled);
		bool bare = filling->for_graph && number_read(span_of(&field), &number);

		append_field(filled, &field, bare ? 0 : part->width, part->align);
	}
	text_free(&field);
}

nanos template_stale_at(const struct template *template, const struct content *content, nanos ttl)
{
	nanos first = NEVER;

	for (size_t i = 0; i + 1 < template->count; i++)
		first = MIN(first,
			    value_stale_at(value_find(content, template->parts[i].name), ttl));
	return first;
}

bool filled_is_literal(const struct filled *filled, size_t index)
{
	for (size_t i = 0; i < filled->field_count; i++)
		if (index >= filled->fields[i].start && index < filled->fields[i].end)
			return false;
	return true;
}

/*
 * Whether the word at `start` comes from a value. In "Disk 2 {state}", the 2 is part of the label,
 * and must not be taken for the reading.
 */
static bool word_has_value(const struct filled *filled, size_t start)
{
	for (size_t at = start; at < filled->text.length && filled->text.cells[at] != ' '; at++)
		if (!filled_is_literal(filled, at))
			return true;
	return !filled->field_count;
}

/* In "{name} {state}" with the name "Disk 2", the 2 is part of the label. */
static bool is_inside_label(const struct filled *filled, size_t start)
{
	for (size_t i = 0; i + 1 < filled->field_count; i++) {
		size_t first = filled->fields[i].start;

		if (start > first && start < filled->fields[i].end)
			return span_trim_end(
				       (struct span){ filled->text.cells + first, start - first })
				.length;
	}
	return false;
}

static bool has_reading(const struct filled *filled, bool si, struct reading *reading)
{
	struct error ignored;

	return filled->text.length <= LONGEST_READING &&
	       reading_parse(span_of(&filled->text), si, reading, &ignored) &&
	       word_has_value(filled, reading->number_at) &&
	       !is_inside_label(filled, reading->number_at);
}

static size_t last_field_start(const struct filled *filled)
{
	return filled->field_count ? filled->fields[filled->field_count - 1].start : 0;
}

/* Puts a blank between a label and a value that touch, as in "CPU:{cpu}%". False if none do. */
static bool part_label(struct filled *filled)
{
	struct text *text = &filled->text;
	size_t word = span_word_start(span_of(text), last_field_start(filled));

	for (size_t i = 0; i < filled->field_count; i++) {
		size_t at = filled->fields[i].start;

		/* The colon of "{minutes}:{seconds}" ends no label. */
		if (at < word + 2 || !is_one_of(text->cells[at - 1], ":=") ||
		    !filled_is_literal(filled, at - 2))
			continue;
		append_cells(text, ' ', 1);
		memmove(text->cells + at + 1, text->cells + at,
			(text->length - 1 - at) * sizeof *text->cells);
		text->cells[at] = ' ';
		for (; i < filled->field_count; i++) {
			filled->fields[i].start++;
			filled->fields[i].end++;
		}
		return true;
	}
	return false;
}

void filled_read(struct filled *filled, bool si, struct reading *reading)
{
	struct error ignored;

	if (has_reading(filled, si, reading) ||
	    (part_label(filled) && has_reading(filled, si, reading)))
		return;
	filled->text.length = span_word_start(span_of(&filled->text),
					      MIN(last_field_start(filled), LONGEST_READING));
	append_cells(&filled->text, '-', 1);
	reading_parse(span_of(&filled->text), si, reading, &ignored);
}
