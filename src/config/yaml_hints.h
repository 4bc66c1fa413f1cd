/* Recognises common YAML mistakes from the text of the file. */
#pragma once

#include "util/buf.h"
#include "util/error.h"

/* Refuses characters and directives that have no place in a configuration: "LINE: ...". */
bool yaml_check_text(const struct buf *text, struct error *error);

/* What is probably wrong with this line (from 1) of text that did not parse, or NULL. */
const char *yaml_line_hint(const char *text, int line);

/* The usual cure for one of libyaml's complaints. */
const char *yaml_problem_hint(const char *problem);
