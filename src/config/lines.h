/* GPIO lines, wherever they are named, and the section `keys`. */
#pragma once

#include "config/section.h"

/* A GPIO line that some key asks for. The chip may be filled in later. */
struct line_claim {
	const struct node *node;
	const char *chip;
	const struct line_name *line;
};

/* rs, e and rw; data; reset and backlight; the buttons; the encoder. */
enum { MAX_LINE_CLAIMS = 3 + 8 + 2 + MAX_BUTTONS + 2 };

/* The `reader` that the functions below take must be embedded in this struct. */
struct config_reader {
	struct reader reader;
	struct line_claim claims[MAX_LINE_CLAIMS];
	int claim_count;
};

enum { BUTTON_KEYS = 5 };
extern const struct setting button_keys[BUTTON_KEYS];

#define DEFAULT_CHIP "" /* bus/lines.c finds it when it is opened */
#define CHIP(member) STRING(member, "a GPIO chip's path, name, number or label")
#define LINE_FORM "a line's number or name, such as 7 or GPIO7"

/* Reads a line, and notes that it is in use on the chip whose name is, or will be, at `chip`. */
bool take_line(struct reader *reader, const char *word, const char *chip, struct line_name *line);

/* Copies the YAML key of the node being read, if it is a valid name for a button. */
bool take_key_name(struct reader *reader, char name[KEY_NAME_SIZE]);

/* Once everything is read: fills in the chips left out, and refuses a line that is used twice. */
bool finish_lines(struct reader *reader);
