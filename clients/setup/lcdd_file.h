/* An LCDd.conf as a list of settings. As in LCDd, the first one counts if a key is given twice. */
#pragma once

#include "util/buf.h"
#include "util/error.h"

struct lcdd_setting {
	const char *section, *key;
	const char *value; /* NULL if the line is not KEY=VALUE; `key` is then the whole line */
	int line;
	bool used;
	const char *why_unused; /* what the reader of its value found wrong with it, or NULL */
};

struct lcdd_file {
	struct buf text;
	struct lcdd_setting *settings;
	size_t count;
};

/* Takes UTF-8, UTF-16 or Latin-1. Free `file` even after a failure. */
bool lcdd_file_parse(struct lcdd_file *file, const char *bytes, size_t size, struct error *error);
void lcdd_file_free(struct lcdd_file *file);

/* One section of a file. Letter case never matters in the names of sections and keys. */
struct lcdd_section {
	struct lcdd_file *file;
	const char *name;
};

/* Fails if a line in the section is not KEY=VALUE. */
bool lcdd_check_section(struct lcdd_section section, struct error *error);

/* The key's next setting after `last`, or its first if that is NULL. It is marked as used. */
struct lcdd_setting *lcdd_next(struct lcdd_section section, const char *key,
			       struct lcdd_setting *last);

/* As in LCDd, a value of the wrong form gives `otherwise`, like a key that is not there. */
const char *lcdd_string(struct lcdd_section section, const char *key, const char *otherwise);
int lcdd_integer(struct lcdd_section section, const char *key, int otherwise);
double lcdd_number(struct lcdd_section section, const char *key, double otherwise);

/* 0 for off and 1 for on. If `third` is given, that word or "2" gives 2. */
int lcdd_switch(struct lcdd_section section, const char *key, const char *third, int otherwise);

/* Reports a setting as left out, for this reason, even though it has been read. */
void lcdd_leave_out(struct lcdd_section section, const char *key, const char *why);
