/* Parses templates. */
#include "content/template.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "content/name.h"

enum { MAX_FIELD_WIDTH = 200 };

static struct template_part *add_part(struct template *template, struct buf *literal)
{
	template->parts = xrealloc(template->parts, ++template->count * sizeof *template->parts);
	struct template_part *part = &template->parts[template->count - 1];

	*part = (struct template_part){ .precision = MAX_FILLED };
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

/* What follows the width: .N, .Nf, si, time or nothing. */
static bool parse_format(struct template_part *part, char *at)
{
	if (strcasecmp(at, "si") == 0 || strcasecmp(at, "time") == 0) {
		part->format = tolower(*at) == 's' ? FORMAT_SI : FORMAT_TIME;
		return true;
	}
	if (*at++ != '.')
		return !at[-1];
	if (!read_width(&at, &part->precision))
		return false;
	part->format = *at ? FORMAT_FIXED : FORMAT_TEXT;
	return !*at || (strcasecmp(at, "f") == 0 && part->precision <= MAX_DECIMALS);
}

/* [<^>][WIDTH][FORMAT]. As in printf, a number is at the right unless it says otherwise. */
static bool parse_form(struct template_part *part, char *at)
{
	static const char aligns[] = {
		[ALIGN_LEFT] = '<', [ALIGN_CENTER] = '^', [ALIGN_RIGHT] = '>'
	};
	const char *align = memchr(aligns, *at, sizeof aligns);

	at += align != NULL;
	if (!*at || (isdigit((unsigned char)*at) && !read_width(&at, &part->width)) ||
	    !parse_format(part, at))
		return false;
	if (align)
		part->align = (enum align)(align - aligns);
	else if (part->format != FORMAT_TEXT)
		part->align = ALIGN_RIGHT;
	return true;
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
			    "\"%.20s\" is no width or format; {x:>3}, {x:<8} and {x:^8} pad, with "
			    "widths up to %d, {x:.4} cuts text, {x:.1f} and {x:>6.1f} round, to at "
			    "most %d decimals, {x:si} gives 1.2M and {x:time} gives 4:05",
			    form, MAX_FIELD_WIDTH, MAX_DECIMALS));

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
	template->source = xstrdup(source);
	for (size_t i = 0; i < template->count; i++)
		template->has_si |= template->parts[i].format == FORMAT_SI;
	buf_free(&literal);
	if (!parsed)
		error_prefix(error, "bad template: ");
	return parsed;
}

bool template_names(const struct template *template, const char *name)
{
	for (size_t i = 0; i < template->count; i++)
		if (strcasecmp(template->parts[i].name, name) == 0)
			return true;
	return false;
}

void template_free(struct template *template)
{
	for (size_t i = 0; i < template->count; i++)
		text_free(&template->parts[i].literal);
	free(template->parts);
	free(template->source);
	*template = (struct template){ 0 };
}
