/* Cuts what a socket delivers into lines, in a fixed buffer that exists only while needed. */
#pragma once

#include <sys/types.h>

#include "util/base.h"

/* Set the first two, and zero the rest. The owner frees `data`. */
struct inbox {
	size_t max_line;
	bool cr_and_nul_end_lines;
	char *data;
	size_t start, end;
	bool partial;  /* what is left is known to be less than a line */
	bool skipping; /* the rest of a line that is too long */
	bool ended;    /* there will be no more input */
};

enum inbox_item { INBOX_NOTHING, INBOX_LINE, INBOX_OVERLONG };

/* The line, or the start of an overlong one, is NUL-terminated and valid until the next call. */
enum inbox_item inbox_take(struct inbox *inbox, char **line, size_t *length);

/* Whether inbox_take() may have something, or the input has ended. */
bool inbox_is_ready(const struct inbox *inbox);

/*
 * Reads once; only call it after INBOX_NOTHING. Returns false if the socket has nothing now.
 * Sets `more` if there may well be more to read. An error counts as the end.
 */
bool inbox_fill(struct inbox *inbox, int fd, bool *more);

/* Gives the memory back if nothing is waiting in it. */
void inbox_rest(struct inbox *inbox);
