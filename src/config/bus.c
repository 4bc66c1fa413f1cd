/* display.bus: how the module is wired. */
#include "config/bus.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bus/bus.h"
#include "config/lines.h"
#include "config/pins.h"

#define I2C_BUSES (ON_BUS(BUS_I2C) | EXPANDER_BUSES)
#define MCP_RULES                                                                                  \
	{                                                                                          \
		"/dev/i2c-1", 10000, 400000, 0x20, { { 0x20, 0x27 }, { 0x20, 0x27 } },             \
			"0x20 to 0x27"                                                             \
	}

static const struct bus_rules {
	const char *device;
	int slowest_hz, fastest_hz;
	int address;
	struct {
		int first, last;
	} addresses[2];
	const char *addresses_text;
} bus_rules[BUS_TYPES] = {
	[BUS_VIRTUAL] = { .device = "" },
	[BUS_GPIO] = { .device = DEFAULT_CHIP },
	[BUS_SPI] = { .device = "/dev/spidev0.0", .slowest_hz = 50000, .fastest_hz = 1000000000 },
	[BUS_I2C] = { "/dev/i2c-1",
		      10000,
		      400000,
		      0x3c,
		      { { 0x3c, 0x3c }, { 0x3d, 0x3d } },
		      "0x3c or 0x3d" },
	[BUS_PCF8574] = { "/dev/i2c-1",
			  10000,
			  400000,
			  0x27,
			  { { 0x20, 0x27 }, { 0x38, 0x3f } },
			  "0x20 to 0x27, or 0x38 to 0x3f" },
	[BUS_MCP23008] = MCP_RULES,
	[BUS_MCP23017] = MCP_RULES,
};

static bool reject_pair(struct reader *reader, enum bus_type type)
{
	const struct module *module = config_of(reader)->display.module;
	struct buf list = { 0 };

	reader_list_variants(reader, module->controller->buses, &list);
	(void)reject(reader, "the module %s has no %s interface; use %s%s", module->name,
		     bus_type_names[type], buf_string(&list),
		     type == BUS_I2C ? " (an I2C backpack is the type pcf8574)" : "");
	buf_free(&list);
	return false;
}

bool read_bus_type(struct reader *reader, const char *word)
{
	struct bus_settings *bus = bus_of(reader);
	int type;

	if (!parse_name(word, "bus type", NAMES(bus_type_names), &type, reader->error))
		return false;
	if (!(config_of(reader)->display.module->controller->buses & ON_BUS(type)))
		return reject_pair(reader, type);
	bus->type = reader->variants.chosen = type;
	bus->address = bus_rules[type].address;
	copy_string(bus->device, sizeof bus->device, bus_rules[type].device);
	return true;
}

static bool read_device(struct reader *reader, const char *word)
{
	if (*word != '/')
		return reject(reader, "must be a whole path such as %s, not \"%.40s\"",
			      bus_rules[bus_of(reader)->type].device, word);
	return read_string(reader, word);
}

static bool is_address(const struct bus_rules *rules, long address)
{
	for (size_t i = 0; i < LENGTH(rules->addresses); i++)
		if (address >= rules->addresses[i].first && address <= rules->addresses[i].last)
			return true;
	return false;
}

static bool read_address(struct reader *reader, const char *word)
{
	const struct bus_rules *rules = &bus_rules[bus_of(reader)->type];
	long as_hex = consists_of(word, DIGITS "abcdefABCDEF") ? strtol(word, NULL, 16) : 0;
	int address = 0;
	char hint[96] = "";

	if (parse_int(word, "", 0, 255, &address, reader->error) && is_address(rules, address)) {
		bus_of(reader)->address = address;
		return true;
	}
	if (is_address(rules, as_hex))
		snprintf(hint, sizeof hint, "; i2cdetect prints hexadecimal, so write 0x%02lx",
			 as_hex);
	else if (is_address(rules, address / 2))
		snprintf(hint, sizeof hint, "; that is the shifted 8-bit form, so write 0x%02x",
			 address / 2);
	return reject(reader, "must be %s, not \"%.40s\"%s", rules->addresses_text, word, hint);
}

static bool read_speed(struct reader *reader, const char *word)
{
	const struct bus_rules *rules = &bus_rules[bus_of(reader)->type];

	return parse_int(word, "the clock in Hz", rules->slowest_hz, rules->fastest_hz,
			 &bus_of(reader)->speed_hz, reader->error);
}

static bool read_bus_line(struct reader *reader, const char *word)
{
	struct line_name *lines = reader_field(reader);

	return take_line(reader, word, bus_of(reader)->device, &lines[reader->index]);
}

static bool check_data_lines(struct reader *reader)
{
	int count = reader->node->count;

	bus_of(reader)->data_lines = count;
	return count == 4 || count == 8 ||
	       reject(reader, "must be %s; it has %d", reader->setting->form, count);
}

bool check_bus(struct reader *reader)
{
	const struct bus_settings *bus = bus_of(reader);

	if (is_expander(bus->type) && bus->pins.rs == bus->pins.e) /* no map was given */
		return read_pin_map(reader, names_at(pin_map_names(bus->type), 0));
	return bus->type != BUS_GPIO || bus->data_lines ||
	       reject(reader, "gpio needs its lines, as in "
			      "{type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}");
}

#define BUS_LINE(member)                                                                           \
	.read = read_bus_line, FIELD(display.bus.member), .form = LINE_FORM,                       \
	.only_for = ON_BUS(BUS_GPIO)

const struct setting bus_keys[] = {
	{ "type", read_bus_type, .form = "virtual, gpio, spi, i2c, pcf8574, mcp23008 or mcp23017",
	  .required = true },
	{ "device", read_device, FIELD(display.bus.device), .form = "the path of a device",
	  .only_for = ON_BUS(BUS_SPI) | I2C_BUSES },
	{ "address", read_address, .form = "an I2C address such as 0x3c", .only_for = I2C_BUSES },
	{ "speed_hz", read_speed, .form = "a clock in Hz",
	  .only_for = ON_BUS(BUS_SPI) | I2C_BUSES },
	{ "pins", read_pin_map, KEYS(pin_keys), .form = "the name of a pin map",
	  .only_for = EXPANDER_BUSES, .check = check_pins },
	{ "chip", CHIP(display.bus.device), .only_for = ON_BUS(BUS_GPIO) },
	{ "rs", BUS_LINE(rs), .required = true },
	{ "e", BUS_LINE(e), .required = true },
	{ "rw", BUS_LINE(rw) },
	{ "data", read_bus_line, FIELD(display.bus.data),
	  .form = "a list of 4 lines (D4 to D7) or 8 (D0 to D7), such as [25, 24, 23, 18]",
	  .only_for = ON_BUS(BUS_GPIO), .most = 8, .list_only = true, .required = true,
	  .check = check_data_lines },
};
