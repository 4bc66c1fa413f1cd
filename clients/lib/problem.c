/* Formats the message of a problem. */
#include "problem.h"

#include <stdarg.h>
#include <stdio.h>

void problem_set(struct problem *problem, enum status status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(problem->message, sizeof problem->message, format, args);
	va_end(args);
	problem->status = status;
}
