/*
 * Numbers as sensors and people write them, and the forms in which they are shown. A number is kept
 * as decimal digits, so that rounding sees what was written: 2.675 rounds to 2.68.
 */
#pragma once

#include "content/span.h"

enum { MAX_DECIMALS = 15, MAX_WHOLE_DIGITS = 30 };

/* 0.DIGITS times ten to the power of `exponent`. */
struct number {
	char digits[MAX_WHOLE_DIGITS + MAX_DECIMALS + 2]; /* the first is not 0; "" for zero */
	int exponent;
	bool negative;
	char point; /* the decimal separator that it came with: a point or a comma */
};

/*
 * Reads the number at the start of the text: 73, -1.5, 73,5, 1e3, 1,234.5 or 1.234,5. A single
 * comma is a decimal comma. Returns how many cells that takes, or 0 if there is no number below
 * 1e30.
 */
size_t number_read(struct span text, struct number *number);

/* The same for M:SS or H:MM:SS, in seconds. */
size_t number_read_time(struct span text, double *seconds);

/* How many digits it has after the point, up to the last that is not 0. */
int number_decimals(struct number number);

double number_value(const struct number *number);

/* 1e3 for k or K, 1e6 for M and so on; 1 for a cell that is no such prefix. */
double number_prefix_value(uint32_t cell);

/* Each of these appends the number to a text. Halves round away from zero. */

void number_write_fixed(struct text *out, struct number number, int decimals);

/* With one decimal below ten, and none above: 7, 7.5, 999, 1.2k, 12k, 1.2M. */
void number_write_si(struct text *out, struct number number);

/* In at most `room` cells: with two decimals or four significant digits, or else with fewer, or
 * else with a prefix. False if none of these fits. */
bool number_write_short(struct text *out, struct number number, int room);

/* As M:SS or H:MM:SS. */
void number_write_time(struct text *out, int64_t seconds);
