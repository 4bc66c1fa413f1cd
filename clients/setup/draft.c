/* Puts a display into the configuration's text, and takes out what no longer fits. */
#include "draft.h"

#include <string.h>

#include "config/yaml_tree.h"
#include "yaml_edit.h"

/* These describe wires, so they mean nothing once the display is on another kind of bus. */
static const char *const wiring_keys[] = {
	"reset",          "read_back",     "backlight.chip",
	"backlight.line", "backlight.led", "backlight.active_low",
};

static bool edit_key(struct buf *text, const char *key, const char *value, struct error *error)
{
	struct buf path = { 0 };

	buf_printf(&path, "display.%s", key);
	bool edited = yaml_edit(text, path.data, value, error);

	buf_free(&path);
	return edited;
}

static bool set_key(struct buf *text, const char *key, const char *value, struct error *error)
{
	return !*value || edit_key(text, key, value, error);
}

static bool drop_key(struct draft *draft, const char *key, struct error *error)
{
	size_t length = draft->text.length;

	if (!edit_key(&draft->text, key, NULL, error))
		return false;
	if (draft->text.length < length)
		buf_printf(&draft->dropped, "%s%s", draft->dropped.length ? ", " : "", key);
	return true;
}

static bool is_optional(const struct node *key)
{
	return strcasecmp(key->key, "module") != 0 && strcasecmp(key->key, "bus") != 0;
}

/* Reads the draft with only the module, the bus and `kept`, if given, under `display`. */
static struct config *parse_with(const struct draft *draft, const char *path,
				 const struct node *section, const struct node *kept,
				 struct error *error)
{
	struct buf text = { 0 };
	bool edited = true;

	buf_add(&text, draft->text.data, draft->text.length);
	for (const struct node *key = section->first; key && edited; key = key->next)
		if (key != kept && is_optional(key))
			edited = edit_key(&text, key->key, NULL, error);
	struct config *config = edited ? config_parse(path, text.data, text.length, error) : NULL;

	buf_free(&text);
	return config;
}

static bool is_rewired(const struct config *old, const struct config *new)
{
	return old && old->display.bus.type != BUS_VIRTUAL &&
	       old->display.bus.type != new->display.bus.type;
}

/* Removes the keys that do not fit the new display, as judged by the daemon's own reader. */
static bool drop_misfits(struct draft *draft, const struct config_file *file, struct error *error)
{
	struct node *root = yaml_tree_parse(draft->text.data, draft->text.length, error);
	const struct node *section = node_child(root, "display");
	struct config *bare = section ? parse_with(draft, file->path, section, NULL, error) : NULL;
	bool good = bare;

	for (size_t i = 0; good && i < LENGTH(wiring_keys) && is_rewired(file->config, bare); i++)
		good = drop_key(draft, wiring_keys[i], error);
	for (const struct node *key = good ? section->first : NULL; key && good; key = key->next) {
		struct config *config = parse_with(draft, file->path, section, key, error);

		good = config || drop_key(draft, key->key, error);
		config_free(config);
	}
	config_free(bare);
	node_free(root);
	return good;
}

bool draft_make(struct draft *draft, const struct config_file *file, const struct display *display,
		struct error *error)
{
	struct buf *text = &draft->text;

	draft_free(draft);
	buf_add(text, buf_string(&file->text), file->text.length);
	if (!set_key(text, "module", display->module, error) ||
	    !set_key(text, "bus", display->bus, error) ||
	    !set_key(text, "rom", display->rom, error) || !drop_misfits(draft, file, error) ||
	    !set_key(text, "reset", display->reset, error) ||
	    !set_key(text, "backlight.active_low", display->active_low, error) ||
	    (*display->active_low && !edit_key(text, "bus.pins.active_low", NULL, error)))
		return false;
	draft->config = config_parse(file->path, text->data, text->length, error);
	return draft->config;
}

void draft_free(struct draft *draft)
{
	config_free(draft->config);
	buf_free(&draft->text);
	buf_free(&draft->dropped);
	*draft = (struct draft){ 0 };
}
