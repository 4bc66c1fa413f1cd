/* Output for the user. Control characters from a file or a server never reach the terminal. */
#pragma once

#include <stdio.h>

#include "lib/utf8.h"

/* One line on standard error. */
void complain(const char *format, ...) PRINTF(1);

/* The same, after "FILE:LINE: " unless the line is 0. */
void complain_at(const char *file, unsigned long line, const char *message);

bool locale_is_utf8(void);

/* Writes a character as UTF-8. */
void put_utf8(FILE *out, uint32_t ch);

/* Writes UTF-8 text without its control characters; as ASCII to a terminal that lacks UTF-8. */
void put_text(FILE *out, const char *text);
