/* The connection types of LCDd's hd44780 driver. The defaults here are those of LCDd 0.5.9. */
#include "lcdd_bus.h"

#include <stdio.h>
#include <string.h>

#include "config/reader.h"
#include "pin_maps.h"
#include "yaml_edit.h"

enum { PCA9554_FLAG = 0x80 };

struct connection {
	const char *name;
	bool (*translate)(struct lcdd_section driver, struct lcdd_bus *bus, struct error *error);
	const char *hardware; /* if there is no `translate` */
};

static void write_path(struct buf *out, const char *key, const char *path)
{
	buf_printf(out, "%s: ", key);
	if (*path == '/' && consists_of(path, DIGITS "abcdefghijklmnopqrstuvwxyz/.-_"))
		buf_puts(out, path);
	else
		yaml_quote(out, path);
}

/* Later versions of LCDd say `external` for yes. */
static bool has_backlight(struct lcdd_section driver)
{
	const char *value = lcdd_string(driver, "Backlight", "");

	return strcasecmp(value, "external") == 0 ||
	       (strcasecmp(value, "none") != 0 && lcdd_switch(driver, "Backlight", NULL, false));
}

/* Leaves the braces open. */
static bool write_i2c(struct lcdd_section driver, const char *type, const char *device,
		      struct buf *out, struct error *error)
{
	int port = lcdd_integer(driver, "Port", -1);

	if (port < 0)
		return fail(error, ERR_VALUE,
			    "Port must give the I2C address, as in Port=0x27; `paneld-setup "
			    "--detect` finds it");
	buf_printf(out, "  bus: {type: %s, ", type);
	write_path(out, "device", lcdd_string(driver, "Device", device));
	buf_printf(out, ", address: 0x%02x", port & 0x7f);
	return true;
}

/*
 * Converts LCDd's mask, which has one bit set, to a port number. -1 for any other mask, or for a
 * port that is in `taken` already.
 */
static int take_port(struct lcdd_section driver, const char *key, int usual_port, unsigned *taken)
{
	unsigned mask = (unsigned)lcdd_integer(driver, key, 1 << usual_port);

	if (__builtin_popcount(mask) != 1 || mask > 0xff || mask & *taken) {
		lcdd_leave_out(driver, key, "it names no port of its own");
		return -1;
	}
	*taken |= mask;
	return __builtin_ctz(mask);
}

static bool read_ports(struct lcdd_section driver, struct expander_pins *pins, struct error *error)
{
	int light;
	const struct {
		const char *key;
		int *port, usual_port;
		bool optional;
	} signals[] = {
		{ "i2c_line_RS", &pins->rs, 4, false },
		{ "i2c_line_EN", &pins->e, 6, false },
		{ "i2c_line_D4", &pins->data[0], 0, false },
		{ "i2c_line_D5", &pins->data[1], 1, false },
		{ "i2c_line_D6", &pins->data[2], 2, false },
		{ "i2c_line_D7", &pins->data[3], 3, false },
		{ "i2c_line_BL", &light, 7, true },
		{ "i2c_line_RW", &pins->rw, 5, true },
	};
	unsigned taken = 0;

	for (size_t i = 0; i < LENGTH(signals); i++) {
		*signals[i].port = take_port(driver, signals[i].key, signals[i].usual_port, &taken);
		if (*signals[i].port < 0 && !signals[i].optional)
			return fail(error, ERR_VALUE,
				    "%s must be a mask of one bit that no other line has, such as "
				    "0x01, 0x02 or 0x80",
				    signals[i].key);
	}
	pins->lights = light < 0 ? 0 : 1u << light;
	return true;
}

static void write_ports(const struct expander_pins *pins, struct buf *out)
{
	buf_printf(out, ",\n        pins: {rs: %d, ", pins->rs);
	if (pins->rw >= 0)
		buf_printf(out, "rw: %d, ", pins->rw);
	buf_printf(out, "e: %d, data: [%d, %d, %d, %d]", pins->e, pins->data[0], pins->data[1],
		   pins->data[2], pins->data[3]);
	if (pins->lights)
		buf_printf(out, ", backlight: %d, active_low: %s", __builtin_ctz(pins->lights),
			   pins->backlight_active_low ? "true" : "false");
	buf_puts(out, "}}\n");
}

