#include "content/template.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "content/name.h"

enum { MAX_FIELDS = 32, MAX_FIELD_WIDTH = 200, MAX_FILLED = 4096 };

static struct template_part *add_part(struct template *template, struct buf *literal)
{
	template->parts = xrealloc(template->parts, ++template->count * sizeof *template->parts);
	struct template_part *part = &template->parts[template->count - 1];

	*part = (struct template_part){ .longest = MAX_FILLED };
	text_decode(&part->literal, buf_string(literal), literal->length);
	buf_truncate(literal, 0);
	return part;
}

static bool read_width(char **at, int *width)
{
	if (!isdigit((unsigned char)**at))
		return false;
	long value = strtol(*at, at, 10);

	*width = (int)MIN(value, MAX_FIELD_WIDTH);
	return value <= MAX_FIELD_WIDTH;
}

/* [<^>][WIDTH][.LONGEST] */
static bool parse_form(struct template_part *part, char *at)
{
	static const char aligns[] = {
		[ALIGN_LEFT] = '<', [ALIGN_CENTER] = '^', [ALIGN_RIGHT] = '>'
	};
	const char *align = memchr(aligns, *at, sizeof aligns);

	if (align) {
		part->align = (enum align)(align - aligns);
		at++;
	}
	if (*at != '.' && !read_width(&at, &part->width))
		return false;
	if (*at == '.') {
		at++;
		return read_width(&at, &part->longest) && !*at;
	}
	return !*at;
}

static bool parse_field(struct template_part *part, const char *field, size_t length,
			struct error *error)
{
	char *name = must(strndup(field, length)), *form = strchr(name, ':');

	if (form)
		*form++ = '\0';
	bool parsed = name_check(name, "value", "", error) &&
		      (!form || parse_form(part, form) ||
		       fail(error, ERR_VALUE,
			    "\"%.20s\" is no width; write {%s:>3}, {%s:<8}, {%s:^8} or, to cut it, "
			    "{%s:8.8}, with widths up to %d",
			    form, name, name, name, name, MAX_FIELD_WIDTH));

	copy_string(part->name, sizeof part->name, name);
	free(name);
	return parsed;
}

bool template_parse(struct template *template, const char *source, struct error *error)
{
	struct buf literal = { 0 };
	bool parsed = true;

	for (const char *at = source; parsed && *at; at++) {
		bool brace = *at == '{' || *at == '}';
		size_t length = brace ? strcspn(at + 1, "{}") : 0;

		if (!brace || at[1] == at[0]) {
			buf_add(&literal, at, 1);
			at += brace;
		} else if (*at == '}' || at[1 + length] != '}') {
			parsed = fail(
				error, ERR_VALUE,
				"a %c has no partner; write {name}, or %c%c for the brace itself",
				*at, *at, *at);
		} else if (template->count == MAX_FIELDS) {
			parsed = fail(error, ERR_LIMIT, "it takes at most %d values", MAX_FIELDS);
		} else {
			parsed = parse_field(add_part(template, &literal), at + 1, length, error);
			at += length + 1;
		}
	}
	add_part(template, &literal);
	buf_free(&literal);
	if (!parsed)
		error_prefix(error, "bad template: ");
	return parsed;
}

static void append_blanks(struct text *out, int count)
{
	static const uint32_t blank = ' ';

	while (count-- > 0)
		text_append(out, &blank, 1);
}

void template_append(struct text *out, const struct template_part *part, struct span value)
{
	if (out->length >= MAX_FILLED)
		return;
	size_t length = MIN(value.length, (size_t)part->longest);
	int indent =
		box_indent(&(struct box){ .columns = part->width, .align = part->align }, length);

	text_append(out, part->literal.cells, part->literal.length);
	append_blanks(out, indent);
	text_append(out, value.cells, length);
	append_blanks(out, part->width - indent - (int)length);
}

void template_free(struct template *template)
{
	for (size_t i = 0; i < template->count; i++)
		text_free(&template->parts[i].literal);
	free(template->parts);
	*template = (struct template){ 0 };
}
