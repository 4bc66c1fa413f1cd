/* The table of commands, and those that concern the client as a whole. */
#include "lcdproc/commands.h"

#include <stdio.h>
#include <string.h>

#include "lcdproc/screen.h"
#include "lcdproc/server.h"

static void command_hello(struct client *client, int count, UNUSED char **words)
{
	const struct content *content = client->server->content;

	if (count > 1)
		reply_error(client, "hello takes no more words");
	client->greeted = true;
	/* Clients choose their dialect by these two versions, and read the rest by position. */
	reply_line(client,
		   "connect LCDproc 0.5.9 protocol 0.3 lcd wid %d hgt %d cellwid %d cellhgt %d",
		   content->columns, content->rows, CELL_WIDTH, CELL_HEIGHT);
}

void command_withdraw(struct client *client)
{
	client->leaving = true;
	menu_forget_client(&client->server->menu, client);
	while (!LIST_EMPTY(&client->screens))
		screen_delete(LIST_FIRST(&client->screens));
	keys_clear(&client->keys, client);
}

static void command_bye(struct client *client, UNUSED int count, UNUSED char **words)
{
	command_withdraw(client);
	conn_finish(client->conn);
}

static void command_noop(struct client *client, UNUSED int count, UNUSED char **words)
{
	buf_puts(conn_output(client->conn), "noop complete\n");
}

static void command_info(struct client *client, int count, UNUSED char **words)
{
	const struct content *content = client->server->content;

	if (count > 1)
		reply_error(client, "info takes no more words");
	reply_line(client, "paneld " VERSION " on a %dx%d character display", content->columns,
		   content->rows);
}

static void command_client_set(struct client *client, UNUSED int count, char **words)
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

bool command_set_light(enum light_wish *light, const char *word)
{
	static const char *const names[] = {
		[LIGHT_OPEN] = "open",   [LIGHT_ON] = "on",       [LIGHT_OFF] = "off",
		[LIGHT_BLINK] = "blink", [LIGHT_FLASH] = "flash",
	};
	int choice = word_choice(word, NAMES(names));

	if (strcmp(word, "toggle") == 0)
		choice = *light == LIGHT_OFF ? LIGHT_ON : LIGHT_OFF;
	if (choice >= 0)
		*light = choice;
	return choice >= 0;
}

static void command_backlight(struct client *client, UNUSED int count, char **words)
{
	const struct client_screen *showing = screen_showing(client->server);
	enum light_wish before = client->light;

	if (strcmp(words[1], "open") != 0)
		command_set_light(&client->light, words[1]);
	if (client->light != before && showing && showing->client == client)
		content_changed(client->server->content);
	reply_success(client);
}

/* No supported module has general-purpose outputs, so the value is only checked. */
static void command_output(struct client *client, UNUSED int count, char **words)
{
	int bits;

	if (strcmp(words[1], "on") == 0 || strcmp(words[1], "off") == 0 ||
	    word_integer(words[1], &bits))
		reply_success(client);
	else
		reply_error(client, "output must be on, off or an integer");
}

static void command_sleep(struct client *client, UNUSED int count, char **words)
{
	int seconds;

	if (!word_integer(words[1], &seconds)) {
		reply_error(client, "the seconds must be an integer");
		return;
	}
	reply_line(client, "sleeping %d seconds", CLAMP(seconds, 1, 60));
	reply_error(client, "sleep has no effect");
}

static void command_test_func(struct client *client, int count, char **words)
{
	for (int i = 0; i < count; i++) {
		char text[40];

		snprintf(text, sizeof text, "test_func_func:  %d -> ", i);
		reply_echo(client, text, words[i]);
	}
}

enum { ANY = MAX_WORDS };

/* Searched from the top, so the busiest come first. The counts leave out the command itself. */
static const struct command {
	const char *name;
	int least, most;
	command_handler *run;
	const char *usage;
	bool before_hello;
} commands[] = {
	{ "widget_set", 3, ANY, command_widget_set, "SCREEN WIDGET VALUE...", false },
	{ "noop", 0, ANY, command_noop, "", false },
	{ "screen_set", 2, ANY, command_screen_set, "SCREEN -OPTION VALUE...", false },
	{ "widget_add", 3, 5, command_widget_add, "SCREEN WIDGET TYPE [-in FRAME]", false },
	{ "widget_del", 2, 2, command_widget_del, "SCREEN WIDGET", false },
	{ "screen_add", 1, 1, command_screen_add, "SCREEN", false },
	{ "screen_del", 1, 1, command_screen_del, "SCREEN", false },
	{ "backlight", 1, 1, command_backlight, "on|off|toggle|blink|flash", false },
	{ "output", 1, 1, command_output, "on|off|NUMBER", false },
	{ "hello", 0, ANY, command_hello, "", true },
	{ "bye", 0, ANY, command_bye, "", true },
	{ "info", 0, ANY, command_info, "", false },
	{ "client_set", 2, 2, command_client_set, "-name NAME", false },
	{ "client_add_key", 1, ANY, command_client_add_key, "[-shared|-exclusively] KEY...",
	  false },
	{ "client_del_key", 1, ANY, command_client_del_key, "KEY...", false },
	{ "key_add", 2, ANY, command_key_add, "SCREEN KEY...", false },
	{ "key_del", 2, ANY, command_key_del, "SCREEN KEY...", false },
	{ "menu_add_item", 3, ANY, command_menu_add_item, "MENU ID TYPE [TEXT] [-OPTION VALUE]...",
	  false },
	{ "menu_set_item", 3, ANY, command_menu_set_item, "MENU ID -OPTION VALUE...", false },
	{ "menu_del_item", 1, 2, command_menu_del_item, "[MENU] ID", false },
	{ "menu_goto", 1, 2, command_menu_goto, "ID [PREVIOUS]", false },
	{ "menu_set_main", 1, 1, command_menu_set_main, "ID", false },
	{ "sleep", 1, 1, command_sleep, "SECONDS", false },
	{ "test_func", 0, ANY, command_test_func, "", true },
};

void commands_run(struct client *client, int count, char **words)
{
	int row = word_choice(words[0], NAMES(commands));

	if (row < 0) {
		reply_error(client, "unknown command; see paneld-lcdproc(7)");
		return;
	}
	const struct command *command = &commands[row];

	if (!client->greeted && !command->before_hello)
		reply_error(client, "send hello first");
	else if (count - 1 < command->least || count - 1 > command->most)
		reply_error(client, "usage: %s %s", command->name, command->usage);
	else
		command->run(client, count, words);
}
