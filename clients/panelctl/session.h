/*
 * Sends commands and matches the replies to them. Errors are printed as they come, and the result
 * is the status of the first.
 *
 * Every line that is sent gets exactly one OK or ERR: comments stay behind, `quiet on` is not
 * passed on, and `stream` is carried out with `line`, so that its errors are seen too.
 */
#pragma once

#include "lib/blocking.h"

/*
 * Runs the command. The input is read if the command is NULL, as commands, or if it is
 * `stream ROW`, as that row's text.
 */
enum status session_run(struct link *link, const char *command, struct input *input);
