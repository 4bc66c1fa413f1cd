/* The sections display and keys: each value, and each refusal with its cause. */
#include "config_checks.h"

#define BUS(keys) "display: {bus: {" keys "}}"
#define DOGM(keys) "display: {module: dogm204, " keys "}"
#define HD44780(keys) "display: {module: hd44780-20x4, " keys "}"
#define PINS(keys) BUS("type: pcf8574, pins: {" keys "}")
#define LIGHT(keys) "display: {backlight: {" keys "}}"

static void display_values(void **state UNUSED)
{
	const struct panel_settings *display =
		read_text("display: {view: top, contrast: 63, rom: c, hardware_scroll: yes,\n"
			  "  max_fps: 1000, repair_every: 10ms, read_back: true,\n"
			  "  oscillator_khz: 270, module: EA DOGM204W-A}");

	assert_string_equal(display->module->name, "dogm204");
	assert_true(display->top_view && display->hardware_scroll && display->bus.read_back);
	assert_int_equal(display->contrast, 63);
	assert_int_equal(display->rom, 2);
	assert_int_equal(display->max_fps, 1000);
	assert_int_equal(display->repair_every, 10 * MILLISECOND);
	assert_int_equal(display->oscillator_khz, 270);
	assert_int_equal(read_text("display: {repair_every: off}")->repair_every, 0);
	assert_int_equal(read_text(HD44780("rom: A02, hardware_scroll: false"))->rom, 1);
	assert_false(read_text(DOGM("view: bottom"))->top_view);
}

static void display_errors(void **state UNUSED)
{
	refuse("display:\n  module: dip240-6",
	       "2: display.module: unknown module \"dip240-6\" (did you mean \"dip204-6\"?); use "
	       "dip204-6, dip203-6, dip203-4, dip204-4, dip205-4 or dogm204; or hd44780, ws0010, "
	       "us2066 or ssd1311 with a size, as in hd44780-16x2");
	refuse("display: {oscillator_khz: 49}",
	       "1: display.oscillator_khz: must be a whole number from 50 to 540, not \"49\"");
	refuse("display: {max_fps: 0}",
	       "1: display.max_fps: must be a whole number from 1 to 1000, not \"0\"");
	refuse(DOGM("contrast: 64"),
	       "1: display.contrast: must be a whole number from 0 to 63, not \"64\"");
	refuse("display: {read_back: maybe}",
	       "1: display.read_back: must be true or false, not \"maybe\"");
	refuse("display: {repair_every: 9ms}",
	       "1: display.repair_every: must be a duration from 10ms to 366d, such as 30s or 5m, "
	       "or off, not \"9ms\"");
	refuse(DOGM("rom: a00"), "1: display.rom: unknown ROM \"a00\"; use a, b or c");
	refuse(DOGM("view: tpo"),
	       "1: display.view: unknown view \"tpo\" (did you mean \"top\"?); use bottom or top");
}

static void keys_that_the_module_lacks(void **state UNUSED)
{
	refuse("display: {contrast: 5}",
	       "1: display.contrast: does not apply to the module dip204-6, which takes its "
	       "contrast from the voltage on pin 3; remove it");
	refuse("display: {view: top}", "1: display.view: does not apply to the module dip204-6, "
				       "which cannot turn its picture; remove it");
	refuse("display: {rom: a}", "1: display.rom: does not apply to the module dip204-6, which "
				    "has only one character ROM; remove it");
	refuse(HD44780("reset: {line: 17}"), "1: display.reset: does not apply to the module "
					     "hd44780-20x4, which has no RES pin; remove it");
	refuse(HD44780("hardware_scroll: true"),
	       "1: display.hardware_scroll: does not apply to the module hd44780-20x4, which "
	       "cannot shift one row by itself; remove it");
	refuse(BUS("type: i2c"),
	       "1: display.bus.type: the module dip204-6 has no i2c interface; use virtual, gpio, "
	       "spi, pcf8574, mcp23008 or mcp23017 (an I2C backpack is the type pcf8574)");
	refuse(HD44780("bus: spi"), "1: display.bus: the module hd44780-20x4 has no spi interface; "
				    "use virtual, gpio, pcf8574, mcp23008 or mcp23017");
}

