/*
 * Asks the user questions. A question that gets no usable answer (Ctrl-C, the end of input, three
 * wrong answers) ends the program through exit(), so whatever must be undone goes in atexit().
 */
#pragma once

#include "util/error.h"

/* From now on, Ctrl-C and other requests to stop take effect only while a question waits. */
void terminal_start(void);

/* Prints a paragraph, wrapped to fit a terminal. Lines that start with a space are kept whole. */
void say(const char *format, ...) PRINTF(1);

/* Gives the reason, says that nothing has changed, and exits with 1. */
_Noreturn void give_up(const char *format, ...) PRINTF(1);

/* Takes an answer, or fails with what to type instead. */
typedef bool answer_reader(const char *answer, void *arg, struct error *error);

/* Asks until `take` accepts the answer, which comes without blanks around it. */
void ask(const char *question, answer_reader *take, void *arg);

bool ask_yes_no(const char *question);

/* Lists the options with numbers, and returns the index of the one chosen. */
size_t ask_choice(const char *question, const char *const *options, size_t count);

bool is_yes(const char *answer);
bool is_no(const char *answer);
