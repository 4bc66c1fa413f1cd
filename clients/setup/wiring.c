/* Asks which module is on GPIO lines or SPI, and prints the wiring of paneld-wiring(7). */
#include "wiring.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "config/reader.h"
#include "patterns.h"
#include "terminal.h"

#define SPI_DEVICE "/dev/spidev0.0"
#define RESET_LINE "17"

enum { GPIO_LINES = 6 };
enum pinout { PINS_HD44780, PINS_DIP_6, PINS_DIP_4, PINOUTS, PINS_UNKNOWN = PINOUTS };

struct wire {
	const char *signal, *goes_to;
	const char *pins[PINOUTS]; /* the module's own numbers */
};

static const struct wire ground = { "VSS", "ground (header pin 6)", { "1", "1, 14", "1" } };
static const struct wire supply_3v3 = { "VDD", "3.3 V (header pin 1)", { "2", "2", "2" } };
static const struct wire supply_5v = { "VDD", "5 V (header pin 2)", { "2" } };
static const struct wire contrast = { "Contrast", "a potentiometer's wiper", { "3", "3", "3" } };
static const struct wire reset = { "RES",
				   "GPIO " RESET_LINE " (header pin 11)",
				   { NULL, "4", "16" } };

static const struct wire parallel[] = {
	{ "RS", "GPIO 7 (header pin 26)", { "4", "5", "4" } },
	{ "R/W", "ground", { "5", "6", "5" } },
	{ "E", "GPIO 8 (header pin 24)", { "6", "7", "6" } },
	{ "D4", "GPIO 25 (header pin 22)", { "11", "19", "11" } },
	{ "D5", "GPIO 24 (header pin 18)", { "12", "20", "12" } },
	{ "D6", "GPIO 23 (header pin 16)", { "13", "21", "13" } },
	{ "D7", "GPIO 18 (header pin 12)", { "14", "22", "14" } },
};

static const struct wire serial[] = {
	{ "CS", "CE0 (header pin 24)", { NULL, "5", "4" } },
	{ "SID", "MOSI (header pin 19)", { NULL, "6", "5" } },
	{ "SCLK", "SCLK (header pin 23)", { NULL, "7", "6" } },
};

struct module_answer {
	struct setup *setup;
	const char *usual;
};

static bool take_module(const char *answer, void *arg, struct error *error)
{
	const struct module_answer *question = arg;
	struct setup *setup = question->setup;
	const struct module *module =
		module_from_answer(!*answer && question->usual ? question->usual : answer, error);

	if (module)
		setup_set_module(setup, module->name);
	return module && draft_make(&setup->draft, &setup->file, &setup->display, error);
}

void wiring_ask_module(struct setup *setup, const char *usual)
{
	struct buf names = { 0 };

	names_list(module_names(), &names);
	say("Type the module's name. A plain LCD is an HD44780, for which the size will do, such "
	    "as 16x2 or 20x4. An OLED is named like ws0010-16x2 or us2066-20x4. "
	    "EA's modules are %s.",
	    names.data);
	buf_free(&names);
	if (usual)
		say("Enter alone takes %s.", usual);
	ask("Which module is it?", take_module, &(struct module_answer){ setup, usual });
}

static enum pinout pinout_of(const struct module *module)
{
	enum family family = module->controller->family;

	if (family == FAMILY_HD44780 || family == FAMILY_WS0010)
		return PINS_HD44780;
	if (strncmp(module->name, "dip", 3) == 0)
		return strstr(module->name, "-6") ? PINS_DIP_6 : PINS_DIP_4;
	return PINS_UNKNOWN;
}

static void print_wires(const struct wire *wires, size_t count, enum pinout pinout)
{
	for (const struct wire *wire = wires; wire < wires + count; wire++)
		say("    %-10s%-12s%s", wire->signal, pinout < PINOUTS ? wire->pins[pinout] : "",
		    wire->goes_to);
}

