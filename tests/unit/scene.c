#include "unit.h"

#include <time.h>

#include "command/dump.h"
#include "scene.h"
#include "text/shape.h"

struct scene scene;

int scene_setup(UNUSED void **state)
{
	setenv("TZ", "UTC", true);
	tzset();
	panel_settings_init(&scene.settings);
	scene.at = (struct moment){ 1000 * SECOND, 1797770096 * SECOND + 250 * MILLISECOND };
	scene.content = content_new(MAX_ROWS, 20, scene.at.now);
	content_render(scene.content, scene.at, &scene.frame);
	return 0;
}

int scene_teardown(UNUSED void **state)
{
	content_free(scene.content);
	return 0;
}

struct context scene_context(void)
{
	return (struct context){ scene.content, &scene.settings, scene.at.now };
}

void send_lines(const char *lines)
{
	char *copy = xstrdup(lines), *rest = copy;
	struct error error;

	for (char *line; (line = strsep(&rest, "\n"));)
		if (!command_run_line(line, scene_context(), &error))
			assert_string_equal(error.message, line);
	free(copy);
	content_render(scene.content, scene.at, &scene.frame);
}

const char *dumped(void)
{
	static struct buf out;
	struct dump dump = { .style = DUMP_REPLY };

	buf_truncate(&out, 0);
	while (dump_next(&dump, scene.content, scene.at.now, &out))
		;
	return buf_string(&out);
}

void refused(const char *line, const char *words)
{
	char *before = xstrdup(dumped());
	size_t pages = scene.content->page_count;
	struct error error;

	assert_false(command_run_line(line, scene_context(), &error));
	assert_contains(error.message, words);
	assert_string_equal(dumped(), before);
	assert_int_equal(scene.content->page_count, pages);
	free(before);
}

void pass(nanos time)
{
	while (time > 0) {
		nanos step = MIN(time, scene.frame.next_change - scene.at.now);

		assert_true(step > 0);
		scene.at.now += step;
		scene.at.wall += step;
		time -= step;
		if (scene.at.now == scene.frame.next_change)
			content_render(scene.content, scene.at, &scene.frame);
	}
}

static void trim(struct buf *text, char unwanted)
{
	while (text->length && text->data[text->length - 1] == unwanted)
		buf_truncate(text, text->length - 1);
}

const char *rows(void)
{
	static struct buf text;

	buf_truncate(&text, 0);
	for (int row = 0; row < scene.frame.rows; row++) {
		for (int column = 0; column < scene.frame.columns; column++)
			buf_add_utf8(&text, shape_character(scene.frame.cells[row][column]));
		trim(&text, ' ');
		buf_puts(&text, "|");
	}
	trim(&text, '|');
	return buf_string(&text);
}

void assert_turns(nanos after, const char *expected)
{
	char *before = xstrdup(rows());

	pass(after - 1);
	assert_rows(before);
	pass(1);
	assert_rows(expected);
	free(before);
}
