/* Parses LCDd.conf: [section] and KEY=VALUE lines, with comments after # or a semicolon. */
#include "lcdd_file.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "config/saved_text.h"
#include "util/parse.h"

#define BLANKS " \t"
#define COMMENT_SIGNS "#;"

enum { MAX_SETTINGS = 4096 };

static char *trim(char *text)
{
	text += strspn(text, BLANKS);
	for (char *end = strchr(text, '\0'); end > text && strchr(BLANKS, end[-1]);)
		*--end = '\0';
	return text;
}

/* Takes off the quotes and the comment, in place. NULL if a quote is not closed. */
static char *read_value(char *text)
{
	char *value = text + strspn(text, BLANKS), *out = value, *end = value, quote = '\0';

	/* LCDd knows only double quotes, but single ones around a whole value mean the same. */
	for (const char *at = value; *at && (quote || !strchr(COMMENT_SIGNS, *at)); at++) {
		if (quote ? *at == quote : *at == '"' || (*at == '\'' && at == value)) {
			quote = (char)(quote ? '\0' : *at);
			end = out;
		} else if (quote == '"' && *at == '\\' && at[1]) {
			at++;
			*out++ = (char)(strchr("abfnrtv", *at) ? ' ' : *at);
		} else {
			*out++ = *at;
			end = strchr(BLANKS, *at) ? end : out;
		}
	}
	*end = '\0';
	return quote ? NULL : value;
}

static struct lcdd_setting read_setting_line(char *line)
{
	char *equals = line + strcspn(line, "=" COMMENT_SIGNS);

	if (*equals != '=' || equals == line)
		return (struct lcdd_setting){ .key = line };
	*equals = '\0';
	return (struct lcdd_setting){ .key = trim(line), .value = read_value(equals + 1) };
}

/* LCDd itself takes the bytes for Latin-1, so those that are not UTF-8 are read as that. */
static void decode(struct buf *text, const char *bytes, size_t size)
{
	const uint8_t *at = (const uint8_t *)bytes, *end = at + size;
	struct buf unicode = { 0 };

	if (saved_text_decode(text, bytes, size) || memchr(bytes, '\0', size))
		return;
	while (at < end) {
		int32_t ch;
		utf8proc_ssize_t length = utf8proc_iterate(at, end - at, &ch);

		buf_add_utf8(&unicode, length > 0 ? (uint32_t)ch : *at);
		at += MAX(length, 1);
	}
	buf_truncate(text, 0);
	saved_text_decode(text, unicode.data, unicode.length);
	buf_free(&unicode);
}

bool lcdd_file_parse(struct lcdd_file *file, const char *bytes, size_t size, struct error *error)
{
	const char *section = NULL;
	int number = 0;

	*file = (struct lcdd_file){ .settings = xzalloc(MAX_SETTINGS * sizeof *file->settings) };
	decode(&file->text, bytes, size);
	if (strlen(buf_string(&file->text)) < file->text.length)
		return fail(error, ERR_VALUE, "this is not a text file");
	for (char *rest = file->text.data, *line; (line = strsep(&rest, "\n"));) {
		number++;
		line = trim(line);
		if (!*line || strchr(COMMENT_SIGNS, *line))
			continue;
		if (*line == '[' && !strchr(line, ']'))
			return fail(error, ERR_VALUE, "line %d: \"%.40s\" lacks its ]", number,
				    line);
		if (*line == '[') {
			*strchr(line, ']') = '\0';
			section = trim(line + 1);
			continue;
		}
		if (!section)
			return fail(error, ERR_VALUE,
				    "line %d: \"%.40s\" is in no section; an LCDd.conf starts with "
				    "[server]",
				    number, line);
		if (file->count == MAX_SETTINGS)
			return fail(error, ERR_LIMIT, "more than %d settings", MAX_SETTINGS);
		struct lcdd_setting *setting = &file->settings[file->count++];

		*setting = read_setting_line(line);
		setting->section = section;
		setting->line = number;
	}
	return section ||
	       fail(error, ERR_VALUE, "there is no [server] section; is it an LCDd.conf?");
}

void lcdd_file_free(struct lcdd_file *file)
{
	buf_free(&file->text);
	free(file->settings);
}

bool lcdd_check_section(struct lcdd_section section, struct error *error)
{
	for (size_t i = 0; i < section.file->count; i++) {
		const struct lcdd_setting *setting = &section.file->settings[i];

		if (!setting->value && strcasecmp(setting->section, section.name) == 0)
			return fail(error, ERR_VALUE,
				    "line %d: \"%.40s\" must be KEY=VALUE, with any quote closed",
				    setting->line, setting->key);
	}
	return true;
}

struct lcdd_setting *lcdd_next(struct lcdd_section section, const char *key,
			       struct lcdd_setting *last)
{
	struct lcdd_setting *all = section.file->settings;

	for (struct lcdd_setting *at = last ? last + 1 : all; at < all + section.file->count;
	     at++) {
		if (at->value && strcasecmp(at->key, key) == 0 &&
		    strcasecmp(at->section, section.name) == 0) {
			at->used = true;
			return at;
		}
	}
	return NULL;
}

void lcdd_leave_out(struct lcdd_section section, const char *key, const char *why)
{
	struct lcdd_setting *setting = lcdd_next(section, key, NULL);

	if (setting)
		setting->why_unused = why;
}

const char *lcdd_string(struct lcdd_section section, const char *key, const char *otherwise)
{
	const struct lcdd_setting *setting = lcdd_next(section, key, NULL);

	return setting ? setting->value : otherwise;
}

int lcdd_integer(struct lcdd_section section, const char *key, int otherwise)
{
	const char *value = lcdd_string(section, key, "");
	char *end;
	long long number = strtoll(value, &end, 0);

	if (*value && !*end && number >= INT_MIN && number <= INT_MAX)
		return (int)number;
	lcdd_leave_out(section, key, "not a whole number, so LCDd ignores it too");
	return otherwise;
}

double lcdd_number(struct lcdd_section section, const char *key, double otherwise)
{
	const char *value = lcdd_string(section, key, "");
	char *end;
	double number = strtod(value, &end);

	if (*value && !*end && isfinite(number))
		return number;
	lcdd_leave_out(section, key, "not a number, so LCDd ignores it too");
	return otherwise;
}

int lcdd_switch(struct lcdd_section section, const char *key, const char *third, int otherwise)
{
	static const char *const words[] = { "0",   "1",   "n",  "y",     "no",
					     "yes", "off", "on", "false", "true" };
	const char *value = lcdd_string(section, key, "");
	int index = names_find(NAMES(words), value);

	if (index >= 0)
		return index % 2;
	if (third && (strcasecmp(value, third) == 0 || strcmp(value, "2") == 0))
		return 2;
	lcdd_leave_out(section, key, "neither yes nor no, so LCDd ignores it too");
	return otherwise;
}
