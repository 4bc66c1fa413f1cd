#include "content/alert.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "content/flow.h"
#include "content/name.h"

#define SHORTEST_TURN (4 * SECOND)

const char *const alert_level_names[3] = { "info", "warn", "crit" };

static void draw_string(struct box *box, const char *string, enum align align)
{
	struct text text = { 0 };

	text_decode(&text, string, strlen(string));
	box->align = align;
	flow_line(box, (struct span){ text.cells, text.length });
	text_free(&text);
}

/* The level, and that more alerts are waiting. */
static void draw_footer(const struct alert *alert, struct box box)
{
	static const char *const titles[] = { "● INFO", "▲ WARNING", "█ CRITICAL █" };
	char more[32];

	box.row = box.rows - 1;
	draw_string(&box, titles[alert->level], ALIGN_LEFT);
	snprintf(more, sizeof more, "+%zu", alert->content->alert_count - 1);
	if (alert->content->alert_count > 1)
		draw_string(&box, more, ALIGN_RIGHT);
}

static void render(struct screen *screen, struct frame *frame, struct moment at)
{
	const struct alert *alert = alert_of(screen);
	struct span text = { alert->text.cells, alert->text.length };
	struct box box = { .frame = frame,
			   .rows = frame->rows,
			   .columns = frame->columns,
			   .now = at.now,
			   .shown_for = MAX(at.now - alert->content->scheduler.shown_at, 0) };

	flow_wrapped(&box, text);
	if (flow_wrapped_rows(text, box.columns) < box.rows)
		draw_footer(alert, box);
}

static void forget(struct screen *screen)
{
	struct alert *alert = alert_of(screen);

	REMOVE_FROM(alert->content->alerts, alert->content->alert_count, alert);
	text_free(&alert->text);
	free(alert);
}

static const struct screen_ops ops = { .render = render, .expired = forget };

struct alert *alert_of(struct screen *screen)
{
	return screen && screen->ops == &ops ? CONTAINER_OF(screen, struct alert, screen) : NULL;
}

struct alert *alert_find(const struct content *content, const char *name)
{
	for (size_t i = 0; i < content->alert_count; i++)
		if (strcasecmp(content->alerts[i]->name, name) == 0)
			return content->alerts[i];
	return NULL;
}

static bool may_add(const struct content *content, const char *name, struct error *error)
{
	if (strcasecmp(name, "all") == 0)
		return fail(error, ERR_VALUE,
			    "\"all\" is kept for `dismiss all`; pick another name");
	return name_check(name, "alert", ":/+", error) &&
	       (content->alert_count < MAX_ALERTS ||
		fail(error, ERR_LIMIT, "there are %d alerts already; dismiss some", MAX_ALERTS));
}

static struct alert *add(struct content *content, const char *name)
{
	struct alert *alert = content->alerts[content->alert_count++] = xzalloc(sizeof *alert);

	alert->content = content;
	alert->serial = ++content->made;
	copy_string(alert->name, sizeof alert->name, name);
	return alert;
}

static void bring_forward(struct alert *alert, enum alert_level level)
{
	struct scheduler *scheduler = &alert->content->scheduler;

	if (alert_of(&alert->screen))
		scheduler_remove(scheduler, &alert->screen);
	alert->level = level;
	alert->screen = (struct screen){ &ops, "alert", alert->name,
					 .priority = PRIORITY_NOTICE + (int)level };
	scheduler_add(scheduler, &alert->screen);
	scheduler_show(scheduler, &alert->screen);
}

static bool shares_level(const struct alert *alert)
{
	const struct content *content = alert->content;

	for (size_t i = 0; i < content->alert_count; i++)
		if (content->alerts[i] != alert && content->alerts[i]->level == alert->level)
			return true;
	return false;
}

bool alert_raise(struct content *content, const char *name, enum alert_level level,
		 const struct text *text, nanos until, struct error *error)
{
	struct alert *alert = alert_find(content, name);
	bool same_level = alert && alert->level == level;

	if (!alert && !may_add(content, name, error))
		return false;
	if (same_level && text_equal(&alert->text, text)) {
		alert->screen.expires_at = until;
		content_refresh(content);
		return true;
	}
	if (!alert)
		alert = add(content, name);
	/* New text waits its turn, or one alert that keeps changing would hide its equals. */
	if (!same_level || !shares_level(alert))
		bring_forward(alert, level);
	int rows = flow_wrapped_rows((struct span){ text->cells, text->length }, content->columns);
	nanos reading_time = (rows + content->rows - 1) / content->rows * WRAP_PAGE_TIME;

	text_copy(&alert->text, text);
	alert->screen.turn = MAX(reading_time, SHORTEST_TURN);
	alert->screen.expires_at = until;
	content_changed(content);
	return true;
}

void alert_dismiss(struct alert *alert)
{
	content_changed(alert->content);
	scheduler_remove(&alert->content->scheduler, &alert->screen);
	forget(&alert->screen);
}

void alert_dismiss_all(struct content *content)
{
	while (content->alert_count)
		alert_dismiss(content->alerts[content->alert_count - 1]);
}
