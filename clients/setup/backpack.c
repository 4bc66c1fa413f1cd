/* Finds a backpack's pin map: by reading text back where that works, and else by asking. */
#include "backpack.h"

#include <string.h>

#include "patterns.h"
#include "pin_maps.h"
#include "terminal.h"

/* Values of `display.bus` to try, in order. An empty one stands for that in the file. */
struct candidates {
	char buses[1 + MAX_PIN_MAPS][BUS_TEXT_SIZE];
	size_t count;
};

static const struct panel_settings *choose(struct setup *setup, const char *bus)
{
	copy_string(setup->display.bus, sizeof setup->display.bus, bus);
	return setup_settings(setup);
}

static void list_candidates(struct candidates *list, struct setup *setup,
			    const struct finding *finding)
{
	const char *maps[MAX_PIN_MAPS] = { NULL };
	enum bus_type type = finding->adapter->type;
	size_t map_count = type == BUS_PCF8574 ? pin_maps_by_likelihood(finding->reading, maps) : 1;
	const struct bus_settings *old =
		finding->configured ? &setup->file.config->display.bus : NULL;

	*list = (struct candidates){ .count = old && old->type == type };
	for (size_t i = 0; i < map_count; i++) {
		char *bus = list->buses[list->count];

		finding_write_bus(finding, maps[i], bus);
		list->count += !old || old->type != type ||
			       !pins_have_same_ports(&old->pins, &choose(setup, bus)->bus.pins);
	}
}

static bool reads_back(struct setup *setup, const char *bus)
{
	struct panel_settings settings = *choose(setup, bus);

	if (settings.bus.type != BUS_PCF8574 || settings.bus.pins.rw < 0)
		return false;
	settings.bus.read_back = true;
	pattern_set_greeting(setup);
	setup_show(setup, &settings);
	return trial_reads_back(&setup->trial);
}

/* The light comes first, since white letters on blue cannot be read without it. */
static bool settle_known_pins(struct setup *setup)
{
	pattern_ask_light(setup);
	return pattern_ask_size(setup) || pattern_ask_single_line(setup);
}

bool backpack_settle(struct setup *setup, const struct finding *finding)
{
	struct candidates list;

	setup_set_module(setup, "hd44780-16x2");
	list_candidates(&list, setup, finding);
	if (list.count == 1) {
		choose(setup, list.buses[0]);
		return settle_known_pins(setup);
	}
	for (size_t i = 0; i < list.count; i++) {
		if (!reads_back(setup, list.buses[i]))
			continue;
		say("A display answers behind it, so the wires are right.\n");
		if (settle_known_pins(setup))
			return true;
		give_up("The display holds the text, so what is missing is contrast. Turn the knob "
			"through its whole range, and check the supply: most modules show nothing "
			"below 5 V.");
	}
	for (size_t i = 0; i < list.count; i++) {
		say("Backpacks are wired in several ways. This is try %zu of %zu.", i + 1,
		    list.count);
		choose(setup, list.buses[i]);
		if (pattern_ask_size(setup)) {
			pattern_ask_light(setup);
			return true;
		}
	}
	return false;
}
