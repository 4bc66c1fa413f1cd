/*
 * Sends the rows of `show` or the dashboard, and removes those that are no longer wanted.
 *
 * paneld keeps rows after their sender has gone, so it would keep those of a `show` that has since
 * been edited. The list of panelfeed's rows is therefore stored in paneld too, as a value called
 * the record, and read back from `dump` at each connection.
 */
#include "show.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "dashboard.h"
#include "places.h"
#include "util/log.h"

#define RECORD_PREFIX "panelfeed."

struct show_line {
	const char *path;
	const struct script_line *line;
};

struct show {
	const struct settings *settings;
	struct display *display;
	struct feeds *feeds;
	struct display_observer observer;
	struct show_line *lines;
	char record[32];      /* the name of the value that lists the rows */
	struct buf recorded;  /* what that holds */
	bool record_is_known; /* on this connection */
	struct buf places;    /* the rows that we have now */
	struct buf dashboard; /* its commands, as last sent */
	bool settled, withdrawn;
};

/* A row that is to be cleared may no longer exist, if the display has become smaller. */
static void tidy(struct show *show)
{
	const char *places = buf_string(&show->places);
	struct buf commands = { 0 };

	if (!show->record_is_known || strcmp(buf_string(&show->recorded), places) == 0)
		return;
	places_undo(buf_string(&show->recorded), places, &commands);
	for (char *rest = commands.data; rest && *rest;)
		display_order(show->display, (struct order){ .answer = ignore_reply },
			      strsep(&rest, "\n"));
	display_send(show->display, ORDER_PLAIN, "set %s %.*s", show->record, MAX_TEXT, places);
	buf_truncate(&show->recorded, 0);
	buf_puts(&show->recorded, places);
	buf_free(&commands);
}

/*
 * A record with another name but exactly our rows is our own, from an earlier host name or path. It
 * is removed.
 */
static void take_record(struct show *show, const char *name)
{
	int length = (int)strcspn(name, " \n");
	const char *places = name + length + (name[length] == ' ');
	size_t size = strcspn(places, "\n");

	if (length != (int)strlen(show->record))
		return;
	if (strncmp(name, show->record, (size_t)length) == 0)
		buf_add(&show->recorded, places, size);
	else if (size == show->places.length &&
		 strncmp(places, buf_string(&show->places), size) == 0)
		display_send(show->display, ORDER_PLAIN, "set %.*s", length, name);
}

static void read_record(struct show *show)
{
	if (!show->settled || !display_picture(show->display))
		return;
	for (const char *at = display_values(show->display);
	     (at = strstr(at, "\nset " RECORD_PREFIX)); at++)
		take_record(show, at + strlen("\nset "));
	show->record_is_known = true;
	tidy(show);
}

static void on_line_answered(void *arg, struct reply reply)
{
	const struct show_line *shown = arg;

	if (reply.kind == REPLY_ERROR)
		log_warning("%s:%d: show: %s", shown->path, shown->line->line, reply.text);
}

static void send_script(struct show *show)
{
	for (size_t i = 0; i < show->settings->show.count; i++) {
		const char *command = show->lines[i].line->command;
		const char *start = command + strspn(command, " \t");

		if (*start && *start != '#') /* these would get no reply */
			display_order(show->display,
				      (struct order){ .answer = on_line_answered,
						      .arg = &show->lines[i] },
				      command);
	}
}

static bool has_reading(const struct show *show, const char *name)
{
	const char *text = feeds_text(show->feeds, name);

	return text && *text && strcmp(text, "-") != 0;
}

static enum playback playback(const char *state)
{
	if (!state || strcmp(state, "stop") == 0)
		return STOPPED;
	return strcmp(state, "play") == 0 ? PLAYING : PAUSED;
}

static void design_dashboard(const struct show *show, const struct picture *picture,
			     struct buf *out)
{
	const struct dashboard dashboard = {
		.rows = picture->rows,
		.columns = picture->columns,
		.ttl = feeds_text(show->feeds, "sys.host") ? show->settings->system.ttl : 0,
		.has_temperature = has_reading(show, "sys.temperature"),
		.playback = playback(feeds_text(show->feeds, "mpd.state")),
		.has_artist = has_reading(show, "mpd.artist"),
		.has_duration = has_reading(show, "mpd.duration"),
	};

	if (!show->withdrawn)
		dashboard_write(&dashboard, out);
}

/* Sends nothing unless the design has changed, so that paneld need not save its state file. */
static void update_dashboard(void *arg)
{
	struct show *show = arg;
	const struct picture *picture = display_picture(show->display);
	struct buf commands = { 0 };

	if (!picture || show->settings->show_given)
		return;
	design_dashboard(show, picture, &commands);
	if (strcmp(buf_string(&commands), buf_string(&show->dashboard)) != 0) {
		buf_truncate(&show->dashboard, 0);
		buf_puts(&show->dashboard, buf_string(&commands));
		buf_truncate(&show->places, 0);
		for (char *rest = commands.data; rest && *rest;) {
			const char *command = strsep(&rest, "\n");

			places_add(&show->places, command);
			display_send(show->display, ORDER_PLAIN, "%s", command);
		}
		tidy(show);
	}
	buf_free(&commands);
}

static void on_display(struct display_observer *observer, enum display_event event,
		       UNUSED const char *key)
{
	struct show *show = CONTAINER_OF(observer, struct show, observer);

	if (event == DISPLAY_CONNECTED) {
		show->record_is_known = false;
		buf_free(&show->recorded);
		buf_free(&show->dashboard);
		update_dashboard(show);
		read_record(show); /* first, since an old layout may refuse a line of `show` */
		send_script(show);
	} else if (event == DISPLAY_FRAME) {
		update_dashboard(show);
	}
}

/* Each machine and configuration file has its own record, since several may feed one display. */
static void name_record(struct show *show)
{
	char host[HOST_SIZE] = "", *path = realpath(show->settings->path, NULL);
	const char *file = path ? path : show->settings->path;

	gethostname(host, sizeof host - 1);
	snprintf(show->record, sizeof show->record, RECORD_PREFIX "%08x",
		 hash_bytes(host, strlen(host)) ^ hash_bytes(file, strlen(file)));
	free(path);
}

struct show *show_new(const struct settings *settings, struct display *display, struct feeds *feeds)
{
	struct show *show = xzalloc(sizeof *show);

	*show = (struct show){ settings, display, feeds, .observer.call = on_display };
	show->settled = settings->show_given;
	show->lines = xzalloc(settings->show.count * sizeof *show->lines);
	for (size_t i = 0; i < settings->show.count; i++) {
		show->lines[i] = (struct show_line){ settings->path, &settings->show.lines[i] };
		places_add(&show->places, settings->show.lines[i].command);
	}
	name_record(show);
	display_observe(display, &show->observer);
	feeds_observe(feeds, update_dashboard, show);
	return show;
}

void show_free(struct show *show)
{
	buf_free(&show->dashboard);
	buf_free(&show->places);
	buf_free(&show->recorded);
	free(show->lines);
	free(show);
}

void show_settle(struct show *show)
{
	if (show->settled)
		return;
	show->settled = true;
	read_record(show);
}

void show_withdraw(struct show *show)
{
	show->withdrawn = true;
	update_dashboard(show);
	show_settle(show);
}
