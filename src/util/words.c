/* Splits words and key=value options. */
#include "util/words.h"

#include <string.h>

bool words_left(const char *line)
{
	while (is_blank(*line))
		line++;
	return *line;
}

char *words_next(char **line)
{
	char *word = *line;

	while (is_blank(*word))
		word++;
	char *end = word;

	while (*end && !is_blank(*end))
		end++;
	*line = *end ? end + 1 : end;
	*end = '\0';
	return word;
}

static bool take_quoted(char **line, const char *key, char **value, struct error *error)
{
	char *from = *line + 1, *to = *value = from;

	while (*from && *from != '"') {
		from += from[0] == '\\' && (from[1] == '"' || from[1] == '\\');
		*to++ = *from++;
	}
	if (!*from || (from[1] && !is_blank(from[1])))
		return fail(
			error, ERR_USAGE,
			"the value of %.40s must end at a closing quote; write \\\" for a quote "
			"inside it",
			key);
	*line = from + 1;
	*to = '\0';
	return true;
}

bool words_next_option(char **line, char **key, char **value, struct error *error)
{
	*key = *line + strspn(*line, " \t");
	char *equals = *key + strcspn(*key, "= \t");

	if (*equals != '=')
		return fail(error, ERR_USAGE,
			    "\"%.40s\" is no option; write key=value, with double quotes around a "
			    "value that has spaces",
			    words_next(line));
	*equals = '\0';
	*line = equals + 1;
	if (**line == '"')
		return take_quoted(line, *key, value, error);
	*value = is_blank(**line) ? equals : words_next(line);
	return true;
}
