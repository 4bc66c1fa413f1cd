/* Sets up the LCDproc server, and runs the lines of each connection. */
#include "lcdproc/lcdproc.h"

#include <stdlib.h>
#include <string.h>

#include "lcdproc/commands.h"
#include "lcdproc/screen.h"
#include "lcdproc/server.h"
#include "util/counters.h"

enum { MAX_LINE = 8192 };

struct lcdproc *lcdproc_new(struct event_base *base, struct content *content)
{
	struct lcdproc *server = xzalloc(sizeof *server);

	server->base = base;
	server->content = content;
	server->settings.turn = DEFAULT_SCREEN_TURN;
	menu_init(&server->menu, content);
	return server;
}

void lcdproc_configure(struct lcdproc *server, const struct lcdproc_settings *settings)
{
	server->settings = *settings;
	screens_apply_settings(server);
}

void lcdproc_free(struct lcdproc *server)
{
	if (!server)
		return;
	menu_destroy(&server->menu);
	text_free(&server->decoded);
	text_free(&server->joined);
	free(server);
}

static void *on_open(struct conn *conn, void *server)
{
	return client_new(server, conn);
}

static void begin_command(struct client *client)
{
	client->refused = false;
	client->replied_at = clock_now();
	counters.commands++;
}

static void on_line(void *session, char *line, UNUSED size_t length)
{
	struct client *client = session;
	char *words[MAX_WORDS];
	const char *problem = NULL;

	if (!line[strspn(line, " \t")])
		return;
	begin_command(client);
	int count = words_split(line, words, &problem);

	if (count < 0)
		reply_error(client, "%s", problem);
	else
		commands_run(client, count, words);
	counters.command_errors += client->refused;
}

static void on_overlong(void *session)
{
	begin_command(session);
	reply_error(session, "the limit for a line is %d bytes", MAX_LINE);
	counters.command_errors++;
}

static void on_drained(void *session)
{
	struct client *client = session;

	/* The last replies have only now been sent, so the pause before events starts here. */
	if (client->events.length) {
		client->replied_at = clock_now();
		client_offer_events(client);
	}
}

static void on_close(void *session)
{
	command_forget_client(session);
	client_free(session);
}

static void refuse(struct buf *out, const struct error *why)
{
	buf_printf(out, "huh? %.72s\n", why->message);
}

const struct line_protocol lcdproc_protocol = {
	.max_line = MAX_LINE,
	.cr_and_nul_end_lines = true,
	.open = on_open,
	.line = on_line,
	.overlong = on_overlong,
	.drained = on_drained,
	.close = on_close,
	.refuse = refuse,
};
