/* Reads GPIO lines and buttons, and refuses a line that two keys ask for. */
#include "config/lines.h"

#include <stdio.h>
#include <string.h>

enum { LAST_OFFSET = 65535 };

static bool looks_like_number(const char *word)
{
	return consists_of(word, DIGITS "+-., ") || strncasecmp(word, "0x", 2) == 0;
}

bool take_line(struct reader *reader, const char *word, const char *chip, struct line_name *line)
{
	struct config_reader *whole = CONTAINER_OF(reader, struct config_reader, reader);
	char decimal[16];
	int offset;

	if (is_off(word))
		return reject(reader, "must be %s; leave the key out if there is none", LINE_FORM);
	if (looks_like_number(word)) {
		if (!parse_int(word, "", 0, LAST_OFFSET, &offset, reader->error))
			return reject(reader, "must be %s, not \"%.40s\"", LINE_FORM, word);
		snprintf(decimal, sizeof decimal, "%d", offset);
		word = decimal;
	}
	whole->claims[whole->claim_count++] = (struct line_claim){ reader->node, chip, line };
	return take_string(reader, word, line->text, sizeof line->text);
}

static const char *skip_prefix(const char *text, const char *prefix)
{
	return strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : text;
}

/*
 * /dev/gpiochip0, gpiochip0 and 0 are one chip, and nearly always the default one. Labels are
 * compared as text, since only the kernel knows which chip a label stands for.
 */
static const char *chip_identity(const char *chip)
{
	return *chip ? skip_prefix(skip_prefix(chip, "/dev/"), "gpiochip") : "0";
}

static const char *line_identity(const struct line_name *line)
{
	const char *rest = skip_prefix(line->text, "GPIO");

	return consists_of(rest, DIGITS) ? rest : line->text;
}

static bool is_same_line(const struct line_claim *a, const struct line_claim *b)
{
	return strcmp(chip_identity(a->chip), chip_identity(b->chip)) == 0 &&
	       strcasecmp(line_identity(a->line), line_identity(b->line)) == 0;
}

/* Reports the error at whichever of the two keys comes later in the file. */
static bool reject_twice(struct reader *reader, const struct line_claim *a,
			 const struct line_claim *b)
{
	const struct line_claim *first = a->node->line <= b->node->line ? a : b;
	const struct line_claim *second = first == a ? b : a;
	char path[NODE_PATH_SIZE];

	return reject_at(reader, second->node,
			 "GPIO line %s is used twice: %s (line %d) has it too; each signal needs "
			 "its own",
			 second->line->text, node_path(first->node, path), first->node->line);
}

static void default_chip(char chip[DEVICE_NAME_SIZE], bool used, const struct bus_settings *bus)
{
	if (used && !*chip && bus->type == BUS_GPIO)
		copy_string(chip, DEVICE_NAME_SIZE, bus->device);
}

bool finish_lines(struct reader *reader)
{
	const struct config_reader *whole = CONTAINER_OF(reader, struct config_reader, reader);
	struct bus_settings *bus = &config_of(reader)->display.bus;
	struct button_settings *keys = &config_of(reader)->keys;

	default_chip(bus->reset.chip, bus->reset.line.text[0], bus);
	default_chip(bus->backlight.chip, bus->backlight.line.text[0], bus);
	default_chip(keys->chip, keys->count || keys->encoder_steps, bus);
	for (int i = 0; i < whole->claim_count; i++)
		for (int j = 0; j < i; j++)
			if (is_same_line(&whole->claims[j], &whole->claims[i]))
				return reject_twice(reader, &whole->claims[j], &whole->claims[i]);
	return true;
}

/* The line protocol and LCDproc's both send a key's name as one unquoted word. */
static bool is_key_name(const char *name)
{
	for (const char *at = name; *at; at++)
		if ((unsigned char)*at <= ' ' || (unsigned char)*at > '~')
			return false;
	return *name && strlen(name) < KEY_NAME_SIZE;
}

bool take_key_name(struct reader *reader, char name[KEY_NAME_SIZE])
{
	if (!is_key_name(reader->node->key))
		return reject(reader,
			      "a key's name must be 1 to %d ASCII characters without spaces, such "
			      "as Up or Enter",
			      KEY_NAME_SIZE - 1);
	copy_string(name, KEY_NAME_SIZE, reader->node->key);
	return true;
}

static bool read_button(struct reader *reader, const char *word)
{
	struct button_settings *keys = &config_of(reader)->keys;
	int index = keys->count++;

	return take_key_name(reader, keys->names[index]) &&
	       take_line(reader, word, keys->chip, &keys->lines[index]);
}

static bool read_encoder_line(struct reader *reader, const char *word)
{
	struct button_settings *keys = &config_of(reader)->keys;

	keys->encoder_steps = 4; /* `steps` is read later */
	return take_line(reader, word, keys->chip, reader_field(reader));
}

static bool read_steps(struct reader *reader, const char *word)
{
	int *steps = &config_of(reader)->keys.encoder_steps;

	return (parse_int(word, "", 1, 4, steps, reader->error) && *steps != 3) ||
	       reject_word(reader, word);
}

static bool read_debounce(struct reader *reader, const char *word)
{
	nanos debounce;

	if (!take_duration_or_off(reader, word, &debounce))
		return false;
	config_of(reader)->keys.debounce_ms = (int)(debounce / MILLISECOND);
	return true;
}

static const struct setting encoder_keys[] = {
	{ "a", read_encoder_line, FIELD(keys.encoder[0]), .form = LINE_FORM, .required = true },
	{ "b", read_encoder_line, FIELD(keys.encoder[1]), .form = LINE_FORM, .required = true },
	{ "steps", read_steps, .form = "4, 2 or 1, the transitions from one detent to the next" },
};

const struct setting button_keys[] = {
	{ "chip", CHIP(keys.chip) },
	{ "lines", read_button, .most = MAX_BUTTONS, .free_keys = true, .list_only = true,
	  .form = "up to 16 names with one line each, as in {Up: 19, Down: 20}" },
	{ "encoder", KEYS(encoder_keys) },
	{ "active_low", SWITCH(keys.active_low) },
	{ "debounce", read_debounce, .max = 1000,
	  .form = "a duration from 1ms to 1s, such as 20ms, or off" },
};