static void print_wiring(struct setup *setup, const struct wire *wires, size_t count)
{
	const struct module *module = setup_settings(setup)->module;
	enum pinout pinout = pinout_of(module);
	enum family family = module->controller->family;

	say("With the power off, connect the %s to a Raspberry Pi like this:\n\n    %-10s%-12s%s",
	    module->title, "Signal", pinout < PINOUTS ? "Module pin" : "", "Goes to");
	print_wires(&ground, 1, pinout);
	print_wires(family == FAMILY_HD44780 ? &supply_5v : &supply_3v3, 1, pinout);
	if (has_contrast_knob(module))
		print_wires(&contrast, 1, pinout);
	if (module_features(module) & FEATURE_RESET &&
	    !setup_settings(setup)->bus.reset.line.text[0]) {
		print_wires(&reset, 1, pinout);
		copy_string(setup->display.reset, sizeof setup->display.reset,
			    "{line: " RESET_LINE "}");
	}
	print_wires(wires, count, pinout);
	say("\n%s%spaneld-wiring(7) has the details.\n",
	    pinout < PINOUTS ? "" : "Further pins must be tied to choose the interface. ",
	    family == FAMILY_WS0010 || family == FAMILY_US2066
		    ? ""
		    : "The backlight may need a resistor, and burns out without one. ");
	setup_mention_service(setup);
}

/*
 * Takes yes, no, or other GPIO numbers. If those include the line meant for RES, RES must be tied
 * high instead.
 */
static bool take_lines(const char *answer, void *arg, struct error *error)
{
	struct setup *setup = arg;
	struct display display = setup->display;
	char lines[GPIO_LINES][4];
	const char *at = answer;
	size_t count = 0;

	if (is_no(answer))
		give_up("Run paneld-setup again once it is wired.");
	if (is_yes(answer))
		return true;
	for (size_t digits; count < GPIO_LINES && (digits = strspn(at, DIGITS)) && digits < 4;) {
		copy_string(lines[count++], digits + 1, at);
		at += digits + strspn(at + digits, " ,");
	}
	if (count < GPIO_LINES || *at)
		return fail(error, ERR_VALUE, "Type y, n, or six numbers such as 7 8 25 24 23 18.");
	snprintf(display.bus, sizeof display.bus,
		 "{type: gpio, rs: %s, e: %s, data: [%s, %s, %s, %s]}", lines[0], lines[1],
		 lines[2], lines[3], lines[4], lines[5]);
	for (size_t i = 0; i < GPIO_LINES; i++)
		if (strcmp(lines[i], RESET_LINE) == 0)
			*display.reset = '\0';
	if (!draft_make(&setup->draft, &setup->file, &display, error))
		return false;
	setup->display = display;
	return true;
}

void wiring_ask_gpio(struct setup *setup)
{
	copy_string(setup->display.bus, sizeof setup->display.bus,
		    "{type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}");
	wiring_ask_module(setup, NULL);
	print_wiring(setup, parallel, LENGTH(parallel));
	if (access(SPI_DEVICE, F_OK) == 0)
		say("SPI is on, and on a Raspberry Pi it holds GPIO 7 and 8. Use other lines, or "
		    "turn it off and reboot:\n    sudo raspi-config nonint do_spi 1");
	say("If you have used other lines, type their six GPIO numbers in the order RS, E, D4, D5, "
	    "D6, D7. The lines will then be driven, so nothing else may be on them.");
	ask("Is it wired like that? [y/n/numbers]", take_lines, setup);
}

void wiring_ask_spi(struct setup *setup)
{
	copy_string(setup->display.bus, sizeof setup->display.bus,
		    "{type: spi, device: " SPI_DEVICE "}");
	wiring_ask_module(setup, NULL);
	/* The DOGM204 has no chip select. */
	size_t first = setup_settings(setup)->module->controller->family == FAMILY_SSD1803A;

	print_wiring(setup, serial + first, LENGTH(serial) - first);
	if (pinout_of(setup_settings(setup)->module) < PINOUTS)
		say("On the back of the module, the solder link marked SPI must be closed.");
	if (access(SPI_DEVICE, F_OK) < 0)
		give_up("SPI is off: there is no " SPI_DEVICE
			". To turn it on, on a Raspberry Pi:\n"
			"    sudo raspi-config nonint do_spi 0\n"
			"Or put dtparam=spi=on in config.txt and reboot. Then run paneld-setup "
			"again.");
	if (!ask_yes_no("Is it wired like that?"))
		give_up("Run paneld-setup again once it is wired.");
}
