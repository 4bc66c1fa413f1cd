/* Content on an injected clock, driven by commands and read as rows of text. */
#pragma once

#include "command/command.h"

struct scene {
	struct panel_settings settings;
	struct content *content;
	struct moment at;
	struct frame frame; /* as last rendered */
};

extern struct scene scene;

/* For cmocka: a DIP204-6 at 12:34:56.25 UTC on Sunday 20 December 2026. */
int scene_setup(void **state);
int scene_teardown(void **state);
#define scene_test(test) cmocka_unit_test_setup_teardown(test, scene_setup, scene_teardown)

struct context scene_context(void);

/* Runs lines that must succeed, and renders, as the daemon would. */
void send_lines(const char *lines);

/* Runs a line that must fail with these words and change nothing. */
void refused(const char *line, const char *words);

/* Lets time pass, rendering whenever the frame asks for it and at no other time. */
void pass(nanos time);

/* The frame's rows without trailing blanks, joined by '|'; trailing empty rows are left out. */
const char *rows(void);
#define assert_rows(expected) assert_string_equal(rows(), expected)

/* Asserts that the frame stays as it is until just then, when it turns into `expected`. */
void assert_turns(nanos after, const char *expected);

#define assert_still() assert_true(scene.frame.next_change >= NEVER)

/* The `dump` reply. */
const char *dumped(void);