static void serial_bus_values(void **state UNUSED)
{
	const struct bus_settings *bus = &read_text("display: {bus: spi}")->bus;

	assert_int_equal(bus->type, BUS_SPI);
	assert_string_equal(bus->device, "/dev/spidev0.0");
	assert_int_equal(bus->speed_hz, 0);
	bus = &read_text(BUS("speed_hz: 8000000, device: /dev/spi1, type: spi"))->bus;
	assert_memory_equal(bus->device, "/dev/spi1\0\0\0\0\0", 15);
	assert_int_equal(bus->speed_hz, 8000000);
	bus = &read_text(DOGM("bus: {type: i2c}"))->bus;
	assert_int_equal(bus->type, BUS_I2C);
	assert_string_equal(bus->device, "/dev/i2c-1");
	assert_int_equal(bus->address, 0x3c);
	assert_int_equal(read_text(DOGM("bus: {type: i2c, address: 61}"))->bus.address, 0x3d);
	assert_int_equal(read_text(BUS("type: pcf8574"))->bus.address, 0x27);
	assert_int_equal(read_text(BUS("type: pcf8574, address: 0X3F"))->bus.address, 0x3f);
}

static void bus_errors(void **state UNUSED)
{
	refuse(BUS("device: /dev/spidev0.0"),
	       "1: display.bus: the key \"type\" is missing; it must "
	       "be virtual, gpio, spi, i2c, pcf8574, mcp23008 or mcp23017");
	refuse(BUS("type: gpoi"),
	       "1: display.bus.type: unknown bus type \"gpoi\" (did you mean "
	       "\"gpio\"?); use virtual, gpio, spi, i2c, pcf8574, mcp23008 or mcp23017");
	refuse(BUS("type: spi, rs: 7"),
	       "1: display.bus.rs: does not apply to the bus type spi, only to gpio");
	refuse(BUS("type: spi, address: 0x27"),
	       "1: display.bus.address: does not apply to the bus "
	       "type spi, only to i2c, pcf8574, mcp23008 or mcp23017");
	refuse(BUS("type: gpio, device: /dev/gpiochip0"),
	       "1: display.bus.device: does not apply to the bus type gpio, only to spi, i2c, "
	       "pcf8574, mcp23008 or mcp23017");
	refuse(BUS("type: spi, device: spidev0.0"),
	       "1: display.bus.device: must be a whole path such as /dev/spidev0.0, not "
	       "\"spidev0.0\"");
	refuse_many("display: {bus: {type: spi, device: /", "x", 127, "}}",
		    "1: display.bus.device: is longer than 127 bytes");
	refuse(BUS("type: spi, speed_hz: 49999"),
	       "1: display.bus.speed_hz: the clock in Hz must be a whole number from 50000 to "
	       "1000000000, not \"49999\"");
	refuse(BUS("type: pcf8574, speed_hz: 400001"),
	       "1: display.bus.speed_hz: the clock in Hz must be a whole number from 10000 to "
	       "400000, not \"400001\"");
	refuse(DOGM("bus: {type: i2c, address: 0x78}"),
	       "1: display.bus.address: must be 0x3c or 0x3d, not \"0x78\"; that is the shifted "
	       "8-bit form, so write 0x3c");
	refuse(DOGM("bus: {type: i2c, address: 0x27}"),
	       "1: display.bus.address: must be 0x3c or 0x3d, not \"0x27\"");
	refuse(BUS("type: pcf8574, address: 27"),
	       "1: display.bus.address: must be 0x20 to 0x27, or 0x38 to 0x3f, not \"27\"; "
	       "i2cdetect prints hexadecimal, so write 0x27");
}

