/* What the user is told. Whatever came from a file or a server is printed as text, never obeyed. */
#pragma once

#include <stdio.h>

#include "util/base.h"

/* The exit codes; panelctl(1) lists them. */
enum status {
	STATUS_OK,
	STATUS_REFUSED,
	STATUS_USAGE,
	STATUS_UNREACHABLE,
	STATUS_TIMEOUT,
	STATUS_DENIED,
	STATUS_OFFLINE,
};

struct problem {
	enum status status;
	char message[640]; /* the cause, then the fix */
};

void problem_set(struct problem *problem, enum status status, const char *format, ...) PRINTF(3);

/* Sets the problem and is false, for `return give_up(problem, STATUS_USAGE, "...")`. */
#define give_up(...) (problem_set(__VA_ARGS__), false)

/* One line on standard error. */
void complain(const char *format, ...) PRINTF(1);

bool locale_is_utf8(void);

/* Takes one character off UTF-8 text. A control character or a stray byte comes out as '?'. */
uint32_t take_character(const char **text);

/* Writes a character as UTF-8. */
void put_utf8(FILE *out, uint32_t ch);

/* Writes UTF-8 text without its control characters; as ASCII to a terminal that lacks UTF-8. */
void put_text(FILE *out, const char *text);

/* Returns how many bytes the character takes. */
size_t encode_utf8(char bytes[4], uint32_t ch);
