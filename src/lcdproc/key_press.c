/* Decides who gets a key press: a screen, a client or the menu. */
#include "lcdproc/screen.h"
#include "lcdproc/server.h"

/* `showing` may be NULL. */
static bool send_to_owner(struct lcdproc *server, const struct client_screen *showing,
			  const char *name)
{
	const struct key *key = keys_find_reservation(server, name);

	if (showing && keys_find(&showing->keys, name)) {
		client_event(showing->client, "key", name, showing->id);
		return true;
	}
	if (key && key->scope == KEY_SHARED)
		key = showing ? keys_find(&showing->client->keys, name) : NULL;
	if (key)
		client_event(key->client, "key", name, NULL);
	return key;
}

bool lcdproc_key(struct lcdproc *server, const char *name)
{
	struct menu *menu = &server->menu;
	enum menu_key key = menu_key_named(name);

	/*
	 * The key goes to the screen that the last commands brought up, even if that is not drawn
	 * yet.
	 */
	scheduler_update(&server->content->scheduler, clock_now());
	if (content_has_alert(server->content))
		return send_to_owner(server, NULL, name);
	/* An open menu always gets its four keys, so that no client can trap the user in it. */
	if (menu->open && key <= MENU_ESCAPE)
		return menu_press(menu, key);
	return send_to_owner(server, screen_showing(server), name) || menu_press(menu, key);
}
