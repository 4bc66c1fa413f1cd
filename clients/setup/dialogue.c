/* The order of the questions: which device, then what the display shows, then whether to save. */
#include "dialogue.h"

#include <stdlib.h>

#include "backpack.h"
#include "patterns.h"
#include "terminal.h"
#include "wiring.h"

#define SEE_DIAGNOSTICS "paneld-wiring(7) lists the causes under DIAGNOSTICS."

static void check_first_light(struct setup *setup)
{
	setup_take_display(setup);
	pattern_ask_light(setup);
	if (!pattern_ask_greeting(setup))
		give_up("Check the module's name, its supply and each wire. " SEE_DIAGNOSTICS);
}

static bool agrees_to_write(const struct setup *setup, const struct finding *finding)
{
	say("Found what looks like %s, at address 0x%02x on %s.%s%s", finding->adapter->title,
	    finding->address, finding->device, finding->doubt ? "\n" : "", finding->doubt ?: "");
	say("The next step writes to it. Other devices use these addresses too, and writing to a "
	    "relay board would switch its relays.");
	setup_mention_service(setup);
	return ask_yes_no("Is it your display, and may it be written to?");
}

/* False if the device turns out not to show anything. */
static bool try_finding(struct setup *setup, struct finding *finding)
{
	setup->display = (struct display){ 0 };
	if (finding->adapter->type == BUS_I2C) {
		finding_write_bus(finding, NULL, setup->display.bus);
		wiring_ask_module(setup, finding->adapter->module);
		check_first_light(setup);
		return true;
	}
	setup_take_display(setup);
	finding_identify(finding);
	return backpack_settle(setup, finding);
}

static bool settle_i2c(struct setup *setup, struct survey *survey)
{
	bool tried = false;

	for (size_t i = 0; i < survey->count; i++) {
		if (!agrees_to_write(setup, &survey->findings[i]))
			continue;
		if (try_finding(setup, &survey->findings[i]))
			return true;
		tried = true;
	}
	if (tried)
		give_up("No text could be read. Most often the contrast is wrong, or the module "
			"has 3.3V where it needs 5V. A backpack that is wired in an unusual way "
			"needs `pins`, which paneld.yaml(5) describes. " SEE_DIAGNOSTICS);
	return false;
}

static void settle_by_asking(struct setup *setup, const struct survey *survey)
{
	enum { I2C, GPIO, SPI };
	static const char *const ways[] = {
		[I2C] = "I2C: four wires, most often to a small board (a backpack) on its back",
		[GPIO] = "GPIO: a dozen wires, straight from the display's own pins",
		[SPI] = "SPI: an EA module or an OLED, on the pins MOSI, SCLK and CE0",
	};

	say("No %sdisplay was found on I2C. %s\n", survey->count ? "other " : "",
	    buf_string(&survey->advice));
	size_t way = ask_choice("How is the display connected?", ways, LENGTH(ways));

	if (way == I2C)
		give_up("Follow the advice above, then run paneld-setup again. paneld-wiring(7) "
			"shows how to connect a backpack.");
	(way == GPIO ? wiring_ask_gpio : wiring_ask_spi)(setup);
	check_first_light(setup);
}

int dialogue_run(const char *config_path)
{
	struct survey survey;

	terminal_start();
	say("This sets up your display for paneld. Keep the display in sight: you will be asked "
	    "what it shows. Ctrl-C stops at any time, and nothing is saved before the last "
	    "question.\n");
	struct setup *setup = setup_begin(config_path);

	survey_i2c(&survey, setup->file.config);
	if (!settle_i2c(setup, &survey))
		settle_by_asking(setup, &survey);
	buf_free(&survey.advice);
	pattern_ask_rom(setup);
	if (!pattern_confirm(setup))
		give_up("If rows are missing or out of order, or > is not at the edge, the size or "
			"the module was wrong: run paneld-setup again. " SEE_DIAGNOSTICS);
	return setup_finish(setup) ? EXIT_SUCCESS : EXIT_FAILURE;
}
