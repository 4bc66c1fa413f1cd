/* screen_add, screen_del and screen_set. */
#include "lcdproc/commands.h"
#include "lcdproc/motion.h"
#include "lcdproc/screen.h"
#include "lcdproc/server.h"

struct client_screen *command_find_screen(struct client *client, const char *id)
{
	struct client_screen *screen = screen_find(client, id);

	if (!screen)
		reply_error(client, "no such screen; screen_add makes one");
	return screen;
}

void command_screen_add(struct client *client, UNUSED int count, char **words)
{
	if (!client_check_id(client, words[1]))
		return;
	if (screen_find(client, words[1]))
		reply_error(client, "there is already a screen with that id");
	else if (client->screen_index.count >= MAX_SCREENS)
		reply_error(client, "the limit is %d screens for a client", MAX_SCREENS);
	else if (!screen_add(client, words[1]))
		reply_no_room(client);
	else
		reply_success(client);
}

void command_screen_del(struct client *client, UNUSED int count, char **words)
{
	struct client_screen *screen = command_find_screen(client, words[1]);

	if (!screen)
		return;
	screen_delete(screen);
	client_release_events(client);
	reply_success(client);
}

/*
 * Each setter returns whether `success` is sent. As in LCDd, most bad values get one after their
 * `huh?`.
 */

/* The name would only be seen in LCDd's own list of screens. */
static bool set_name(UNUSED struct client_screen *screen, UNUSED const char *value)
{
	return true;
}

static bool set_priority(struct client_screen *screen, const char *value)
{
	int number = word_number(value);

	if (number > 0)
		value = number <= 64 ? "foreground" : number < 192 ? "info" : "background";
	int row = word_choice(value, NAMES(priority_classes));

	if (row < 0)
		reply_error(screen->client,
			    "use hidden, background, info, foreground, alert or input");
	else
		screen_set_schedule(screen, priority_classes[row].priority, screen->duration);
	return row >= 0;
}

static bool set_duration(struct client_screen *screen, const char *value)
{
	int ticks = word_number(value);

	if (ticks > 0)
		screen_set_schedule(screen, screen->screen.priority, ticks);
	return true;
}

static bool set_timeout(struct client_screen *screen, const char *value)
{
	struct content *content = screen->client->server->content;
	int ticks = word_number(value);

	if (ticks > 0) {
		scheduler_limit_time_shown(&content->scheduler, &screen->screen, ticks * TICK,
					   clock_now());
		if (screen_showing(screen->client->server) == screen)
			content_refresh(content);
	}
	return true;
}

static bool set_size(int *size, const char *value)
{
	int cells = word_number(value);

	if (cells > 0)
		*size = MIN(cells, MAX_COORDINATE);
	return true;
}

static bool set_width(struct client_screen *screen, const char *value)
{
	return set_size(&screen->width, value);
}

static bool set_height(struct client_screen *screen, const char *value)
{
	return set_size(&screen->height, value);
}

static bool set_heartbeat(struct client_screen *screen, const char *value)
{
	static const char *const names[] = {
		[HEARTBEAT_OFF] = "off",
		[HEARTBEAT_ON] = "on",
		[HEARTBEAT_OPEN] = "open",
	};
	int choice = word_choice(value, NAMES(names));

	if (choice >= 0)
		screen->heartbeat = choice;
	return true;
}

static bool set_backlight(struct client_screen *screen, const char *value)
{
	if (!word_backlight(&screen->backlight, value))
		reply_error(screen->client, "use on, off, toggle, blink, flash or open");
	return true;
}

static bool set_cursor(struct client_screen *screen, const char *value)
{
	static const struct {
		const char *name;
		enum cursor_style style;
	} styles[] = {
		{ "off", CURSOR_OFF },
		{ "on", CURSOR_BLOCK },
		{ "under", CURSOR_LINE },
		{ "block", CURSOR_BLOCK },
	};
	int row = word_choice(value, NAMES(styles));

	if (row >= 0)
		screen->cursor.style = styles[row].style;
	return true;
}

static bool set_position(struct client *client, int *position, int size, const char *value)
{
	int number = word_number(value);

	if (number < 1 || number > size) {
		reply_error(client, "the cursor position must be 1 to %d", size);
		return false;
	}
	*position = number - 1;
	return true;
}

static bool set_cursor_x(struct client_screen *screen, const char *value)
{
	return set_position(screen->client, &screen->cursor.column, screen->width, value);
}

static bool set_cursor_y(struct client_screen *screen, const char *value)
{
	return set_position(screen->client, &screen->cursor.row, screen->height, value);
}

static const struct {
	const char *name;
	bool (*set)(struct client_screen *screen, const char *value);
} options[] = {
	{ "name", set_name },           { "priority", set_priority },
	{ "duration", set_duration },   { "timeout", set_timeout },
	{ "wid", set_width },           { "hgt", set_height },
	{ "heartbeat", set_heartbeat }, { "backlight", set_backlight },
	{ "cursor", set_cursor },       { "cursor_x", set_cursor_x },
	{ "cursor_y", set_cursor_y },
};

static bool looks_the_same(const struct client_screen *a, const struct client_screen *b)
{
	return a->height == b->height && a->heartbeat == b->heartbeat &&
	       a->backlight == b->backlight && a->cursor.style == b->cursor.style &&
	       a->cursor.row == b->cursor.row && a->cursor.column == b->cursor.column;
}

void command_screen_set(struct client *client, int count, char **words)
{
	struct client_screen *screen = command_find_screen(client, words[1]);

	if (!screen)
		return;
	const struct client_screen before = *screen;

	for (int i = 2; i < count; i++) {
		int row = word_choice(word_undashed(words[i]), NAMES(options));

		if (row < 0)
			reply_error(client, "word %d is not an option of a screen", i + 1);
		else if (++i == count)
			reply_error(client, "-%s needs a value", options[row].name);
		else if (options[row].set(screen, words[i]))
			reply_success(client);
	}
	if (!looks_the_same(screen, &before))
		screen_changed(screen);
}
