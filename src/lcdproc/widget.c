/* Adds, finds and deletes the widgets of a screen. */
#include "lcdproc/widget.h"

#include <string.h>

#include "lcdproc/screen.h"

static struct widget_list *list_in(struct client_screen *screen, struct widget *frame)
{
	return frame ? &frame->children : &screen->widgets;
}

struct widget *widget_add(struct client_screen *screen, struct widget *frame, const char *id,
			  enum widget_type type)
{
	size_t size = strlen(id) + 1;
	struct widget *widget = account_alloc(&screen->client->account, sizeof *widget + size);

	if (!widget)
		return NULL;
	memcpy(widget->id, id, size);
	widget->type = type;
	widget->frame = frame;
	TAILQ_INIT(&widget->children);
	TAILQ_INSERT_TAIL(list_in(screen, frame), widget, link);
	index_add(&screen->widget_index, &widget->entry, widget->id);
	return widget;
}

void widget_delete(struct client_screen *screen, struct widget *widget)
{
	struct account *account = &screen->client->account;

	widgets_clear(screen, &widget->children);
	account_free_text(account, &widget->text);
	if (widget->repeats) {
		widget->repeats--;
		widget->type = widget->repeat_type;
		widget->place = (struct placement){ 0 };
		return;
	}
	TAILQ_REMOVE(list_in(screen, widget->frame), widget, link);
	index_remove(&screen->widget_index, &widget->entry);
	account_free(account, widget, sizeof *widget + strlen(widget->id) + 1);
}

void widgets_clear(struct client_screen *screen, struct widget_list *widgets)
{
	for (struct widget *widget; (widget = TAILQ_FIRST(widgets));) {
		widget->repeats = 0;
		widget_delete(screen, widget);
	}
}

struct widget *widget_find(const struct client_screen *screen, const char *id)
{
	struct index_entry *entry = index_find(&screen->widget_index, id);

	return entry ? CONTAINER_OF(entry, struct widget, entry) : NULL;
}

int widget_depth(const struct widget *widget)
{
	int depth = 0;

	while ((widget = widget->frame))
		depth++;
	return depth;
}
