/* The commands that concern a client as a whole: hello, bye, client_set, backlight and so on. */
#include <stdio.h>
#include <string.h>

#include "lcdproc/commands.h"
#include "lcdproc/screen.h"
#include "lcdproc/server.h"

void command_hello(struct client *client, int count, UNUSED char **words)
{
	const struct content *content = client->server->content;

	if (count > 1)
		reply_error(client, "hello takes no more words");
	client->greeted = true;
	/*
	 * Clients adapt to these two version numbers, and parse the rest of the line by position.
	 */
	reply_line(client,
		   "connect LCDproc 0.5.9 protocol 0.3 lcd wid %d hgt %d cellwid %d cellhgt %d",
		   content->columns, content->rows, CELL_WIDTH, CELL_HEIGHT);
}

void command_forget_client(struct client *client)
{
	client->leaving = true;
	menu_forget_client(&client->server->menu, client);
	while (!LIST_EMPTY(&client->screens))
		screen_delete(LIST_FIRST(&client->screens));
	keys_clear(&client->keys, client);
}

void command_bye(struct client *client, UNUSED int count, UNUSED char **words)
{
	command_forget_client(client);
	conn_finish(client->conn);
}

void command_noop(struct client *client, UNUSED int count, UNUSED char **words)
{
	buf_puts(conn_output(client->conn), "noop complete\n");
}

void command_info(struct client *client, int count, UNUSED char **words)
{
	const struct content *content = client->server->content;

	if (count > 1)
		reply_error(client, "info takes no more words");
	reply_line(client, "paneld " VERSION " on a %dx%d character display", content->columns,
		   content->rows);
}

void command_client_set(struct client *client, UNUSED int count, char **words)
{
	if (strcmp(word_undashed(words[1]), "name") != 0) {
		reply_error(client, "unknown option; client_set has only -name");
		reply_error(client, "a value without an option");
	} else if (account_set_text(&client->account, &client->name,
				    server_decode(client->server, words[2]))) {
		client->named = true;
		if (client->root &&
		    account_set_text(&client->account, &client->root->text, &client->name))
			menu_item_changed(&client->server->menu, client->root);
		reply_success(client);
	} else {
		reply_no_room(client);
	}
}

void command_backlight(struct client *client, UNUSED int count, char **words)
{
	const struct client_screen *showing = screen_showing(client->server);
	enum light_request before = client->backlight;

	if (strcmp(words[1], "open") != 0)
		word_backlight(&client->backlight, words[1]);
	if (client->backlight != before && showing && showing->client == client)
		content_changed(client->server->content);
	reply_success(client);
}

/* No supported module has general-purpose outputs, so the value is only checked. */
void command_output(struct client *client, UNUSED int count, char **words)
{
	int bits;

	if (strcmp(words[1], "on") == 0 || strcmp(words[1], "off") == 0 ||
	    word_integer(words[1], &bits))
		reply_success(client);
	else
		reply_error(client, "output must be on, off or an integer");
}

void command_sleep(struct client *client, UNUSED int count, char **words)
{
	int seconds;

	if (!word_integer(words[1], &seconds)) {
		reply_error(client, "the seconds must be an integer");
		return;
	}
	reply_line(client, "sleeping %d seconds", CLAMP(seconds, 1, 60));
	reply_error(client, "sleep has no effect");
}

void command_test_func(struct client *client, int count, char **words)
{
	for (int i = 0; i < count; i++) {
		char text[40];

		snprintf(text, sizeof text, "test_func_func:  %d -> ", i);
		reply_echo(client, text, words[i]);
	}
}
