/* Parses numbers, durations and names, and suggests a name for a typo. */
#include "util/parse.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct unit {
	const char *name;
	nanos length;
} units[] = {
	{ "d", DAY },          { "h", HOUR },     { "m", MINUTE }, { "s", SECOND },
	{ "ms", MILLISECOND }, { "min", MINUTE }, { "", SECOND },
};

bool parse_int(const char *word, const char *what, int min, int max, int *out, struct error *error)
{
	char *end;
	long long value = strtoll(word, &end, word[0] == '0' && tolower(word[1]) == 'x' ? 16 : 10);

	if (end == word || *end || value < min || value > max)
		return fail(error, ERR_VALUE,
			    "%s must be a whole number from %d to %d, not \"%.40s\"", what, min,
			    max, word);
	*out = (int)value;
	return true;
}

/* Reads a leading decimal with a point or a comma. Returns what follows it, or NULL. */
static const char *read_decimal(const char *word, double *value)
{
	char digits[48], *end;
	size_t length = strspn(word, "0123456789+-.,eE");

	if (length >= sizeof digits)
		return NULL;
	for (size_t i = 0; i < length; i++)
		digits[i] = word[i] == ',' ? '.' : word[i];
	digits[length] = '\0';
	*value = strtod(digits, &end);
	return end == digits || !(fabs(*value) < 1e30) ? NULL : word + (end - digits);
}

bool parse_number(const char *word, const char *what, double *out, struct error *error)
{
	double value;
	const char *rest = read_decimal(word, &value);

	if (!rest || (*rest && strcmp(rest, "%") != 0))
		return fail(error, ERR_VALUE,
			    "%s must be a number such as 73, 73.5 or 73%%, not \"%.40s\"", what,
			    word);
	*out = value;
	return true;
}

bool parse_duration(const char *word, const char *what, nanos *out, struct error *error)
{
	double count;
	const char *rest = read_decimal(word, &count);
	int unit = rest ? names_find(NAMES(units), rest + strspn(rest, " ")) : -1;

	if (unit < 0)
		return fail(error, ERR_VALUE,
			    "%s must be a duration such as 250ms, 30s, 5m or 2h, not \"%.40s\"",
			    what, word);
	double length = round(count * (double)units[unit].length);

	if (length < (double)MILLISECOND || length > (double)MAX_DURATION)
		return fail(error, ERR_VALUE, "%s must be from 1ms to 366d, not \"%.40s\"", what,
			    word);
	*out = (nanos)length;
	return true;
}

bool parse_duration_or_off(const char *word, const char *what, nanos *out, struct error *error)
{
	static const char *const words[] = { "off", "never", "none", "false", "no", "0", "0s" };

	if (names_find(NAMES(words), word) >= 0)
		*out = 0;
	else if (!parse_duration(word, what, out, error))
		return fail(error, error->code, "%s; off turns it off", error->message);
	return true;
}

bool parse_switch(const char *word, const char *what, bool *out, struct error *error)
{
	static const char *const words[] = { "off", "on", "false", "true", "no", "yes", "0", "1" };
	int index = names_find(NAMES(words), word);

	if (index < 0)
		return fail(error, ERR_VALUE, "%s must be on or off (true or false), not \"%.40s\"",
			    what, word);
	*out = index % 2;
	return true;
}

void format_duration(struct buf *out, nanos duration)
{
	const struct unit *unit = units;

	duration = (duration + MILLISECOND - 1) / MILLISECOND * MILLISECOND;
	while (duration % unit->length)
		unit++;
	buf_printf(out, "%" PRId64 "%s", duration / unit->length, unit->name);
}

const char *names_at(struct names names, size_t index)
{
	return *(const char *const *)((const char *)names.rows + index * names.stride);
}

int names_find(struct names names, const char *word)
{
	for (size_t i = 0; i < names.count; i++)
		if (strcasecmp(names_at(names, i), word) == 0)
			return (int)i;
	return -1;
}

/* Edits between two short words; swapping neighbours counts as one. */
static size_t edit_distance(const char *a, const char *b)
{
	enum { LONGEST = 24 };
	size_t d[LONGEST + 1][LONGEST + 1], m = strlen(a), n = strlen(b);

	if (m > LONGEST || n > LONGEST)
		return SIZE_MAX;
	for (size_t i = 0; i <= m; i++) {
		for (size_t j = 0; j <= n; j++) {
			if (!i || !j) {
				d[i][j] = i + j;
				continue;
			}
			size_t replaced =
				d[i - 1][j - 1] + (strncasecmp(a + i - 1, b + j - 1, 1) != 0);

			d[i][j] = MIN(replaced, MIN(d[i - 1][j], d[i][j - 1]) + 1);
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				d[i][j] = MIN(d[i][j], d[i - 2][j - 2] + 1);
		}
	}
	return d[m][n];
}

const char *names_suggest(struct names names, const char *word)
{
	size_t length = strlen(word), nearest = length < 3 ? 1 : length < 6 ? 2 : 3;
	const char *best = NULL;

	for (size_t i = 0; i < names.count; i++) {
		size_t distance = edit_distance(word, names_at(names, i));

		if (distance < nearest) {
			nearest = distance;
			best = names_at(names, i);
		}
	}
	return best;
}

void names_list(struct names names, struct buf *out)
{
	for (size_t i = 0; i < names.count; i++) {
		if (i)
			buf_puts(out, i + 1 < names.count ? ", " : " or ");
		buf_puts(out, names_at(names, i));
	}
}

bool parse_name(const char *word, const char *what, struct names names, int *out,
		struct error *error)
{
	int index = names_find(names, word);

	if (index >= 0) {
		*out = index;
		return true;
	}
	const char *near = names_suggest(names, word);
	struct buf hint = { 0 };

	if (near)
		buf_printf(&hint, " (did you mean \"%s\"?)", near);
	buf_puts(&hint, "; use ");
	names_list(names, &hint);
	error_set(error, ERR_VALUE, "unknown %s \"%.40s\"%s", what, word, buf_string(&hint));
	buf_free(&hint);
	return false;
}
