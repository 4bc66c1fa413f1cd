/* Gives a named instance its own socket and state file. */
#include "config/instance.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/reader.h"

bool instance_name_is_valid(const char *name)
{
	return strlen(name) <= 32 && consists_of(name, LETTERS DIGITS "-_.");
}

/*
 * A path in the folder that systemd made for the instance, or else in one beside the main daemon's.
 * The caller frees it.
 */
static char *runtime_path(const char *name, const char *file)
{
	const char *given = getenv("RUNTIME_DIRECTORY");
	const char *parent = geteuid() == 0 ? NULL : getenv("XDG_RUNTIME_DIR");
	struct buf path = { 0 };

	if (given && *given == '/')
		buf_printf(&path, "%.*s/%s", (int)strcspn(given, ":"), given, file);
	else
		buf_printf(&path, "%s/paneld-%s/%s", parent && *parent == '/' ? parent : "/run",
			   name, file);
	return path.data;
}

/* An instance's file often starts as a copy of the main one. */
static bool check_state_file(const struct config *config, const char *name, struct error *error)
{
	static const char *const taken[] = { "/run/paneld/", "/var/lib/paneld/" };

	for (size_t i = 0; config->state_file && i < LENGTH(taken); i++)
		if (strncmp(config->state_file, taken[i], strlen(taken[i])) == 0)
			return fail(
				error, ERR_VALUE,
				"%s: state_file: %s belongs to the main display; remove the key, "
				"or use /var/lib/paneld-%s/state to outlive a reboot",
				config->path, taken[i], name);
	return true;
}

bool instance_apply(struct config *config, const char *name, struct error *error)
{
	if (!config->state_file_given)
		config->state_file = runtime_path(name, "state");
	if (!config->listen_given) {
		struct address_list *list = &config->listen[LISTEN_UNIX];
		char *path = runtime_path(name, "paneld.sock");

		memset(config->listen, 0, sizeof config->listen);
		list->count = address_from_path(path, list->addresses, error);
		free(path);
		if (!list->count)
			return false;
	}
	return check_state_file(config, name, error);
}
