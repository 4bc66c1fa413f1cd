/* The table of layouts, and their options. */
#include "content/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "content/render.h"
#include "util/words.h"

/* Liquid crystal is slow: moving text smears if it steps much faster than this. */
#define DEFAULT_STEP (300 * MILLISECOND)
#define FASTEST_STEP (20 * MILLISECOND)
#define DEFAULT_BLINK (500 * MILLISECOND)

enum option {
	OVERFLOW,
	SPEED,
	BLINK,
	ALIGN,
	TEMPLATE,
	MIN_VALUE,
	MAX_VALUE,
	SHOW_VALUE,
	TRACK,
	ROWS,
	FORMAT,
	BIG,
	TTL,
	STALE,
};

#define TAKES(option) (1u << (option))
#define ALWAYS (TAKES(BLINK) | TAKES(TTL) | TAKES(STALE))
#define SCROLLS (TAKES(OVERFLOW) | TAKES(SPEED))
#define LINE (ALWAYS | TAKES(TEMPLATE) | SCROLLS)
#define BLOCK (ALWAYS | TAKES(TEMPLATE) | TAKES(ROWS) | TAKES(ALIGN))
#define GRAPH (ALWAYS | TAKES(TEMPLATE) | TAKES(MIN_VALUE) | TAKES(MAX_VALUE) | TAKES(SHOW_VALUE))

static const struct layout_kind kinds[] = {
	{ "left", INPUT_TEXT, render_line, LINE, ALIGN_LEFT, "text" },
	{ "center", INPUT_TEXT, render_line, LINE, ALIGN_CENTER, "text" },
	{ "right", INPUT_TEXT, render_line, LINE, ALIGN_RIGHT, "text" },
	{ "split", INPUT_TEXT, render_split, LINE, ALIGN_LEFT, "LEFT|RIGHT" },
	{ "format", INPUT_NONE, render_line, LINE | TAKES(ALIGN), ALIGN_LEFT,
	  "a template of values, in which {x:>3} pads, {x:.4} cuts text, {x:.1f} rounds to one "
	  "decimal, {x:si} gives 1.2M and {x:time} gives 4:05" },
	{ "bar", INPUT_NUMBER, render_bar, GRAPH | TAKES(TRACK), ALIGN_LEFT,
	  "[LABEL] NUMBER, such as disk 73%, 23.4 °C or 3/10" },
	{ "spark", INPUT_NUMBERS, render_spark, GRAPH, ALIGN_LEFT,
	  "[LABEL] NUMBER, with its history" },
	{ "big", INPUT_TEXT, render_big, BLOCK, ALIGN_CENTER, "large digits" },
	{ "clock", INPUT_NONE, render_clock, ALWAYS | TAKES(FORMAT) | TAKES(BIG) | TAKES(ALIGN),
	  ALIGN_CENTER, "the time" },
	{ "timer", INPUT_DURATION, render_timer, ALWAYS | SCROLLS | TAKES(BIG), ALIGN_LEFT,
	  "[LABEL] DURATION, such as Tea 5m, counting down" },
	{ "wrap", INPUT_TEXT, render_wrap, BLOCK, ALIGN_LEFT, "text, broken at words" },
	{ "log", INPUT_LINES, render_log, LINE | TAKES(ROWS), ALIGN_LEFT, "lines that scroll up" },
};

static const char *const option_names[] = {
	"overflow", "speed", "blink", "align",  "template", "min", "max",
	"value",    "track", "rows",  "format", "big",      "ttl", "stale",
};

struct names layout_kinds(void)
{
	return NAMES(kinds);
}

/* `names` must have room for every option. */
static struct names options_of(const struct layout_kind *kind, const char **names)
{
	struct names taken = { names, 0, sizeof *names };

	for (size_t i = 0; i < LENGTH(option_names); i++)
		if (kind->options & TAKES(i))
			names[taken.count++] = option_names[i];
	return taken;
}

void layout_list_options(const struct layout_kind *kind, struct buf *out)
{
	const char *names[LENGTH(option_names)];

	names_list(options_of(kind, names), out);
}

void layout_init(struct layout *layout)
{
	*layout = (struct layout){
		.kind = &kinds[0], .rows = 1, .step = DEFAULT_STEP, .show_value = VALUE_WITH_LABEL
	};
}

static void set_kind(struct layout *layout, const struct layout_kind *kind, int room)
{
	layout->kind = kind;
	layout->input = kind->input;
	layout->align = kind->align;
	layout->min = kind->input == INPUT_NUMBERS ? NAN : 0;
	layout->max = kind->input == INPUT_NUMBERS ? NAN : 100;
	if (kind->input == INPUT_LINES)
		layout->overflow = OVERFLOW_TRIM;
	if (kind->options & TAKES(ROWS))
		layout->rows = kind->render == render_big ? 2 : room;
}

static bool parse_pace(const char *word, const char *what, nanos *pace, struct error *error)
{
	return parse_duration(word, what, pace, error) &&
	       (*pace >= FASTEST_STEP ||
		fail(error, ERR_VALUE, "%s must be 20ms or slower, not \"%.40s\"", what, word));
}

static bool parse_speed(const char *word, nanos *step, struct error *error)
{
	double rate;

	if (!parse_number(word, "speed", &rate, error))
		return parse_pace(word, "speed", step, error);
	if (rate < 0.1 || rate > 50)
		return fail(
			error, ERR_VALUE,
			"speed must be 0.1 to 50 cells a second, or the time for a step such as "
			"300ms, not \"%.40s\"",
			word);
	*step = (nanos)round(1000 / rate) * MILLISECOND;
	return true;
}

