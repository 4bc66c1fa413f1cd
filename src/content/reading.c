/* Finds the label, the number and the unit in the text of a bar, a sparkline or a timer. */
#include "content/reading.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "util/parse.h"

enum { LONGEST_UNIT = 8, LONGEST_UNROUNDED = 14 };

static bool is_letter(uint32_t cell)
{
	return cell < 0x80 && isalpha((int)cell);
}

/* Returns the word's length if the text starts with it, in any letter case, or else 0. */
static size_t match_word(struct span text, const char *word)
{
	size_t length = strlen(word);

	for (size_t i = 0; i < length; i++)
		if (span_at(text, i) >= 0x80 || tolower((int)span_at(text, i)) != word[i])
			return 0;
	return is_letter(span_at(text, length)) ? 0 : length;
}

/* Whether the text is a word such as nan. A template may put a unit right after it: -% or nan°C. */
bool reading_is_none(struct span text)
{
	static const char *const words[] = { "nan",         "null",     "none", "unknown",
					     "unavailable", "n/a",      "nil",  "undefined",
					     "inf",         "infinity", "+inf", "-inf",
					     "-infinity",   "-nan",     "-",    "?" };

	for (size_t i = 0; i < LENGTH(words); i++) {
		size_t length = match_word(text, words[i]);
		uint32_t next = span_at(text, length);

		if (length && !is_digit(next) && !is_one_of(next, ".,"))
			return true;
	}
	return false;
}

size_t reading_number(struct span text, struct number *number)
{
	size_t length = number_read(text, number);

	for (size_t at = length; at < text.length && !is_one_of(text.cells[at], " /"); at++)
		if (is_digit(text.cells[at]))
			return 0;
	return length;
}

/* Reads a number or a time, and leaves what follows it in `text`. */
static bool take_amount(struct span *text, double *value)
{
	struct number number;
	size_t length = number_read_time(*text, value);

	if (!length && (length = reading_number(*text, &number)))
		*value = number_value(&number);
	*text = span_after(*text, length);
	return length;
}

/* `unit` is what follows the numerator, and has its slash at that index. */
static void read_fraction(struct span unit, size_t slash, bool si, struct reading *reading)
{
	struct span below = span_after(unit, slash + 1);
	double whole;

	if (reading_is_none(below) || !below.length) {
		reading->form = READING_NONE;
	} else if (take_amount(&below, &whole)) {
		/*
		 * In 900M/1.2G each side has its own SI prefix, but in 3/10GB the unit applies to
		 * both.
		 */
		if (slash || si)
			whole *= number_prefix_value(span_at(below, 0));
		if (!si)
			reading->value *= number_prefix_value(span_at(unit, 0));
		reading->form = READING_FRACTION;
		reading->value = whole != 0 ? reading->value / whole : NAN;
	}
}

static bool read_word(struct span word, bool si, struct reading *reading)
{
	size_t slash = 0;

	reading->form = take_amount(&word, &reading->value) ? READING_NUMBER : READING_NONE;
	if (reading->form == READING_NONE)
		return reading_is_none(word);
	if (si)
		reading->value *= number_prefix_value(span_at(word, 0));
	while (slash < word.length && word.cells[slash] != '/')
		slash++;
	if (slash < word.length)
		read_fraction(word, slash, si, reading);
	return true;
}

static bool is_unit(struct span word)
{
	uint32_t first = span_at(word, 0);

	return word.length <= LONGEST_UNIT &&
	       (is_letter(first) || is_one_of(first, "%/$'\"") || first >= 0x80);
}

static void place_number(struct span text, size_t start, struct reading *reading)
{
	reading->number_at = start;
	reading->number_length = text.length - start;
	reading->label_length =
		span_trim_end((struct span){ text.cells, start }).length ? start - 1 : 0;
}

static bool reject_word(struct span word, const char *wanted, struct error *error)
{
	struct buf bytes = { 0 };

	text_encode(&bytes, word.cells, word.length);
	error_set(error, ERR_VALUE, "the last word must be %s, not \"%.40s\"", wanted,
		  buf_string(&bytes));
	buf_free(&bytes);
	return false;
}

bool reading_parse(struct span text, bool si, struct reading *reading, struct error *error)
{
	text = span_trim_end(text);
	size_t start = span_word_start(text, text.length);
	struct span last = span_after(text, start);

	if (!read_word(last, si, reading)) {
		struct span before = span_trim_end((struct span){ text.cells, start });

		start = span_word_start(before, before.length);
		if (!is_unit(last) || !read_word(span_after(before, start), si, reading))
			return reject_word(last, "a number such as 73, 73.5, 73%, 23.4 °C or 3/10",
					   error);
	}
	if (reading->form == READING_NONE)
		reading->value = NAN;
	place_number(text, start, reading);
	return true;
}

/* Takes a unit of time off the front, and returns its seconds; 0 if there is none. */
static double take_time_unit(struct span *text)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = { { "ms", 0.001 }, { "s", 1 },    { "sec", 1 },  { "m", 60 },
		      { "min", 60 },   { "h", 3600 }, { "d", 86400 } };

	for (size_t i = 0; i < LENGTH(units); i++) {
		size_t length = match_word(*text, units[i].name);

		*text = span_after(*text, length);
		if (length)
			return units[i].seconds;
	}
	return 0;
}

bool reading_seconds(struct span text, double *seconds)
{
	struct number number;
	size_t length = number_read(text, &number);

	if (!length)
		return false;
	*seconds = number_value(&number);
	if (length == text.length || number_read_time(text, seconds) == text.length)
		return true;
	for (*seconds = 0; (length = number_read(text, &number));) {
		text = span_trim_start(span_after(text, length));
		double unit = take_time_unit(&text);

		if (unit == 0)
			return false;
		*seconds += unit * number_value(&number);
		text = span_trim_start(text);
	}
	return !text.length;
}

bool reading_parse_duration(struct span text, struct reading *reading, struct error *error)
{
	text = span_trim_end(text);
	size_t last = span_word_start(text, text.length), start = text.length;
	double seconds;

	/*
	 * Take as many words as form a duration, so that "1h 30m" is not read as 30m with the label
	 * 1h.
	 */
	for (size_t at = last, words = 1; words <= 8; words++) {
		struct span before = span_trim_end((struct span){ text.cells, at });

		if (reading_seconds(span_after(text, at), &seconds)) {
			start = at;
			reading->value = seconds;
		}
		at = span_word_start(before, before.length);
	}
	if (start == text.length && reading_is_none(span_after(text, last))) {
		*reading = (struct reading){ READING_NONE, .value = NAN };
		place_number(text, last, reading);
		return true;
	}
	if (start == text.length || reading->value < 0 ||
	    reading->value * SECOND > (double)MAX_DURATION)
		return reject_word(span_after(text, last),
				   "a duration of up to 366d, such as 90s, 5m, 1h30m or 4:05",
				   error);
	reading->form = READING_NUMBER;
	place_number(text, start, reading);
	return true;
}

void reading_fit(struct text *out, struct span text, int room)
{
	struct number number;
	size_t length = reading_number(text, &number);
	struct span unit = span_after(text, length);

	if ((int)text.length <= room && length <= LONGEST_UNROUNDED) {
		text_append(out, text.cells, text.length);
	} else if (length && number_write_short(out, number,
						MIN(room - (int)unit.length, LONGEST_UNROUNDED))) {
		text_append(out, unit.cells, unit.length);
	}
}
