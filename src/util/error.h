/* Why something failed, as a message for the user: the cause, then the fix. */
#pragma once

#include "util/base.h"

enum error_code {
	ERR_UNKNOWN,     /* no such command */
	ERR_USAGE,       /* a word is missing, or left over */
	ERR_VALUE,       /* a word is not one of the allowed values */
	ERR_MISSING,     /* what it names does not exist now */
	ERR_STATE,       /* not possible as things stand */
	ERR_LIMIT,       /* too long or too many */
	ERR_UNSUPPORTED, /* the hardware cannot do it */
	ERR_AUTH,        /* not allowed */
	ERR_OFFLINE,     /* a device or file does not answer */
	ERR_TAKEN,       /* another process has it, or a listener cannot be opened */
};

struct error {
	enum error_code code;
	char message[480]; /* one line of valid UTF-8 without control characters */
};

void error_set(struct error *error, enum error_code code, const char *format, ...) PRINTF(3);

/* Sets the error and evaluates to false, for `return fail(error, ERR_VALUE, "...")`. */
#define fail(...) (error_set(__VA_ARGS__), false)

/* Puts more words in front of the message. */
void error_prefix(struct error *error, const char *format, ...) PRINTF(2);

/* The code as the line protocol spells it. */
const char *error_code_name(enum error_code code);