static bool parse_blink(const char *word, nanos *blink, struct error *error)
{
	bool on;

	if (parse_switch(word, "blink", &on, error)) {
		*blink = on ? DEFAULT_BLINK : 0;
		return true;
	}
	return parse_pace(word, "blink, unless it is on or off,", blink, error);
}

static bool parse_big(const char *word, int room, int *rows, struct error *error)
{
	bool on;

	if (parse_switch(word, "big", &on, error))
		*rows = !on ? 1 : room >= 4 ? 4 : 2;
	else if (strcmp(word, "2") == 0 || strcmp(word, "4") == 0)
		*rows = word[0] - '0';
	else
		return fail(error, ERR_VALUE, "big must be 2, 4, on or off, not \"%.40s\"", word);
	return true;
}

static bool set_option(struct layout *layout, enum option option, const char *value, int room,
		       struct error *error)
{
	static const char *const overflows[] = { "scroll", "bounce", "clip", "ellipsis", "smooth" };
	static const char *const aligns[] = { "left", "center", "right" };
	static const char *const stales[] = { "mark", "clear" };
	const char *name = option_names[option];
	int index = 0;
	bool parsed = false, on = false;

	switch (option) {
	case OVERFLOW:
		parsed = parse_name(value, name, NAMES(overflows), &index, error);
		layout->overflow = (enum overflow)index;
		break;
	case ALIGN:
		parsed = parse_name(value, name, NAMES(aligns), &index, error);
		layout->align = (enum align)index;
		break;
	case STALE:
		parsed = parse_name(value, "way to go stale", NAMES(stales), &index, error);
		layout->stale_clears = index;
		break;
	case SHOW_VALUE:
		parsed = parse_switch(value, name, &on, error);
		layout->show_value = on ? VALUE_ON : VALUE_OFF;
		break;
	case TRACK:
		return parse_switch(value, name, &layout->track, error);
	case SPEED:
		return parse_speed(value, &layout->step, error);
	case BLINK:
		return parse_blink(value, &layout->blink, error);
	case TEMPLATE:
		if (!layout_has_history(layout))
			layout->input = INPUT_NONE;
		template_free(&layout->template);
		return template_parse(&layout->template, value, error);
	case MIN_VALUE:
		return parse_number(value, name, &layout->min, error);
	case MAX_VALUE:
		return parse_number(value, name, &layout->max, error);
	case ROWS:
		return parse_int(value, name, 1, MAX_ROWS, &layout->rows, error);
	case FORMAT:
		free(layout->clock_format);
		layout->clock_format = xstrdup(value);
		return clock_format_check(value, error);
	case BIG:
		return parse_big(value, room, &layout->rows, error);
	case TTL:
		return parse_duration_or_off(value, name, &layout->ttl, error);
	}
	return parsed;
}

static bool parse_options(struct layout *layout, char *words, int room, struct error *error)
{
	const char *names[LENGTH(option_names)];
	struct names taken = options_of(layout->kind, names);

	while (words_left(words)) {
		char *key, *value;
		int index;

		if (!words_next_option(&words, &key, &value, error) ||
		    !parse_name(key, "option", taken, &index, error) ||
		    !set_option(layout, (enum option)names_find(NAMES(option_names), key), value,
				room, error))
			return false;
	}
	return true;
}

static bool check(const struct layout *layout, struct error *error)
{
	if (layout->kind->input == INPUT_NONE && layout->kind->options & TAKES(TEMPLATE) &&
	    !layout->template.count)
		return fail(error, ERR_USAGE,
			    "format needs a template, as in template=\"CPU {cpu:>3}%%\"");
	if (layout->min >= layout->max)
		return fail(error, ERR_VALUE, "min (%g) must be less than max (%g)", layout->min,
			    layout->max);
	if (layout->kind->render == render_big && layout->rows % 2)
		return fail(error, ERR_VALUE, "big digits take rows=2 or rows=4");
	return true;
}

bool layout_check_room(const struct layout *layout, int room, struct error *error)
{
	return layout->rows <= room ||
	       fail(error, ERR_VALUE,
		    "that takes %d rows, but from this row down there %s only %d; start "
		    "higher up, or take fewer rows",
		    layout->rows, room == 1 ? "is" : "are", room);
}

void layout_write_options(const struct layout *layout, int room, struct buf *out)
{
	if (layout->source)
		buf_printf(out, " %s", layout->source);
	if (layout->rows <= room)
		return;
	/* An option that is given again replaces the earlier one. */
	if (layout->kind->options & TAKES(BIG))
		buf_puts(out, room == 1 ? " big=off" : " big=2");
	else
		buf_printf(out, " rows=%d", layout->kind->render == render_big ? 2 : room);
}

bool layout_parse(struct layout *layout, const char *kind, const char *options, int room,
		  struct error *error)
{
	int index;

	layout_init(layout);
	if (!parse_name(strcasecmp(kind, "centre") == 0 ? "center" : kind, "layout", NAMES(kinds),
			&index, error))
		return false;
	set_kind(layout, &kinds[index], room);
	char *words = xstrdup(options);
	bool parsed = parse_options(layout, words, room, error) && check(layout, error);

	free(words);
	if (!parsed)
		layout_free(layout);
	else if (*options)
		layout->source = xstrdup(options);
	return parsed;
}

bool layout_has_history(const struct layout *layout)
{
	return layout->input == INPUT_LINES || layout->input == INPUT_NUMBERS;
}

bool layout_is_plain(const struct layout *layout)
{
	return layout->kind->render == render_line && layout->input == INPUT_TEXT;
}

void layout_free(struct layout *layout)
{
	free(layout->source);
	free(layout->clock_format);
	template_free(&layout->template);
	layout_init(layout);
}
