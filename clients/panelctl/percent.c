/* Finds the percentage in a line of a progress meter. */
#include "percent.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 20 }; /* as in a 64-bit count */

static bool is_digit(char ch)
{
	return ch >= '0' && ch <= '9';
}

/* Not the percent sign of "My%20File" or "fe80::1%eth0". */
static bool is_percent_sign(const char *at)
{
	return *at == '%' && !is_digit(at[1]) && ((at[1] | 0x20) < 'a' || (at[1] | 0x20) > 'z');
}

/* Steps back over the space that some languages put before the sign, as in "42 %". */
static const char *before_space(const char *line, const char *end)
{
	static const char *const spaces[] = { " ", "\u00a0", "\u202f" };

	for (size_t i = 0; i < LENGTH(spaces); i++) {
		size_t length = strlen(spaces[i]);

		if ((size_t)(end - line) >= length && memcmp(end - length, spaces[i], length) == 0)
			return end - length;
	}
	return end;
}

/* Takes in a point or a minus sign before the number, but not that of "wait...5%" or "10-20%". */
static const char *with_prefix(const char *line, const char *start)
{
	const char *at = start;

	if (at > line && at[-1] == '.')
		at--;
	if (at > line && at[-1] == '-')
		at--;
	return at == line || strchr(" \t(=:", at[-1]) ? at : start;
}

/* Where the number that ends at `end` starts; `end` itself if there is no number. */
static const char *number_start(const char *line, const char *end)
{
	const char *at = end;

	while (at > line && (is_digit(at[-1]) || (at < end && at - line > 1 &&
						  strchr(".,", at[-1]) && is_digit(at[-2]))))
		at--;
	return at < end ? with_prefix(line, at) : end;
}

bool last_percentage(const char *line, char *out, size_t size)
{
	for (const char *sign = line + strlen(line); sign > line; sign--) {
		if (!is_percent_sign(sign))
			continue;
		const char *end = before_space(line, sign), *start = number_start(line, end);

		if (start < end && (size_t)(end - start) + 2 <= size) {
			snprintf(out, size, "%.*s%%", (int)(end - start), start);
			return true;
		}
	}
	return false;
}

bool leading_count(const char *text, double *count)
{
	text += strspn(text, " \t");
	size_t digits = strspn(text, "0123456789");

	*count = strtod(text, NULL);
	return digits && digits <= MAX_DIGITS && strchr(" \t", text[digits]);
}

bool share_of_total(const char *line, double total, char *out, size_t size)
{
	double count;

	if (!leading_count(line, &count))
		return false;
	snprintf(out, size, "%d%%", count < total ? (int)(100 * count / total) : 100);
	return true;
}
