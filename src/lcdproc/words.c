/* Splits a command into words, and reads them as LCDd does. */
#include "lcdproc/words.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "util/words.h"

static char unescape(char ch)
{
	return ch == 'n' ? '\n' : ch == 'r' ? '\r' : ch == 't' ? '\t' : ch;
}

/* Unquotes the word at *cursor in place, which can only shorten it, and moves past it. */
static const char *take_word(char **cursor)
{
	char *from = *cursor, *to = *cursor;
	char closer = '\0';

	while (*from) {
		char ch = *from++;

		if (ch == '\\') {
			if (!*from)
				return "the line ends in a backslash; write \\\\ for one";
			*to++ = unescape(*from++);
		} else if (closer ? ch == closer : is_blank(ch)) {
			closer = '\0';
			break;
		} else if (!closer && (ch == '"' || ch == '{')) {
			closer = ch == '{' ? '}' : '"';
		} else {
			*to++ = ch;
		}
	}
	*to = '\0';
	*cursor = from;
	return closer ? "a quote or brace is not closed" : NULL;
}

int words_split(char *line, char **words, const char **problem)
{
	for (int count = 0;; count++) {
		while (is_blank(*line))
			line++;
		if (!*line)
			return count;
		if (count == MAX_WORDS) {
			*problem = "over 39 words; put text in quotes";
			return -1;
		}
		words[count] = line;
		*problem = take_word(&line);
		if (*problem)
			return -1;
	}
}

int word_number(const char *word)
{
	int64_t value = 0;

	while (is_blank(*word))
		word++;
	bool negative = *word == '-';

	if (negative || *word == '+')
		word++;
	for (; *word >= '0' && *word <= '9' && value <= INT_MAX; word++)
		value = value * 10 + (*word - '0');
	return (int)(negative ? MAX(-value, INT_MIN) : MIN(value, INT_MAX));
}

bool word_integer(const char *word, int *out)
{
	char *end;

	errno = 0;
	long long value = strtoll(word, &end, 0);

	if (end == word || *end || errno)
		return false;
	*out = (int)CLAMP(value, INT_MIN, INT_MAX);
	return true;
}

int word_choice(const char *word, struct names names)
{
	for (size_t i = 0; i < names.count; i++)
		if (strcmp(word, names_at(names, i)) == 0)
			return (int)i;
	return -1;
}

bool word_backlight(enum light_request *request, const char *word)
{
	static const char *const names[] = {
		[LIGHT_OPEN] = "open",   [LIGHT_ON] = "on",       [LIGHT_OFF] = "off",
		[LIGHT_BLINK] = "blink", [LIGHT_FLASH] = "flash",
	};
	int choice = word_choice(word, NAMES(names));

	if (strcmp(word, "toggle") == 0)
		choice = *request == LIGHT_OFF ? LIGHT_ON : LIGHT_OFF;
	if (choice >= 0)
		*request = choice;
	return choice >= 0;
}

const char *word_undashed(const char *word)
{
	return word + (*word == '-');
}
