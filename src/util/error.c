/* Formats error messages, and names their codes. */
#include "util/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "util/log.h"

void error_set(struct error *error, enum error_code code, const char *format, ...)
{
	char message[sizeof error->message]; /* an argument may be the old message */
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof message, format, args);
	va_end(args);
	make_printable(message);
	error->code = code;
	copy_string(error->message, sizeof error->message, message);
}

void error_prefix(struct error *error, const char *format, ...)
{
	char prefix[sizeof error->message];
	va_list args;

	va_start(args, format);
	vsnprintf(prefix, sizeof prefix, format, args);
	va_end(args);
	error_set(error, error->code, "%s%s", prefix, error->message);
}

const char *error_code_name(enum error_code code)
{
	static const char *const names[] = {
		[ERR_UNKNOWN] = "unknown",
		[ERR_USAGE] = "usage",
		[ERR_VALUE] = "value",
		[ERR_MISSING] = "missing",
		[ERR_STATE] = "state",
		[ERR_LIMIT] = "limit",
		[ERR_UNSUPPORTED] = "unsupported",
		[ERR_AUTH] = "auth",
		[ERR_OFFLINE] = "offline",
		[ERR_TAKEN] = "taken",
	};

	return names[code];
}