static void gpio_values(void **state UNUSED)
{
	const struct bus_settings *bus = &read_text("display: {" GPIO ", reset: {line: 17}}")->bus;

	assert_int_equal(bus->type, BUS_GPIO);
	assert_string_equal(bus->device, "");
	assert_int_equal(bus->data_lines, 4);
	assert_string_equal(bus->rs.text, "7");
	assert_string_equal(bus->e.text, "8");
	assert_string_equal(bus->rw.text, "");
	assert_string_equal(bus->data[0].text, "25");
	assert_string_equal(bus->data[3].text, "18");
	assert_string_equal(bus->reset.line.text, "17");
	assert_string_equal(bus->backlight.chip, "");
	bus = &read_text("display:\n"
			 "  read_back: on\n"
			 "  reset: {line: 17}\n"
			 "  backlight: {chip: 2, line: GPIO7}\n"
			 "  bus: {type: gpio, chip: pinctrl-rp1, rs: GPIO7, e: 08, rw: 0xb,\n"
			 "        data: [5, 6, 12, 13, 25, 24, 23, 18]}\n"
			 "keys: {lines: {Up: 19}}")
		       ->bus;
	assert_int_equal(bus->data_lines, 8);
	assert_string_equal(bus->rs.text, "GPIO7");
	assert_string_equal(bus->e.text, "8");
	assert_string_equal(bus->rw.text, "11");
	assert_string_equal(bus->data[7].text, "18");
	assert_string_equal(bus->reset.chip, "pinctrl-rp1");
	assert_string_equal(bus->backlight.chip, "2");
	assert_string_equal(config->keys.chip, "pinctrl-rp1");
	bus = &read_text("display: {bus: spi, reset: {line: 17}}")->bus;
	assert_string_equal(bus->reset.chip, "");
}

static void gpio_errors(void **state UNUSED)
{
	refuse(BUS("type: gpio, rs: 7, data: [1, 2, 3, 4]"),
	       "1: display.bus: the key \"e\" is missing; it must be a line's number or name, such "
	       "as 7 or GPIO7");
	refuse("display: {bus: gpio}", "1: display.bus: gpio needs its lines, as in {type: gpio, "
				       "rs: 7, e: 8, data: [25, 24, 23, 18]}");
	refuse(BUS("type: gpio, rs: 7, e: 8, data: [1, 2, 3]"),
	       "1: display.bus.data: must be a list of 4 lines (D4 to D7) or 8 (D0 to D7), such as "
	       "[25, 24, 23, 18]; it has 3");
	refuse(BUS("type: gpio, rs: 7, e: 8, data: [1, 2, 3, 4, 5, 6, 9, 10, 11]"),
	       "1: display.bus.data: has 9 entries; it must be a list of 4 lines (D4 to D7) or 8 "
	       "(D0 to D7), such as [25, 24, 23, 18]");
	refuse(BUS("type: gpio, rs: 7, e: 8, data: 25 24 23 18"),
	       "1: display.bus.data: is a single value; it must be a list of 4 lines (D4 to D7) or "
	       "8 (D0 to D7), such as [25, 24, 23, 18]");
	refuse(BUS("type: gpio, rs: -7"),
	       "1: display.bus.rs: must be a line's number or name, such "
	       "as 7 or GPIO7, not \"-7\"");
	refuse(BUS("type: gpio, rs: 7, e: 8, rw: none"),
	       "1: display.bus.rw: must be a line's number or name, such as 7 or GPIO7; leave the "
	       "key out if there is none");
	refuse("display: {" GPIO ", read_back: true}",
	       "1: display.read_back: needs the R/W line; wire it and set display.bus.rw");
}

