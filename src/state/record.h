/*
 * A record is content as text: the commands that rebuild it, one a line, each led by how many
 * milliseconds ago it should count as sent, as in "1500 line 1 Hello".
 */
#pragma once

#include "command/command.h"

void record_write(const struct content *content, nanos now, struct buf *out);

/* Skips the commands that fail. False, with the first error, if that lost content. */
bool record_replay(const char *record, struct context context, struct error *error);

/* Takes a number of milliseconds off the front of a line. */
nanos record_take_time(char **line);
