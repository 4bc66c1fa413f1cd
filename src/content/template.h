/* Templates such as "CPU {cpu:>3}% {host:<8}". */
#pragma once

#include "content/flow.h"
#include "text/text.h"
#include "util/error.h"

/* Some plain text, then perhaps a value. */
struct template_part {
	struct text literal;
	char name[NAME_SIZE]; /* empty in the last part */
	enum align align;
	int width, longest;
};

struct template
{
	struct template_part *parts;
	size_t count;
};

/* Free the template even if this fails. */
bool template_parse(struct template *template, const char *source, struct error *error);

/* Appends the part's literal, then the value, padded and cut as the part says. */
void template_append(struct text *out, const struct template_part *part, struct span value);

void template_free(struct template *template);