static void a_line_is_used_once(void **state UNUSED)
{
	refuse(BUS("type: gpio, rs: 7, e: 8, data: [1, 2, 3, 1]"),
	       "1: display.bus.data: GPIO line 1 is used twice: display.bus.data (line 1) has it "
	       "too; each signal needs its own");
	refuse("display:\n  reset: {chip: gpiochip0, line: GPIO7}\n  " GPIO,
	       "3: display.bus.rs: GPIO line 7 is used twice: display.reset.line (line 2) has it "
	       "too; each signal needs its own");
	refuse("display: {backlight: {line: 4}}\nkeys: {chip: 0, lines: {Up: gpio4}}",
	       "2: keys.lines.Up: GPIO line gpio4 is used twice: display.backlight.line (line 1) "
	       "has it too; each signal needs its own");
	assert_string_equal(
		read_text("display: {" GPIO ", reset: {chip: 1, line: 7}}")->bus.reset.chip, "1");
}

static void assert_pins(const char *text, const char *expected)
{
	const struct expander_pins *pins = &read_text(text)->bus.pins;
	char found[128];

	snprintf(found, sizeof found, "rs %d rw %d e %d light %d%s data %d%d%d%d", pins->rs,
		 pins->rw, pins->e, pins->lights ? __builtin_ctz(pins->lights) : -1,
		 pins->backlight_active_low ? " low" : "", pins->data[0], pins->data[1],
		 pins->data[2], pins->data[3]);
	assert_string_equal(found, expected);
}

static void backpack_pins(void **state UNUSED)
{
	assert_pins(BUS("type: pcf8574"), "rs 0 rw 1 e 2 light 3 data 4567");
	assert_pins(BUS("type: pcf8574, pins: mjkdz"), "rs 6 rw 5 e 4 light 7 low data 0123");
	assert_pins(BUS("type: pcf8574, pins: LCDproc"), "rs 4 rw 5 e 6 light 7 low data 0123");
	assert_pins(PINS("rs: P1, e: 3, data: [7, 6, 5, 4]"), "rs 1 rw -1 e 3 light -1 data 7654");
	assert_pins(PINS("rs: 3, rw: 2, e: 1, backlight: 0, data: [4, 5, 6, 7], active_low: true"),
		    "rs 3 rw 2 e 1 light 0 low data 4567");
	assert_pins("display: {bus: pcf8574, read_back: true, backlight: {active_low: true}}",
		    "rs 0 rw 1 e 2 light 3 low data 4567");
	assert_pins("display: {bus: pcf8574, backlight: {line: 4, active_low: true}}",
		    "rs 0 rw 1 e 2 light 3 data 4567");
	refuse(BUS("type: pcf8574, pins: mjkd"), "1: display.bus.pins: unknown pin map \"mjkd\" "
						 "(did you mean \"mjkdz\"?); use usual, "
						 "mjkdz or lcdproc");
	refuse(PINS("rs: 8"), "1: display.bus.pins.rs: must be a port from 0 to 7, not \"8\"");
	refuse(PINS("rs: 0, e: 2, data: [4, 5, 6]"),
	       "1: display.bus.pins.data: must be a list of 4 ports (D4 to D7), such as "
	       "[4, 5, 6, 7]; it has 3");
	refuse(PINS("rs: 0, e: 5, data: [4, 5, 6, 7]"),
	       "1: display.bus.pins: port 5 is used twice, for e and D5");
}

