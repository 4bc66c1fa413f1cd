/* Adds and removes clients' screens, and connects them to the scheduler. */
#include "lcdproc/screen.h"

#include <string.h>

#include "lcdproc/motion.h"
#include "lcdproc/render.h"
#include "lcdproc/server.h"

#define OWNER(base) CONTAINER_OF(base, struct client_screen, screen)

/* How long the screen shows while others of its priority wait; 0 if it stays. */
static nanos turn_of(const struct client_screen *screen)
{
	nanos usual = screen->client->server->settings.turn;
	int priority = screen->screen.priority;

	if (!usual || (priority != PRIORITY_INFO && priority != PRIORITY_FOREGROUND))
		return 0;
	return screen->duration ? screen->duration * TICK : usual;
}

/* The ticks in which a screen that is taller than the display scrolls from top to bottom. */
static int scroll_ticks(const struct client_screen *screen)
{
	nanos usual = screen->client->server->settings.turn;

	if (screen->duration)
		return screen->duration;
	return (int)((usual ? usual : DEFAULT_SCREEN_TURN) / TICK);
}

static void render(struct screen *base, struct frame *frame, struct moment at)
{
	const struct client_screen *screen = OWNER(base);
	const struct lcdproc *server = screen->client->server;
	/*
	 * This clock runs only while the screen is showing, so scrolling continues where it
	 * stopped.
	 */
	nanos time_shown = scheduler_time_shown(&server->content->scheduler, base, at.now);
	struct ticker ticker = ticker_at(at.now - time_shown, at.now);
	enum heartbeat heartbeat = server->settings.heartbeat;

	render_screen(frame, screen, scroll_ticks(screen), ticker);
	if ((heartbeat == HEARTBEAT_OPEN ? screen->heartbeat : heartbeat) != HEARTBEAT_OFF)
		render_heartbeat(frame, ticker);
}

static enum light_request light(const struct screen *base)
{
	const struct client_screen *screen = OWNER(base);

	return screen->client->backlight != LIGHT_OPEN ? screen->client->backlight
						       : screen->backlight;
}

static void shown(struct screen *base)
{
	client_event(OWNER(base)->client, "listen", base->name, NULL);
}

static void hidden(struct screen *base)
{
	client_event(OWNER(base)->client, "ignore", base->name, NULL);
}

/* Frees a screen that the scheduler no longer has. */
static void release(struct screen *base)
{
	struct client_screen *screen = OWNER(base);
	struct client *client = screen->client;

	widgets_clear(screen, &screen->widgets);
	keys_clear(&screen->keys, client);
	index_remove(&client->screen_index, &screen->entry);
	LIST_REMOVE(screen, link);
	account_free(&client->account, screen, sizeof *screen + strlen(screen->id) + 1);
}

static const struct screen_ops ops = {
	.render = render,
	.light = light,
	.shown = shown,
	.hidden = hidden,
	.expired = release,
};

struct client_screen *screen_add(struct client *client, const char *id)
{
	struct content *content = client->server->content;
	size_t size = strlen(id) + 1;
	struct client_screen *screen = account_alloc(&client->account, sizeof *screen + size);

	if (!screen)
		return NULL;
	memcpy(screen->id, id, size);
	screen->screen = (struct screen){
		.ops = &ops, .kind = "screen", .name = screen->id, .priority = PRIORITY_INFO
	};
	screen->client = client;
	screen->width = content->columns;
	screen->height = content->rows;
	screen->heartbeat = HEARTBEAT_OPEN;
	TAILQ_INIT(&screen->widgets);
	LIST_INSERT_HEAD(&client->screens, screen, link);
	index_add(&client->screen_index, &screen->entry, screen->id);
	scheduler_add(&content->scheduler, &screen->screen);
	screen->screen.turn = turn_of(screen);
	content_changed(content);
	return screen;
}

void screen_delete(struct client_screen *screen)
{
	struct content *content = screen->client->server->content;

	screen_changed(screen);
	scheduler_remove(&content->scheduler, &screen->screen);
	release(&screen->screen);
}

struct client_screen *screen_find(const struct client *client, const char *id)
{
	struct index_entry *entry = index_find(&client->screen_index, id);

	return entry ? CONTAINER_OF(entry, struct client_screen, entry) : NULL;
}

struct client_screen *screen_showing(const struct lcdproc *server)
{
	struct screen *current = server->content->scheduler.current;

	return current && current->ops == &ops ? OWNER(current) : NULL;
}

void screen_set_schedule(struct client_screen *screen, int priority, int duration)
{
	if (priority == screen->screen.priority && duration == screen->duration)
		return;
	screen->duration = duration;
	screen->screen.priority = priority;
	screen->screen.turn = turn_of(screen);
	content_changed(screen->client->server->content);
}

void screens_apply_settings(struct lcdproc *server)
{
	struct screen *base;

	TAILQ_FOREACH(base, &server->content->scheduler.screens, link)
		if (base->ops == &ops)
			base->turn = turn_of(OWNER(base));
	content_refresh(server->content);
}

void screen_changed(const struct client_screen *screen)
{
	struct content *content = screen->client->server->content;

	if (content->scheduler.current == &screen->screen)
		content_changed(content);
}
