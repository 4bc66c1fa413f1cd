/* The commands of the LCDproc protocol. Word 0 is the command; each one replies for itself. */
#pragma once

#include "lcdproc/client.h"
#include "lcdproc/words.h"

void commands_run(struct client *client, int count, char **words);

/* Removes the client's screens, keys and menu without sending it events. Safe to call twice. */
void command_forget_client(struct client *client);

/* The count of words has been checked against the table in commands.c. */
typedef void command_handler(struct client *client, int count, char **words);

command_handler command_hello, command_bye, command_noop, command_info, command_client_set;
command_handler command_backlight, command_output, command_sleep, command_test_func;
command_handler command_screen_add, command_screen_del, command_screen_set;
command_handler command_widget_add, command_widget_del, command_widget_set;
command_handler command_client_add_key, command_client_del_key, command_key_add, command_key_del;
command_handler command_menu_add_item, command_menu_del_item, command_menu_set_item;
command_handler command_menu_goto, command_menu_set_main;

/* The client's screen with that id. If there is none, sends a `huh?` and returns NULL. */
struct client_screen *command_find_screen(struct client *client, const char *id);
