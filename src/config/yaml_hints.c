/* Explains the likely cause and the fix for text that is not valid YAML. */
#include "config/yaml_hints.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#define NO_BREAK_SPACE "\xc2\xa0"

/* Characters that libyaml refuses, or takes for a line end although editors do not. */
static bool is_control(int32_t ch)
{
	return (ch < 0x20 && ch != '\t' && ch != '\n') || (ch >= 0x7f && ch < 0xa0) ||
	       ch == 0x2028 || ch == 0x2029 || ch == 0xfffe || ch == 0xffff;
}

/* Skips a line's indentation, and a "-" or a "key:" after it. */
static const char *skip_lead(const char *line)
{
	const char *start = line + strspn(line, " "), *end = start;

	while (isalnum((unsigned char)*end) || *end == '_')
		end++;
	if (*end == (end == start ? '-' : ':'))
		return end + 1 + strspn(end + 1, " ");
	return start;
}

static const char *line_problem(const char *line)
{
	if (strncmp(skip_lead(line), NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0)
		return "a no-break space (U+00A0), as in text copied from a web page, stands for "
		       "an ordinary one; type the line's spaces again";
	if (strncmp(line, "```", 3) == 0)
		return "``` is Markdown, not YAML; remove the line";
	if (strncmp(line, "%TAG", 4) == 0) /* libyaml takes quadratic time over these */
		return "%TAG is not supported; remove it";
	return NULL;
}

bool yaml_check_text(const struct buf *text, struct error *error)
{
	int32_t ch = '\n';
	int line = 0;

	for (size_t at = 0; at < text->length;) {
		const char *problem = ch == '\n' ? line_problem(text->data + at) : NULL;

		line += ch == '\n';
		if (problem)
			return fail(error, ERR_VALUE, "%d: %s", line, problem);
		at += (size_t)utf8proc_iterate((const uint8_t *)text->data + at, -1, &ch);
		if (is_control(ch))
			return fail(
				error, ERR_VALUE,
				"%d: the control character U+%04X is not allowed; remove it, or "
				"save the file as plain UTF-8 text",
				line, (unsigned)ch);
	}
	return true;
}

/* Looks only at what stands before the line's first quote or comment. */
static bool has_bare_ipv6(const char *line)
{
	size_t length = strcspn(line, "\"'#\n");
	const char *bracket_colon = memmem(line, length, "]:", 2);

	return memmem(line, length, "::", 2) ||
	       (bracket_colon && isdigit((unsigned char)bracket_colon[2]));
}

const char *yaml_line_hint(const char *text, int line)
{
	for (; line > 1 && *text; text++)
		line -= *text == '\n';
	if (memchr(text, '\t', strspn(text, " \t-")))
		return "the line is indented with a tab; use spaces";
	if (has_bare_ipv6(text))
		return "put an IPv6 address in quotes, as in \"[::1]:13667\" or \"::1\"";
	return NULL;
}

const char *yaml_problem_hint(const char *problem)
{
	static const struct {
		const char *part, *hint;
	} hints[] = {
		{ "mapping values", "put text that contains \": \" in quotes; if this is a key, "
				    "check its indentation and the colon on the line above" },
		{ "expected ':'", "write KEY: VALUE, with a space after the colon" },
		{ "',' or ']'", "close the [ with a ], and put text with punctuation in quotes" },
		{ "',' or '}'", "close the { with a }, and put commas between its keys" },
		{ "end of stream", "close the quote" },
		{ "escape",
		  "inside double quotes write a backslash as \\\\, or use single quotes" },
		{ "hexdecimal", "inside double quotes write a backslash as \\\\" },
		{ "cannot start any token", "put text that starts with % @ or ` in quotes" },
	};

	for (size_t i = 0; i < LENGTH(hints); i++)
		if (strstr(problem, hints[i].part))
			return hints[i].hint;
	return "check that the keys of a section are indented alike, and that quotes and brackets "
	       "enclose a whole value";
}
