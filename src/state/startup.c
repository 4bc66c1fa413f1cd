/*
 * A three-way merge of the old `startup`, the new one and the saved content.
 *
 * Commands cannot be compared as text, since `clear all` or `put` reach many things or parts of
 * one. So both versions are run over the saved content, and the outcomes are compared subject by
 * subject. A subject is a row, a page's options, a value, an alert, an icon, a glyph or a control.
 */
#include "state/startup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command/handlers.h"
#include "content/page.h"
#include "util/log.h"
#include "util/words.h"

enum { SUBJECT_SIZE = 2 * NAME_SIZE };

#define FOR_EACH_LINE(line, text)                                                                  \
	for (const char *(line) = (text); *(line); (line) += line_size(line))

/* With its ending. */
static size_t line_size(const char *line)
{
	size_t length = strcspn(line, "\n");

	return length + (line[length] == '\n');
}

static const char *after_word(const char *line)
{
	line += strcspn(line, " \n");
	return line + (*line == ' ');
}

/* In a record, the age in front of each command does not count. */
static bool has_command(const char *text, bool is_record, const char *command)
{
	FOR_EACH_LINE(line, text)
		if (strncmp(is_record ? after_word(line) : line, command, line_size(command)) == 0)
			return true;
	return false;
}

/* If the command names a row, removes the layout that draws there, such as a saved clock. */
static bool make_way(const char *command, struct content *content)
{
	char *copy = xstrdup(command), *rest = copy;
	struct error ignored;
	struct place place;

	words_next(&rest);
	bool is_row = place_parse(words_next(&rest), content, &place, &ignored);
	struct page *page = is_row ? page_find(content, place.page) : NULL;

	if (page)
		row_reset(&page->rows[page_row_owner(page, place.row)]);
	free(copy);
	return page;
}

void startup_run(const char *commands, const char *known, struct context context)
{
	struct error error;

	FOR_EACH_LINE(line, commands) {
		char *command = must(strndup(line, strcspn(line, "\n")));

		if (!command_run_line(command, context, &error) &&
		    !has_command(known, false, line) &&
		    !(make_way(command, context.content) &&
		      command_run_line(command, context, &error)))
			log_warning("startup: `%.60s` does not fit the saved content: %s", command,
				    error.message);
		free(command);
	}
}

/* The subject of one line of a record, such as "row net:2", "icon mail" or "cursor". */
static void subject_of(const char *line, char subject[SUBJECT_SIZE])
{
	static const struct {
		const char *command, *subject;
	} with_names[] = {
		{ "layout", "row" },  { "clear", "row" }, { "line", "row" },
		{ "expire", "row" },  { "page", "page" }, { "set", "value" },
		{ "value", "value" }, { "icon", "icon" }, { "alert", "alert" },
		{ "glyph", "glyph" },
	};
	const char *command = after_word(line), *name = after_word(command);

	snprintf(subject, SUBJECT_SIZE, "%.*s", (int)strcspn(command, " \n"), command);
	int index = names_find(NAMES(with_names), subject);

	if (index >= 0)
		snprintf(subject, SUBJECT_SIZE, "%s %.*s", with_names[index].subject,
			 (int)strcspn(name, " \n"), name);
}

/* Appends the record's lines about a subject. */
static void select_lines(const struct buf *record, const char *subject, struct buf *out)
{
	char other[SUBJECT_SIZE];

	FOR_EACH_LINE(line, buf_string(record)) {
		subject_of(line, other);
		if (strcasecmp(subject, other) == 0)
			buf_add(out, line, line_size(line));
	}
}

/*
 * Replays a record that was written `age` ago, runs the commands after it, and records the result.
 */
static struct buf outcome(const char *record, nanos age, const char *commands, const char *known,
			  struct context context)
{
	struct buf result = { 0 };
	struct error ignored;

	context.content = context_blank_content(context);
	struct context then = context;

	then.now -= age;
	record_replay(record, then, &ignored);
	scheduler_expire(&context.content->scheduler, context.now);
	startup_run(commands, known, context);
	record_write(context.content, context.now, &result);
	content_free(context.content);
	return result;
}

/* The saved content, without what is there only because the old `startup` had it. */
static struct buf withdraw(const char *saved, nanos age, const char *before, const char *after,
			   struct context context)
{
	struct buf was = outcome("", 0, before, before, context);
	struct buf is = outcome("", 0, after, after, context), kept = { 0 };

	FOR_EACH_LINE(line, saved)
		if (!has_command(buf_string(&was), true, after_word(line)) ||
		    has_command(buf_string(&is), true, after_word(line)))
			buf_add(&kept, line, line_size(line));
	struct buf result = outcome(buf_string(&kept), age, "", "", context);

	buf_free(&was);
	buf_free(&is);
	buf_free(&kept);
	return result;
}

struct merge {
	struct buf base, with_before, with_after;
	struct buf settled; /* the subjects that have been written, one a line */
};

static void settle(struct merge *merge, const char *line, struct buf *out)
{
	struct buf was = { 0 }, is = { 0 };
	char subject[SUBJECT_SIZE], entry[SUBJECT_SIZE + 1];

	subject_of(line, subject);
	snprintf(entry, sizeof entry, "%s\n", subject);
	if (has_command(buf_string(&merge->settled), false, entry))
		return;
	buf_puts(&merge->settled, entry);
	select_lines(&merge->with_before, subject, &was);
	select_lines(&merge->with_after, subject, &is);
	select_lines(strcmp(buf_string(&was), buf_string(&is)) == 0 ? &merge->base
								    : &merge->with_after,
		     subject, out);
	buf_free(&was);
	buf_free(&is);
}

void startup_merge(const char *saved, nanos age, const char *before, const char *after,
		   struct context context, struct buf *out)
{
	struct merge merge = { .base = withdraw(saved, age, before, after, context) };

	merge.with_before = outcome(buf_string(&merge.base), 0, before, before, context);
	merge.with_after = outcome(buf_string(&merge.base), 0, after, before, context);
	FOR_EACH_LINE(line, buf_string(&merge.base))
		settle(&merge, line, out);
	FOR_EACH_LINE(line, buf_string(&merge.with_after))
		settle(&merge, line, out);
	buf_free(&merge.base);
	buf_free(&merge.with_before);
	buf_free(&merge.with_after);
	buf_free(&merge.settled);
}
