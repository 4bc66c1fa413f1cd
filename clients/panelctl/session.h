/*
 * Sends commands and matches the replies to them. Errors are printed as they come, and the result
 * is the status of the first.
 *
 * Every line that is sent gets exactly one OK or ERR. For that, comments and `quiet on` are not
 * sent, and `stream` is carried out like `pipe`, so that its errors are seen too.
 */
#pragma once

#include "lib/blocking.h"

/* Runs the command, or the commands in the input if it is NULL. */
enum status session_run(struct link *link, const char *command, struct input *input);