/*
 * LCDd turns the light on by driving the pin low, or high with BacklightInvert. Without Backlight
 * the pin stays high.
 */
static bool translate_backpack(struct lcdd_section driver, struct lcdd_bus *bus,
			       struct error *error)
{
	struct expander_pins pins = { 0 }, named;
	bool switched = has_backlight(driver);

	if (lcdd_integer(driver, "Port", 0) & PCA9554_FLAG)
		return fail(
			error, ERR_UNSUPPORTED,
			"a Port with bit 0x80 set means a PCA9554 expander, which paneld cannot "
			"drive");
	if (!write_i2c(driver, "pcf8574", "/dev/i2c-0", &bus->yaml, error) ||
	    !read_ports(driver, &pins, error))
		return false;
	pins.backlight_active_low =
		!lcdd_switch(driver, "BacklightInvert", NULL, false) && switched;
	bus->switches_light = switched && pins.lights;
	const char *name = pin_map_like(&pins, &named);

	if (!name) {
		write_ports(&pins, &bus->yaml);
		return true;
	}
	buf_printf(&bus->yaml, ", pins: %s}\n", name);
	if (named.backlight_active_low != pins.backlight_active_low)
		buf_printf(&bus->yaml, "  backlight: {active_low: %s}\n",
			   pins.backlight_active_low ? "true" : "false");
	return true;
}

static bool translate_plate(struct lcdd_section driver, struct lcdd_bus *bus, struct error *error)
{
	static const char *const keys[] = { "Enter", "Up", "Down", "Left", "Right" };
	char key[] = "KeyDirect_n";

	lcdd_switch(driver, "Keypad", NULL, false);
	for (size_t i = 0; i < LENGTH(keys); i++) {
		key[strlen(key) - 1] = (char)('1' + i);
		if (strcasecmp(lcdd_string(driver, key, ""), keys[i]) != 0)
			lcdd_leave_out(driver, key,
				       "the plate's buttons are Enter, Up, Down, Left and Right");
	}
	bus->switches_light = has_backlight(driver);
	if (!write_i2c(driver, "mcp23017", "/dev/i2c-1", &bus->yaml, error))
		return false;
	buf_puts(&bus->yaml, "}\n");
	return true;
}

/* The file that LCDd writes 0 or 1 to is an LED's brightness or a GPIO's value, in sysfs. */
static bool translate_spi(struct lcdd_section driver, struct lcdd_bus *bus,
			  UNUSED struct error *error)
{
	const char *light = lcdd_string(driver, "BacklightDevice", "");
	struct buf *out = &bus->yaml;
	char name[64];

	bus->is_spi = true;
	write_path(out, "  bus: {type: spi, device",
		   lcdd_string(driver, "Device", "/dev/spidev0.0"));
	buf_puts(out, "}\n");
	if (!has_backlight(driver)) {
		lcdd_leave_out(driver, "BacklightDevice", "LCDd ignores it without Backlight=yes");
	} else if (sscanf(light, "/sys/class/leds/%63[^/]", name) == 1) {
		buf_puts(out, "  backlight: {led: ");
		yaml_quote(out, name);
		buf_puts(out, "}\n");
		bus->switches_light = true;
	} else if (sscanf(light, "/sys/class/gpio/gpio%3[0-9]", name) == 1) {
		buf_printf(
			out,
			"  backlight: {line: %s}   # sysfs's number; `gpioinfo` has the line's\n",
			name);
		bus->switches_light = true;
	} else {
		lcdd_leave_out(driver, "BacklightDevice",
			       "give display.backlight a line or an led");
	}
	return true;
}

