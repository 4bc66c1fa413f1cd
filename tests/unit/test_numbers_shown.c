/*
 * Any number on the glass is the value, correctly rounded, or is absent: over random numbers,
 * layouts, sizes and stale states. The C library's arithmetic is the judge.
 */
#include "unit.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

#include "scene.h"
#include "text/shape.h"

enum { ROUNDS = 30000 };

#define ONE_OF(seed, ...)                                                                          \
	((const char *[]){ __VA_ARGS__ })[roll(seed, LENGTH(((const char *[]){ __VA_ARGS__ })))]

struct trial {
	struct buf commands;
	char number[64];
};

static void random_number(unsigned *seed, char *text, size_t size)
{
	double value = roll(seed, 1000000) * pow(10, roll(seed, 16) - 9) * (roll(seed, 4) ? 1 : -1);

	if (!roll(seed, 5)) /* just under a power of ten, where rounding carries */
		value = pow(10, roll(seed, 10)) * (1 - pow(10, -1 - roll(seed, 6)));
	snprintf(text, size, ONE_OF(seed, "%.0f", "%.1f", "%.4f", "%.17g", "%g", "%.2e"), value);
}

/* Labels and units have no digits, so every digit on the glass must belong to the number. */
static void make_trial(unsigned *seed, struct trial *trial)
{
	const char *kind = ONE_OF(seed, "left", "center", "right", "split", "bar", "bar value=on",
				  "spark", "wrap", "log", "big");
	const char *label = ONE_OF(seed, "", "a ", "load ", "a much longer label ");
	const char *unit = ONE_OF(seed, "", "", "%", " °C", " dB");
	const char *divider = strcmp(kind, "split") == 0 ? "|" : "";
	struct buf *out = &trial->commands;

	random_number(seed, trial->number, sizeof trial->number);
	if (strcmp(kind, "big") == 0 && scene.content->rows < 2)
		kind = "right";
	buf_truncate(out, 0);
	buf_printf(out, "page main remove\nset v\nlayout 1 %s ttl=1m", kind);
	if (roll(seed, 2))
		buf_printf(out, "\nline 1 %s%s%s%s", label, divider, trial->number, unit);
	else
		buf_printf(out, " template=\"%s%s{v%s}%s\"\nset v %s", label, divider,
			   ONE_OF(seed, "", ":>7", ":.0f", ":.1f", ":>8.3f", ":si", ":time"), unit,
			   trial->number);
	if (!roll(seed, 3))
		buf_puts(out, strstr(out->data, "template") ? "\nexpire v" : "\nexpire 1");
}

/* Reads a number as a person would. `step` is the worth of its last digit. */
static char *read_shown(char *at, long double *value, long double *step)
{
	static const char prefixes[] = "kMGTPE";
	char *end;

	*value = strtold(at, &end);
	*step = 1;
	char *point = memchr(at, '.', (size_t)(end - at)), *e = memchr(at, 'e', (size_t)(end - at));

	if (point)
		*step = powl(10, (long double)(point + 1 - (e ? e : end)));
	if (e)
		*step *= powl(10, strtold(e + 1, NULL));
	while (*end == ':')
		*value = *value * 60 + copysignl(strtold(end + 1, &end), *value);
	if (*end && strchr(prefixes, *end)) {
		long double scale =
			powl(1000, (long double)(strchr(prefixes, *end) - prefixes + 1));

		*value *= scale;
		*step *= scale;
	}
	return end;
}

static bool has_big_at(int column, uint32_t ch, int *width)
{
	struct big_character big;

	assert_true(shape_big_character(ch, 2, &big));
	*width = big.width;
	return column + big.width <= scene.frame.columns &&
	       !memcmp(&scene.frame.cells[0][column], big.cells[0],
		       (size_t)big.width * sizeof ch) &&
	       !memcmp(&scene.frame.cells[1][column], big.cells[1], (size_t)big.width * sizeof ch);
}

/* Appends the characters of two rows of big text, whose small ones stand on the lower row. */
static void read_big(struct buf *out)
{
	for (int column = 0, width; column < scene.frame.columns; column += width) {
		const char *ch = "0123456789:.-%";

		while (*ch && !has_big_at(column, (uint32_t)*ch, &width))
			ch++;
		buf_add_utf8(out,
			     *ch ? (uint32_t)*ch : shape_character(scene.frame.cells[1][column]));
		width = *ch ? width : 1;
	}
}

/* A word that fills a row to its edge continues on the next, so the rows are joined. */
static void read_glass(const struct trial *trial, struct buf *out)
{
	buf_truncate(out, 0);
	if (strstr(trial->commands.data, " big ")) {
		read_big(out);
		buf_puts(out, " ");
		if (strpbrk(out->data, "0123456789"))
			return;
	}
	for (int row = 0; row < scene.frame.rows; row++)
		for (int column = 0; column < scene.frame.columns; column++)
			buf_add_utf8(out, shape_character(scene.frame.cells[row][column]));
}

/* Returns how many numbers it found. */
static int check_glass(const struct trial *trial)
{
	static struct buf glass;
	long double truth = strtold(trial->number, NULL), shown, step;
	int found = 0;

	read_glass(trial, &glass);
	for (char *at = glass.data; *at;) {
		if (!isdigit((unsigned char)at[*at == '-'])) {
			at++;
			continue;
		}
		at = read_shown(at, &shown, &step);
		if (fabsl(shown - truth) > step / 2 + fabsl(truth) * 1e-15)
			fail_msg("%s\ngives, on %d columns: %s", trial->commands.data,
				 scene.frame.columns, rows());
		found++;
	}
	return found;
}

static void a_number_is_right_or_absent(UNUSED void **state)
{
	static struct trial trial;
	unsigned seed = 11;
	int found = 0;

	for (int round = 0; round < ROUNDS; round++) {
		scene.content->columns = 8 + roll(&seed, MAX_COLUMNS - 7);
		scene.content->rows = 1 + roll(&seed, scene.content->columns > 20 ? 2 : 4);
		make_trial(&seed, &trial);
		send_lines(trial.commands.data);
		bool moves = scene.frame.next_change < scene.at.now + MINUTE;

		/* Text that moves comes into view piece by piece, until the last frame stops it. */
		if (!moves)
			found += check_glass(&trial);
		content_freeze(scene.content, false);
		send_lines("");
		check_glass(&trial);
	}
	assert_in_range(found, ROUNDS / 2, ROUNDS);
}

int main(void)
{
	const struct CMUnitTest tests[] = { scene_test(a_number_is_right_or_absent) };

	return cmocka_run_group_tests_name("numbers shown", tests, NULL, NULL);
}
