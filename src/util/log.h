/* Messages on standard error, one line each, with priorities when that is the journal. */
#pragma once

#include <syslog.h>

#include "util/clock.h"

/* What each line starts with, outside the journal. */
extern const char *log_program;

void log_init(bool verbose);

/* Drops every later message, for a program that reports in its own words. */
void log_mute(void);

void log_at(int priority, const char *format, ...) PRINTF(2);

/* The log never waits: a line that standard error does not take at once is dropped. */
uint64_t log_dropped_count(void);

/* How many lines have been written, for whatever shares the terminal. */
unsigned log_line_count(void);

#define log_error(...) log_at(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_at(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_at(LOG_INFO, __VA_ARGS__)
#define log_debug(...) log_at(LOG_DEBUG, __VA_ARGS__)

/* For messages that a client can trigger at will: each call site logs at most once a minute. */
#define log_seldom(...)                                                                            \
	do {                                                                                       \
		static nanos quiet_until;                                                          \
		if (clock_now() >= quiet_until) {                                                  \
			quiet_until = clock_now() + MINUTE;                                        \
			log_warning(__VA_ARGS__);                                                  \
		}                                                                                  \
	} while (0)

/* Turns control characters and broken UTF-8 into '?', so that quoted input stays text. */
void make_printable(char *string);
