/*
 * What the Music Player Daemon plays, as mpd.* values. Each exchange is a job, since libmpdclient
 * blocks. Between them the connection is in `idle`, so that mpd tells of a change at once.
 */
#include <mpd/client.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "panelfeed/job.h"
#include "panelfeed/source.h"

enum { ANSWER_TIME_MS = 5000 };
/* Detects a server that has vanished without closing the connection. */
#define QUIET_PERIOD (10 * SECOND)
#define PAST_THE_SECOND (20 * MILLISECOND)

/* The state is last, so that the others are there when the dashboard acts on it. */
enum field { ARTIST, TITLE, ALBUM, ELAPSED, DURATION, VOLUME, STATE, FIELDS };

static const char *const names[FIELDS] = {
	"mpd.artist",   "mpd.title",  "mpd.album", "mpd.elapsed",
	"mpd.duration", "mpd.volume", "mpd.state",
};

struct player {
	struct job job;
	struct source *source;
	struct feed *feeds[FIELDS];
	struct event *news;
	struct server_settings server;
	struct mpd_connection *connection;
	struct mpd_status *status;
	struct mpd_song *song;
};

static struct player *player_of(struct job *job)
{
	return CONTAINER_OF(job, struct player, job);
}

/* After an error, libmpdclient fails every later call, so only the outcome is checked. */
static void exchange(struct job *job)
{
	struct player *player = player_of(job);
	const struct server_settings *server = &player->server;

	if (player->connection) {
		mpd_run_noidle(player->connection);
	} else {
		player->connection = must(
			mpd_connection_new(server->host, (unsigned)server->port, ANSWER_TIME_MS));
		if (*server->password)
			mpd_run_password(player->connection, server->password);
	}
	if ((player->status = mpd_run_status(player->connection))) {
		player->song = mpd_run_current_song(player->connection);
		mpd_send_idle_mask(player->connection, MPD_IDLE_PLAYER | MPD_IDLE_MIXER);
	}
}

static void forget_answers(struct player *player)
{
	if (player->status)
		mpd_status_free(player->status);
	if (player->song)
		mpd_song_free(player->song);
	player->status = NULL;
	player->song = NULL;
}

static void set_text(struct player *player, enum field field, const char *text)
{
	struct buf line = { 0 };
	struct error error;

	extract_line(text, strnlen(text, MAX_TEXT), &line, &error);
	feed_update(player->feeds[field], buf_string(&line));
	buf_free(&line);
}

static void set_number(struct player *player, enum field field, bool known, unsigned number)
{
	char text[16];

	snprintf(text, sizeof text, "%u", number);
	feed_update(player->feeds[field], known ? text : "-");
}

static const char *tag(const struct mpd_song *song, enum mpd_tag_type type, const char *otherwise)
{
	const char *text = song ? mpd_song_get_tag(song, type, 0) : NULL;

	return text ? text : otherwise;
}

/* A radio station has a name in place of an artist, and a file may have no tags at all. */
static void set_song(struct player *player, const struct mpd_song *song)
{
	const char *uri = song ? mpd_song_get_uri(song) : "", *slash = strrchr(uri, '/');
	const char *file = slash && slash[1] ? slash + 1 : uri;
	const char *station = tag(song, MPD_TAG_TITLE, NULL) ? tag(song, MPD_TAG_NAME, "") : "";

	set_text(player, ARTIST, tag(song, MPD_TAG_ARTIST, station));
	set_text(player, TITLE, tag(song, MPD_TAG_TITLE, tag(song, MPD_TAG_NAME, file)));
	set_text(player, ALBUM, tag(song, MPD_TAG_ALBUM, ""));
}

/* Returns how soon the values change by themselves. */
static nanos set_values(struct player *player)
{
	const struct mpd_status *status = player->status;
	enum mpd_state state = mpd_status_get_state(status);
	bool playing = state == MPD_STATE_PLAY, started = playing || state == MPD_STATE_PAUSE;
	unsigned elapsed_ms = mpd_status_get_elapsed_ms(status);
	unsigned duration = mpd_status_get_total_time(status);
	int volume = mpd_status_get_volume(status);

	set_song(player, started ? player->song : NULL);
	set_number(player, ELAPSED, started, elapsed_ms / 1000);
	set_number(player, DURATION, duration, duration);
	set_number(player, VOLUME, volume >= 0, (unsigned)volume);
	set_text(player, STATE, playing ? "play" : started ? "pause" : "stop");
	return playing ? SECOND - elapsed_ms % 1000 * MILLISECOND + PAST_THE_SECOND : QUIET_PERIOD;
}

static void on_news(UNUSED int fd, UNUSED short what, void *source)
{
	source_poll_at(source, clock_now());
}

static void disconnect(struct player *player)
{
	struct source *source = player->source;
	bool failed = mpd_connection_get_error(player->connection) != MPD_ERROR_SUCCESS;

	source_fail(source, "%s, port %d: %s", player->server.host, player->server.port,
		    failed ? mpd_connection_get_error_message(player->connection) : "no status");
	for (int field = 0; field < FIELDS; field++)
		feed_lose(player->feeds[field]);
	mpd_connection_free(player->connection);
	player->connection = NULL;
	source_poll_at(source, health_retry_at(&source->health));
}

static void on_exchanged(struct job *job)
{
	struct player *player = player_of(job);
	struct source *source = player->source;

	if (player->status && mpd_connection_get_error(player->connection) == MPD_ERROR_SUCCESS) {
		source_poll_at(source, clock_now() + set_values(player));
		source_succeed(source);
		event_assign(player->news, source->context.base,
			     mpd_connection_get_fd(player->connection), EV_READ, on_news, source);
		event_add(player->news, NULL);
	} else {
		disconnect(player);
	}
	forget_answers(player);
}

static void free_player(struct job *job)
{
	struct player *player = player_of(job);

	forget_answers(player);
	if (player->connection)
		mpd_connection_free(player->connection);
	free(player);
}

static void start(struct source *source)
{
	struct player *player = source->state = xzalloc(sizeof *player);

	player->job = (struct job){ .run = exchange, .done = on_exchanged, .free = free_player };
	player->source = source;
	player->server = source->context.settings->mpd;
	player->news = must(evtimer_new(source->context.base, on_news, source));
	for (int field = 0; field < FIELDS; field++)
		player->feeds[field] =
			feed_new(source->context.feeds, source->settings, names[field], 0);
}

static void ask(struct source *source)
{
	event_del(((struct player *)source->state)->news);
	source_run_job(source);
}

static void stop(struct source *source)
{
	event_free(((struct player *)source->state)->news);
	source_free_job(source);
}

const struct source_driver mpd_driver = { start, ask, .stop = stop };
