/* Reads numbers from text, rounds them in decimal, and writes them again. */
#include "content/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MINUS_SIGN = 0x2212, NO_BREAK_SPACE = 0xa0, THIN_SPACE = 0x2009, NARROW_SPACE = 0x202f };

static const char prefixes[] = "kMGTPEZYRQ";

static size_t count_digits(struct span text, size_t at)
{
	size_t count = 0;

	while (is_digit(span_at(text, at + count)))
		count++;
	return count;
}

/* The result is capped at a thousand million. */
static int whole_number(struct span text, size_t at, size_t count)
{
	int64_t value = 0;

	for (size_t i = 0; i < count; i++)
		value = MIN(value * 10 + (int)(text.cells[at + i] - '0'), 1000000000);
	return (int)value;
}

static bool groups_thousands(uint32_t cell)
{
	return is_one_of(cell, ".,'") || cell == NO_BREAK_SPACE || cell == THIN_SPACE ||
	       cell == NARROW_SPACE;
}

/* Where the digits before the decimal separator end, with any groups of three among them. */
static size_t whole_part_end(struct span text, size_t start)
{
	size_t first = start + count_digits(text, start), end = first;
	uint32_t separator = span_at(text, first);

	if (first == start || first - start > 3 || !groups_thousands(separator))
		return first;
	while (span_at(text, end) == separator && count_digits(text, end + 1) == 3)
		end += 4;
	bool decimals_follow = is_one_of(span_at(text, end), ".,") && count_digits(text, end + 1);

	return end == first + 4 && is_one_of(separator, ".,") && !decimals_follow ? first : end;
}

static void take_digits(struct number *number, struct span text, size_t start, size_t point)
{
	size_t count = 0;

	for (size_t at = start; at < text.length; at++) {
		if (!is_digit(text.cells[at]))
			continue;
		number->exponent += at < point;
		if (!count && text.cells[at] == '0')
			number->exponent--;
		else if (count + 1 < sizeof number->digits)
			number->digits[count++] = (char)text.cells[at];
	}
}

/* Returns where it ends, which is `at` if there is none. */
static size_t take_exponent(struct number *number, struct span text, size_t at)
{
	size_t first = at + 1 + is_one_of(span_at(text, at + 1), "+-");
	size_t count = is_one_of(span_at(text, at), "eE") ? count_digits(text, first) : 0;
	int exponent = whole_number(text, first, count);

	number->exponent += span_at(text, at + 1) == '-' ? -exponent : exponent;
	return count ? first + count : at;
}

size_t number_read(struct span text, struct number *number)
{
	bool negative = span_at(text, 0) == '-' || span_at(text, 0) == MINUS_SIGN;
	size_t start = negative || span_at(text, 0) == '+';
	size_t point = whole_part_end(text, start), end = point;
	size_t first_separator = start + count_digits(text, start);
	uint32_t grouping = first_separator < point ? text.cells[first_separator] : 0;

	*number = (struct number){ .negative = negative, .point = '.' };
	if (is_one_of(span_at(text, point), ".,") && text.cells[point] != grouping &&
	    (count_digits(text, point + 1) ||
	     (point > start &&
	      (point + 1 == text.length || is_one_of(text.cells[point + 1], "eE"))))) {
		number->point = (char)text.cells[point];
		end += 1 + count_digits(text, point + 1);
	}
	if (end == start)
		return 0;
	take_digits(number, (struct span){ text.cells, end }, start, point);
	end = take_exponent(number, text, end);
	if (!*number->digits)
		number->exponent = 0;
	return number->exponent <= MAX_WHOLE_DIGITS ? end : 0;
}

size_t number_read_time(struct span text, double *seconds)
{
	size_t first = count_digits(text, 0), end = first;
	double total = whole_number(text, 0, first);

	for (; end < first + 6 && span_at(text, end) == ':'; end += 3) {
		if (count_digits(text, end + 1) != 2 || whole_number(text, end + 1, 2) > 59)
			return 0;
		total = total * 60 + whole_number(text, end + 1, 2);
	}
	if (!first || first > 9 || end == first)
		return 0;
	*seconds = total;
	return end;
}

