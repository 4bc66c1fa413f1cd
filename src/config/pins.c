/* The pin maps of the boards that have a name, and those that a user gives. */
#include "config/pins.h"

#include <ctype.h>
#include <string.h>

#include "config/lines.h"

enum { A0, A1, A2, A3, A4, A6 = 6, A7, B0, B1, B2, B3, B4, B5, B6, B7 };

struct pin_map {
	const char *name;
	struct expander_pins pins;
	const char *buttons[EXPANDER_PINS];
};

/* The columns are rs, rw, e, D4 to D7, the lights, and whether those are active low. */
static const struct pin_map pcf8574_maps[] = {
	{ "usual", .pins = { 0, 1, 2, { 4, 5, 6, 7 }, 1 << 3, false, 0 } },
	{ "mjkdz", .pins = { 6, 5, 4, { 0, 1, 2, 3 }, 1 << 7, true, 0 } },
	{ "lcdproc", .pins = { 4, 5, 6, { 0, 1, 2, 3 }, 1 << 7, true, 0 } },
};

static const struct pin_map mcp23008_maps[] = {
	{ "adafruit", .pins = { 1, -1, 2, { 3, 4, 5, 6 }, 1 << 7, false, 0 } },
};

static const struct pin_map mcp23017_maps[] = {
	{ "adafruit",
	  { B7, B6, B5, { B4, B3, B2, B1 }, 1 << A6 | 1 << A7 | 1 << B0, true, 0 },
	  { [A0] = "Enter", [A1] = "Right", [A2] = "Down", [A3] = "Up", [A4] = "Left" } },
};

struct names pin_map_names(enum bus_type type)
{
	if (type == BUS_PCF8574)
		return NAMES(pcf8574_maps);
	return type == BUS_MCP23008 ? NAMES(mcp23008_maps) : NAMES(mcp23017_maps);
}

struct expander_pins pcf8574_pins(size_t map)
{
	return pcf8574_maps[map].pins;
}

bool read_pin_map(struct reader *reader, const char *word)
{
	struct names maps = pin_map_names(bus_of(reader)->type);
	struct expander_pins *pins = &bus_of(reader)->pins;
	int index;

	if (!parse_name(word, "pin map", maps, &index, reader->error))
		return false;
	const struct pin_map *map = (const struct pin_map *)maps.rows + index;

	memcpy(pins, &map->pins, sizeof *pins);
	for (int pin = 0; pin < EXPANDER_PINS; pin++) {
		if (map->buttons[pin]) {
			pins->buttons |= 1u << pin;
			copy_string(config_of(reader)->keys.pin_names[pin], KEY_NAME_SIZE,
				    map->buttons[pin]);
		}
	}
	return true;
}

/* 5, P5 or GP5. On an MCP23017: A5, GPA5 or 5, and B5, GPB5 or 13. */
static bool parse_pin(struct reader *reader, const char *word, int *pin)
{
	bool has_two_ports = bus_of(reader)->type == BUS_MCP23017;
	const char *rest =
		word + (strncasecmp(word, "GP", 2) == 0 ? 2 : toupper((unsigned char)*word) == 'P');
	int port = toupper((unsigned char)*rest) - 'A';
	bool has_letter = has_two_ports && (port == 0 || port == 1);

	if (!parse_int(rest + has_letter, "", 0, has_two_ports && !has_letter ? B7 : A7, pin,
		       reader->error))
		return reject(reader, "must be a port from %s, not \"%.40s\"",
			      has_two_ports ? "A0 to A7 or B0 to B7" : "0 to 7", word);
	*pin += has_letter ? 8 * port : 0;
	return true;
}

static bool read_signal(struct reader *reader, const char *word)
{
	return parse_pin(reader, word, (int *)reader_field(reader) + reader->index);
}

static bool read_light(struct reader *reader, const char *word)
{
	int pin;

	if (!parse_pin(reader, word, &pin))
		return false;
	bus_of(reader)->pins.lights |= 1u << pin;
	return true;
}

static bool read_button(struct reader *reader, const char *word)
{
	struct button_settings *keys = &config_of(reader)->keys;
	int pin;

	if (!parse_pin(reader, word, &pin))
		return false;
	if (keys->pin_names[pin][0])
		return reject(reader, "port %.8s is used twice: %s has it too", word,
			      keys->pin_names[pin]);
	bus_of(reader)->pins.buttons |= 1u << pin;
	return take_key_name(reader, keys->pin_names[pin]);
}

static bool check_data(struct reader *reader)
{
	return reader->node->count == 4 ||
	       reject(reader, "must be %s; it has %d", reader->setting->form, reader->node->count);
}

static bool reject_twice(struct reader *reader, int pin, const char *first, const char *second)
{
	const char *port = bus_of(reader)->type != BUS_MCP23017 ? "" : pin < B0 ? "A" : "B";

	return reject(reader, "port %s%d is used twice, for %s and %s", port, pin % 8, first,
		      second);
}

bool check_pins(struct reader *reader)
{
	struct expander_pins *pins = &bus_of(reader)->pins;

	if (reader->node->kind != NODE_MAP)
		return true;
	if (!node_child(reader->node, "rw"))
		pins->rw = -1;
	const struct {
		const char *name;
		unsigned mask;
	} signals[] = {
		{ "rs", 1u << pins->rs },      { "rw", pins->rw < 0 ? 0 : 1u << pins->rw },
		{ "e", 1u << pins->e },        { "backlight", pins->lights },
		{ "D4", 1u << pins->data[0] }, { "D5", 1u << pins->data[1] },
		{ "D6", 1u << pins->data[2] }, { "D7", 1u << pins->data[3] },
		{ "a button", pins->buttons },
	};

	for (size_t i = 0; i < LENGTH(signals); i++)
		for (size_t j = 0; j < i; j++)
			if (signals[i].mask & signals[j].mask)
				return reject_twice(
					reader, __builtin_ctz(signals[i].mask & signals[j].mask),
					signals[j].name, signals[i].name);
	return true;
}

#define SIGNAL(member) .read = read_signal, FIELD(display.bus.pins.member), .form = "a port"

const struct setting pin_keys[] = {
	{ "rs", SIGNAL(rs), .required = true },
	{ "rw", SIGNAL(rw) },
	{ "e", SIGNAL(e), .required = true },
	{ "backlight", read_light, .form = "a port, or up to 3 for a colour light", .most = 3 },
	{ "data", read_signal, FIELD(display.bus.pins.data),
	  .form = "a list of 4 ports (D4 to D7), such as [4, 5, 6, 7]", .most = 4,
	  .list_only = true, .required = true, .check = check_data },
	{ "active_low", SWITCH(display.bus.pins.backlight_active_low) },
	{ "buttons", read_button, .most = 10, .free_keys = true, .list_only = true,
	  .form = "up to 10 names with one port each, as in {Enter: A0, Up: A3}",
	  .only_for = ON_BUS(BUS_MCP23008) | ON_BUS(BUS_MCP23017) },
};
