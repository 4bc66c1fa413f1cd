/* Makes a value's text out of what a file, a command or a message holds. */
#pragma once

#include "util/buf.h"
#include "util/error.h"

enum { MAX_READING = 256 * 1024, MAX_TEXT = 4000, MAX_JSON_DEPTH = 32 };

/* All zeros takes the text as it is. */
struct extraction {
	char *json;   /* a path such as data.0.total */
	double scale; /* a factor for the number */
};

/* Appends the input as one line. Line breaks at the end are dropped, and others become spaces. */
bool extract_line(const char *bytes, size_t size, struct buf *out, struct error *error);

/* The same after the extraction, and without blanks at either end. */
bool extract_value(const struct extraction *extraction, const char *bytes, size_t size,
		   struct buf *out, struct error *error);

/* Appends UTF-16, or UTF-8 with a mark or CRLF, as plain UTF-8. Other bytes stay as they are. */
bool extract_text(const char *bytes, size_t size, struct buf *out, struct error *error);
