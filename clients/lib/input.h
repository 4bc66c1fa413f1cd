/* Lines from a file or a pipe, as they come: UTF-8, or UTF-16 or UTF-32 turned into it. */
#pragma once

#include "problem.h"

/* The longest line that the daemon takes. */
enum { MAX_LINE = 4096 };

/* All zeros until it is opened. */
struct input {
	int fd;
	const char *name;
	bool cr_ends_lines; /* as in a progress meter; else only a CR before LF is dropped */

	/*
	 * The last line, without its ending. An overlong one is cut, but to more than MAX_LINE, so
	 * that callers can tell.
	 */
	char line[MAX_LINE + 8];
	size_t length;
	unsigned long number;
	bool ended;        /* nothing more will be read, though lines may be left */
	bool unterminated; /* the last line had no ending */

	uint8_t bytes[4096];
	size_t start, end;
	size_t unit; /* bytes in a code unit; 0 until the encoding is known */
	bool big_endian, line_taken, after_cr;
	bool redrawn; /* a CR alone began the line that is being read */
};

/* Opens the file, or standard input for "-". */
bool input_open(struct input *input, const char *path, struct problem *problem);

/* Reads once, which may block. Call it only when input_next() has returned false. */
bool input_read(struct input *input, struct problem *problem);

/* Moves on to the next line, if all of it has been read. */
bool input_next(struct input *input);

/*
 * After input_next() has returned false: true if `line` holds the start of a line that a carriage
 * return began, which is how a progress meter draws. It does not move on.
 */
bool input_redrawn_line(struct input *input);