double number_value(const struct number *number)
{
	char text[sizeof number->digits + 32];

	snprintf(text, sizeof text, "%s0.%se%d", number->negative ? "-" : "", number->digits,
		 number->exponent);
	return strtod(text, NULL);
}

double number_prefix_value(uint32_t cell)
{
	if (cell == 'K')
		cell = 'k';
	return is_one_of(cell, prefixes)
		       ? pow(1000, (double)(strchr(prefixes, (int)cell) - prefixes + 1))
		       : 1;
}

/* Also takes the zeros off the end of its digits. */
static struct number rounded(struct number number, int decimals)
{
	int length = (int)strlen(number.digits), wanted = number.exponent + decimals;
	bool up = wanted >= 0 && wanted < length && number.digits[wanted] >= '5';
	int kept = CLAMP(wanted, 0, length);

	while (kept && number.digits[kept - 1] == (up ? '9' : '0'))
		kept--;
	if (up && kept) {
		number.digits[kept - 1]++;
	} else if (up) {
		number.digits[kept++] = '1';
		number.exponent++;
	} else if (!kept) {
		number = (struct number){ .point = number.point };
	}
	number.digits[kept] = '\0';
	return number;
}

int number_decimals(struct number number)
{
	number = rounded(number, MAX_DECIMALS);
	return MAX((int)strlen(number.digits) - number.exponent, 0);
}

static void append(struct text *out, char ch)
{
	text_append(out, &(uint32_t){ (unsigned char)ch }, 1);
}

void number_write_fixed(struct text *out, struct number number, int decimals)
{
	number = rounded(number, decimals);
	int length = (int)strlen(number.digits);

	if (number.negative)
		append(out, '-');
	for (int at = MIN(number.exponent - 1, 0); at < number.exponent + decimals; at++) {
		if (at == number.exponent)
			append(out, number.point);
		append(out, at >= 0 && at < length ? number.digits[at] : '0');
	}
}

void number_write_si(struct text *out, struct number number)
{
	int prefix = 0;

	for (; rounded(number, 0).exponent > 3; prefix++)
		number.exponent -= 3;
	bool whole = rounded(number, 1).exponent > 1 || (!prefix && !number_decimals(number));

	number_write_fixed(out, number, !whole);
	if (prefix)
		append(out, prefixes[prefix - 1]);
}

/* Writes the number with at most so many decimals or, for -1, with an SI prefix. */
static void write_at_most(struct text *out, struct number number, int decimals)
{
	if (decimals < 0)
		number_write_si(out, number);
	else
		number_write_fixed(out, number, number_decimals(rounded(number, decimals)));
}

/*
 * Avoids rounding twice. A template may have rounded 541.46 to 541.5 already, and that must not
 * become 542. So a number that ends in 5 is shortened only if a slightly smaller one would give the
 * same result.
 */
bool number_write_short(struct text *out, struct number number, int room)
{
	struct number less = rounded(number, MAX_DECIMALS);
	struct text form = { 0 }, other = { 0 };
	size_t length = strlen(less.digits);
	bool found = false;

	if (length && less.digits[length - 1] == '5' && length + 2 < sizeof less.digits)
		memcpy(less.digits + length - 1, "49", sizeof "49");
	for (int decimals = CLAMP(4 - number.exponent, 2, MAX_DECIMALS); !found && decimals >= -1;
	     decimals--) {
		form.length = other.length = 0;
		write_at_most(&form, number, decimals);
		write_at_most(&other, less, decimals);
		found = (int)form.length <= room &&
			(text_equal(&form, &other) || decimals >= number_decimals(number));
	}
	text_append(out, form.cells, found ? form.length : 0);
	text_free(&form);
	text_free(&other);
	return found;
}

void number_write_time(struct text *out, int64_t seconds)
{
	int64_t size = seconds < 0 ? -seconds : seconds;
	int minute = (int)(size / 60 % 60), second = (int)(size % 60);
	char text[48];

	if (size >= 3600)
		snprintf(text, sizeof text, "-%" PRId64 ":%02d:%02d", size / 3600, minute, second);
	else
		snprintf(text, sizeof text, "-%d:%02d", minute, second);
	for (const char *at = text + (seconds >= 0); *at; at++)
		append(out, *at);
}
