/* Named alerts, which cover every other screen. */
#include "content/alert.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "content/flow.h"
#include "content/name.h"

#define SHORTEST_TURN (4 * SECOND)

const char *const alert_level_names[3] = { "info", "warn", "crit" };

/* Returns its width, or 0 if it does not fit and has been left out. */
static int draw_string(struct box *box, const char *string, enum align align)
{
	struct text text = { 0 };

	text_decode(&text, string, strlen(string));
	int width = (int)text.length <= box->columns ? (int)text.length : 0;

	box->align = align;
	flow_line(box, (struct span){ text.cells, (size_t)width });
	text_free(&text);
	return width;
}

/* How many more alerts are waiting, and the level in the longest form that fits beside that. */
static void draw_footer(const struct alert *alert, struct box box)
{
	static const char *const titles[][3] = {
		[ALERT_INFO] = { "● INFO", "● INFO", "INFO" },
		[ALERT_WARN] = { "▲ WARNING", "▲ WARN", "WARN" },
		[ALERT_CRIT] = { "█ CRITICAL █", "█ CRIT", "CRIT" },
	};
	char more[32];

	box.row = box.rows - 1;
	snprintf(more, sizeof more, "+%zu", alert->content->alert_count - 1);
	if (alert->content->alert_count > 1)
		box.columns -= draw_string(&box, more, ALIGN_RIGHT) + 1;
	for (size_t form = 0; form < LENGTH(titles[0]); form++)
		if (draw_string(&box, titles[alert->level][form], ALIGN_LEFT))
			break;
}

static void render(struct screen *screen, struct frame *frame, struct moment at)
{
	const struct alert *alert = alert_of(screen);
	struct span text = span_of(&alert->text);
	struct box box = { .frame = frame,
			   .rows = frame->rows,
			   .columns = frame->columns,
			   .now = at.now,
			   .shown_for = MAX(at.now - alert->content->scheduler.shown_at, 0) };

	flow_wrapped(&box, text);
	if (flow_wrapped_rows(&box, text) < box.rows)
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

static bool check_name(const char *name, struct error *error)
{
	if (strcasecmp(name, "all") == 0)
		return fail(error, ERR_VALUE,
			    "\"all\" is kept for `dismiss all`; pick another name");
	return name_check(name, "alert", ":/+", error);
}

static bool make_room(struct content *content, enum alert_level level, struct error *error)
{
	struct alert *least = content->alerts[0];

	if (content->alert_count < MAX_ALERTS)
		return true;
	for (size_t i = 1; i < content->alert_count; i++)
		if (content->alerts[i]->level < least->level)
			least = content->alerts[i];
	if (least->level >= level)
		return fail(error, ERR_LIMIT,
			    "there are %d alerts already, and none of a lower level; dismiss some",
			    MAX_ALERTS);
	alert_dismiss(least);
	return true;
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
					 .priority = PRIORITY_ALERT_COMMAND + (int)level };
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

	if (!alert && !(check_name(name, error) && make_room(content, level, error)))
		return false;
	if (same_level && text_equal(&alert->text, text)) {
		alert->screen.expires_at = until;
		content_refresh(content);
		return true;
	}
	if (!alert)
		alert = add(content, name);
	/*
	 * An alert whose text changes keeps its place in the order. Otherwise one that changes
	 * often would hide the others of its level.
	 */
	if (!same_level || !shares_level(alert))
		bring_forward(alert, level);
	int rows = flow_wrapped_rows(&(struct box){ .columns = content->columns }, span_of(text));
	nanos reading_time = (rows + content->rows - 1) / content->rows * WRAP_PAGE_TIME;

	text_copy(&alert->text, text);
	alert->screen.turn = MAX(reading_time, SHORTEST_TURN);
	alert->screen.expires_at = until;
	content_alerts_changed(content);
	return true;
}

void alert_dismiss(struct alert *alert)
{
	content_alerts_changed(alert->content);
	scheduler_remove(&alert->content->scheduler, &alert->screen);
	forget(&alert->screen);
}

void alert_dismiss_prefix(struct content *content, const char *prefix)
{
	for (size_t i = content->alert_count; i-- > 0;)
		if (strncasecmp(content->alerts[i]->name, prefix, strlen(prefix)) == 0)
			alert_dismiss(content->alerts[i]);
}