static void mcp_pins(void **state UNUSED)
{
#define PLATE(more) BUS("type: mcp23017, pins: {rs: B7, e: GPB5, data: [12, b3, A2, 1]" more "}")
	assert_pins(BUS("type: mcp23008"), "rs 1 rw -1 e 2 light 7 data 3456");
	assert_pins("display:\n  bus:\n    type: mcp23008\n    pins:",
		    "rs 1 rw -1 e 2 light 7 data 3456");
	assert_pins("display: {bus: mcp23017}", "rs 15 rw 14 e 13 light 6 low data 1211109");
	assert_int_equal(config->display.bus.address, 0x20);
	assert_pins(PLATE(""), "rs 15 rw -1 e 13 light -1 data 121121");
	assert_int_equal(config->display.bus.pins.buttons, 0);
	assert_int_equal(
		read_text(PLATE(", backlight: [A6, B0], buttons: {Menu: A0}"))->bus.pins.lights,
		0x140);
	assert_string_equal(config->keys.pin_names[0], "Menu");
	refuse(PLATE(", rw: A8"),
	       "1: display.bus.pins.rw: must be a port from A0 to A7 or B0 to B7, not \"A8\"");
	refuse(PLATE(", buttons: {Up: B3}"),
	       "1: display.bus.pins: port B3 is used twice, for D5 and a button");
	refuse(PLATE(", buttons: {Up: A0, Down: 0}"),
	       "1: display.bus.pins.buttons.Down: port 0 is used twice: Up has it too");
	refuse(BUS("type: mcp23008, address: 0x3f"),
	       "1: display.bus.address: must be 0x20 to 0x27, not \"0x3f\"");
	refuse(BUS("type: mcp23008, pins: {rs: B0}"),
	       "1: display.bus.pins.rs: must be a port from 0 to 7, not \"B0\"");
}

static void encoder(void **state UNUSED)
{
	read_text("keys: {encoder: {a: 16, b: GPIO21}}");
	assert_int_equal(config->keys.encoder_steps, 4);
	assert_string_equal(config->keys.encoder[1].text, "GPIO21");
	read_text("keys: {encoder: {steps: 2, a: 16, b: 21}}");
	assert_int_equal(config->keys.encoder_steps, 2);
	refuse("keys: {encoder: {a: 16, b: 21, steps: 3}}",
	       "1: keys.encoder.steps: must be 4, 2 or 1, the transitions from one detent to the "
	       "next, not \"3\"");
	refuse("keys: {lines: {Enter: 21},\n  encoder: {a: 16, b: 21}}",
	       "2: keys.encoder.b: GPIO line 21 is used twice: keys.lines.Enter (line 1) has it "
	       "too; each signal needs its own");
}

static void backpack_without_rw_or_light(void **state UNUSED)
{
#define SMALL_MAP(more) "bus: {type: pcf8574, pins: {rs: 0, e: 2, data: [4, 5, 6, 7]" more "}}"
	refuse("display: {read_back: true, " SMALL_MAP("") "}",
	       "1: display.read_back: needs the R/W line; wire it and set display.bus.pins.rw");
	refuse("display: {backlight: {idle_off: 5m}, " SMALL_MAP("") "}",
	       "1: display.backlight: there is no light to switch; set line, led or "
	       "display.bus.pins.backlight");
	refuse("display: {backlight: {active_low: no}, " SMALL_MAP(
		       ", backlight: 3, active_low: yes") "}",
	       "1: display.backlight.active_low: is also given in display.bus.pins; keep one of "
	       "the "
	       "two");
}