/* Only the type raspberrypi has default pins. */
static bool translate_gpio(struct lcdd_section driver, struct lcdd_bus *bus, struct error *error)
{
	static const struct {
		const char *key;
		int on_a_pi;
	} pins[] = { { "pin_RS", 7 },  { "pin_EN", 8 },  { "pin_D4", 25 },
		     { "pin_D5", 24 }, { "pin_D6", 23 }, { "pin_D7", 18 } };
	const char *type = lcdd_string(driver, "ConnectionType", "");
	bool is_pi = strcasecmp(type, "raspberrypi") == 0;
	const char *chip = is_pi ? NULL : lcdd_string(driver, "gpiochip", NULL);
	int lines[LENGTH(pins)], rw = is_pi ? -1 : lcdd_integer(driver, "pin_RW", -1);
	struct buf *out = &bus->yaml;

	for (size_t i = 0; i < LENGTH(pins); i++)
		if ((lines[i] = lcdd_integer(driver, pins[i].key, is_pi ? pins[i].on_a_pi : -1)) <
		    0)
			return fail(error, ERR_VALUE, "%s must give a GPIO number", pins[i].key);
	if (!is_pi && !chip)
		buf_puts(out,
			 "  # These are sysfs's numbers. Except on a Raspberry Pi, look up the "
			 "chip and lines with `gpioinfo`.\n");
	buf_puts(out, "  bus: {type: gpio");
	if (chip)
		write_path(out, ", chip", chip);
	buf_printf(out, ", rs: %d, e: %d, ", lines[0], lines[1]);
	if (rw >= 0)
		buf_printf(out, "rw: %d, ", rw);
	buf_printf(out, "data: [%d, %d, %d, %d]}\n", lines[2], lines[3], lines[4], lines[5]);
	int light = has_backlight(driver) ? lcdd_integer(driver, "pin_BL", is_pi ? 17 : -1) : -1;

	if ((bus->switches_light = light >= 0))
		buf_printf(out, "  backlight: {line: %d}\n", light);
	return true;
}

#define PRINTER_PORT .hardware = "a display on a PC's parallel port"
#define SERIAL .hardware = "a serial adapter"
#define USB .hardware = "a USB adapter"

static const struct connection connections[] = {
	{ "i2c", .translate = translate_backpack },
	{ "piplate", .translate = translate_plate },
	{ "spi", .translate = translate_spi },
	{ "raspberrypi", .translate = translate_gpio },
	{ "gpio", .translate = translate_gpio },
	{ "ugpio", .translate = translate_gpio },
	{ "gpiod", .translate = translate_gpio },
	{ "pifacecad", .hardware = "a PiFace Control and Display, with its MCP23S17 on SPI" },
	{ "ethlcd", .hardware = "an Ethernet adapter" },
	{ "4bit", PRINTER_PORT },
	{ "8bit", PRINTER_PORT },
	{ "serialLpt", PRINTER_PORT },
	{ "winamp", PRINTER_PORT },
	{ "lcm162", PRINTER_PORT },
	{ "picanlcd", SERIAL },
	{ "lcdserializer", SERIAL },
	{ "los-panel", SERIAL },
	{ "vdr-lcd", SERIAL },
	{ "vdr-wakeup", SERIAL },
	{ "pertelian", SERIAL },
	{ "ezio", SERIAL },
	{ "lis2", USB },
	{ "mplay", USB },
	{ "usblcd", USB },
	{ "bwctusb", USB },
	{ "lcd2usb", USB },
	{ "usbtiny", USB },
	{ "uss720", USB },
	{ "usb4all", USB },
	{ "ftdi", USB },
};

bool lcdd_translate_bus(struct lcdd_section driver, struct lcdd_bus *bus, struct error *error)
{
	const char *name = lcdd_string(driver, "ConnectionType", NULL);
	int index = names_find(NAMES(connections), name ?: "4bit");

	if (index >= 0 && connections[index].translate)
		return connections[index].translate(driver, bus, error);
	return fail(
		error, ERR_UNSUPPORTED,
		"ConnectionType=%.40s%s is %s, which paneld cannot drive; it can translate i2c, "
		"piplate, spi, raspberrypi and gpio",
		name ?: "4bit", name ? "" : " (LCDd's default)",
		index < 0 ? "an unknown adapter" : connections[index].hardware);
}
