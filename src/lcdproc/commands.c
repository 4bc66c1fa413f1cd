/* The table of commands, which checks the number of words and calls the handler. */
#include "lcdproc/commands.h"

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