static void backlight(void **state UNUSED)
{
	const struct bus_settings *bus = &read_text(LIGHT("line: 4, active_low: true"))->bus;

	assert_string_equal(bus->backlight.line.text, "4");
	assert_true(bus->backlight.active_low);
	assert_string_equal(read_text(LIGHT("led: \"lcd:light\""))->bus.led, "lcd:light");
	read_text(LIGHT("idle_off: 5m, night: \"22:00-6:30\""));
	assert_int_equal(config->backlight.idle_off, 5 * MINUTE);
	assert_int_equal(config->backlight.night_from, 22 * 60);
	assert_int_equal(config->backlight.night_to, 6 * 60 + 30);
	read_text(LIGHT("idle_off: off, night: \"01:05 - 24:00\""));
	assert_int_equal(config->backlight.idle_off, 0);
	assert_int_equal(config->backlight.night_from, 65);
	assert_int_equal(config->backlight.night_to, 0);
	refuse(LIGHT("line: 4, led: x"), "1: display.backlight: has both line and led; keep one");
	refuse(LIGHT("chip: 0"), "1: display.backlight.chip: applies only together with line");
	refuse(LIGHT("led: ../x"),
	       "1: display.backlight.led: must be a name that /sys/class/leds lists, not \"../x\"");
	refuse("display: {bus: spi, backlight: {idle_off: 5m}}",
	       "1: display.backlight: there is no light to switch on the bus type spi; set line or "
	       "led");
	read_text(LIGHT("idle_off: 5m"));
	assert_int_equal(config->backlight.ignores, 0);
	read_text(LIGHT("wake_on: [keys, Alerts, keys]"));
	assert_int_equal(config->backlight.ignores, WAKE_CONTENT);
	read_text(LIGHT("wake_on: content"));
	assert_int_equal(config->backlight.ignores, WAKE_KEYS | WAKE_ALERTS);
	read_text(LIGHT("wake_on: []"));
	assert_int_equal(config->backlight.ignores, WAKE_KEYS | WAKE_ALERTS | WAKE_CONTENT);
	refuse(LIGHT("wake_on: [keys, alert]"), "1: display.backlight.wake_on: unknown cause "
						"\"alert\" (did you mean \"alerts\"?); use "
						"keys, alerts or content");
	refuse(LIGHT("idle_off: soon"), "1: display.backlight.idle_off: must be a duration such as "
					"30s, 5m or 2h (366d at most), or off, not \"soon\"");
	refuse(LIGHT("night: \"22:60-06:00\""),
	       "1: display.backlight.night: must be two times of day such as \"22:00-06:30\", or "
	       "off, not \"22:60-06:00\"");
	refuse(LIGHT("night: \"6:00-06:00\""), "1: display.backlight.night: starts and ends at the "
					       "same time; give two times, or off");
}

static void keys(void **state UNUSED)
{
	read_text("keys: {lines: {Up: 19, Enter: GPIO21}}");
	assert_int_equal(config->keys.count, 2);
	assert_string_equal(config->keys.chip, "");
	assert_string_equal(config->keys.names[1], "Enter");
	assert_string_equal(config->keys.lines[1].text, "GPIO21");
	assert_true(config->keys.active_low);
	assert_int_equal(config->keys.debounce_ms, 20);
	read_text("keys: {lines: {A: 1}, active_low: false, debounce: 0.05}");
	assert_false(config->keys.active_low);
	assert_int_equal(config->keys.debounce_ms, 50);
	refuse("keys: {debounce: 20}", "1: keys.debounce: must be a duration from 1ms to 1s, such "
				       "as 20ms, or off, not \"20\"");
	refuse("keys: {lines: {Page Up: 1}}",
	       "1: keys.lines.Page Up: a key's name must be 1 to 31 ASCII characters without "
	       "spaces, such as Up or Enter");
	refuse("keys:\n  lines:\n    Up: 1\n    up: 2",
	       "4: keys.lines.up: given twice, first on line 3; keep one");
	refuse("keys: {lines: [19]}",
	       "1: keys.lines: is a list; it must be up to 16 names with one "
	       "line each, as in {Up: 19, Down: 20}");
	refuse_many("keys: {lines: {", "K%1$d: %1$d, ", 17, "}}",
		    "1: keys.lines: has 17 entries; it must be up to 16 names with one line each, "
		    "as in {Up: 19, Down: 20}");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(display_values),
		cmocka_unit_test(display_errors),
		cmocka_unit_test(keys_that_the_module_lacks),
		cmocka_unit_test(serial_bus_values),
		cmocka_unit_test(bus_errors),
		cmocka_unit_test(gpio_values),
		cmocka_unit_test(gpio_errors),
		cmocka_unit_test(a_line_is_used_once),
		cmocka_unit_test(backpack_pins),
		cmocka_unit_test(mcp_pins),
		cmocka_unit_test(encoder),
		cmocka_unit_test(backpack_without_rw_or_light),
		cmocka_unit_test(backlight),
		cmocka_unit_test(keys),
	};

	return cmocka_run_group_tests(tests, set_up, tear_down);
}
