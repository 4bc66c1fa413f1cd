/* display: the module, its reset and backlight, and how it is driven. */
#include "config/display.h"

#include <string.h>

#include "bus/bus.h"
#include "config/bus.h"
#include "config/lines.h"
#include "util/log.h"

static struct panel_settings *display_of(const struct reader *reader)
{
	return &config_of(reader)->display;
}

static bool read_module(struct reader *reader, const char *word)
{
	const struct module *module = module_find(word, reader->error);

	if (!module)
		return false;
	display_of(reader)->module = module;
	if (module_features(module) & FEATURE_CONTRAST)
		display_of(reader)->contrast = module->controller->contrast;
	return true;
}

static bool reject_module(struct reader *reader, const char *reason)
{
	return fail(reader->error, ERR_UNSUPPORTED,
		    "does not apply to the module %s, which %s; remove it",
		    display_of(reader)->module->name, reason);
}

static bool needs(struct reader *reader, enum feature feature, const char *reason)
{
	return module_features(display_of(reader)->module) & feature ||
	       reject_module(reader, reason);
}

static bool is_family(const struct reader *reader, enum family family)
{
	return display_of(reader)->module->controller->family == family;
}

static bool has_reset(struct reader *reader)
{
	return needs(reader, FEATURE_RESET, "has no RES pin");
}

static bool has_contrast(struct reader *reader)
{
	return needs(reader, FEATURE_CONTRAST,
		     is_family(reader, FAMILY_WS0010)
			     ? "has no contrast setting"
			     : "takes its contrast from the voltage on pin 3");
}

static bool has_views(struct reader *reader)
{
	return needs(reader, FEATURE_TOP_VIEW, "cannot turn its picture");
}

static bool has_segments(struct reader *reader)
{
	return is_family(reader, FAMILY_US2066) || reject_module(reader, "is not a US2066");
}

static bool has_roms(struct reader *reader)
{
	return display_of(reader)->module->controller->rom_count > 1 ||
	       reject_module(reader, "has only one character ROM");
}

static bool check_hardware_scroll(struct reader *reader)
{
	return !display_of(reader)->hardware_scroll ||
	       needs(reader, FEATURE_ROW_SHIFT, "cannot shift one row by itself");
}

static bool read_rom(struct reader *reader, const char *word)
{
	const struct controller *controller = display_of(reader)->module->controller;
	struct names roms = NAMES(controller->roms);

	roms.count = (size_t)controller->rom_count;
	return parse_name(word, "ROM", roms, &display_of(reader)->rom, reader->error);
}

static bool read_view(struct reader *reader, const char *word)
{
	static const char *const views[] = { "bottom", "top" };
	int view;

	if (!parse_name(word, "view", NAMES(views), &view, reader->error))
		return false;
	display_of(reader)->top_view = view;
	return true;
}

static bool check_read_back(struct reader *reader)
{
	const struct bus_settings *bus = &display_of(reader)->bus;

	if (bus->read_back && bus->type == BUS_GPIO && !bus->rw.text[0])
		return reject(reader, "needs the R/W line; wire it and set display.bus.rw");
	if (bus->read_back && is_expander(bus->type) && bus->pins.rw < 0)
		return reject(reader, "needs the R/W line; wire it and set display.bus.pins.rw");
	return true;
}

static bool read_pin_line(struct reader *reader, const char *word)
{
	struct pin_settings *pin = reader_field(reader);

	return take_line(reader, word, pin->chip, &pin->line);
}

static bool read_led(struct reader *reader, const char *word)
{
	if (strchr(word, '/') || consists_of(word, "."))
		return reject_word(reader, word);
	return read_string(reader, word);
}

/* Reads H:MM or HH:MM and the spaces after it. Returns what follows, or NULL. */
static const char *read_time_of_day(const char *text, int *minutes)
{
	size_t hour_digits = strspn(text, DIGITS);
	const char *colon = text + hour_digits;

	if (hour_digits < 1 || hour_digits > 2 || *colon != ':' || strspn(colon + 1, DIGITS) != 2)
		return NULL;
	int hour = (hour_digits == 2 ? (text[0] - '0') * 10 : 0) + colon[-1] - '0';
	int minute = (colon[1] - '0') * 10 + colon[2] - '0';

	if (minute > 59 || hour * 60 + minute > 24 * 60)
		return NULL;
	*minutes = (hour * 60 + minute) % (24 * 60);
	return colon + 3 + strspn(colon + 3, " ");
}

static bool read_night(struct reader *reader, const char *word)
{
	struct backlight_rules *rules = &config_of(reader)->backlight;

	if (is_off(word))
		return true;
	const char *rest = read_time_of_day(word, &rules->night_from);

	if (!rest || *rest != '-')
		return reject_word(reader, word);
	rest = read_time_of_day(rest + 1 + strspn(rest + 1, " "), &rules->night_to);
	if (!rest || *rest)
		return reject_word(reader, word);
	return rules->night_from != rules->night_to ||
	       reject(reader, "starts and ends at the same time; give two times, or off");
}

/* Collects the events that are listed. finish_wake_on() inverts that into the ones to ignore. */
static bool read_wake_on(struct reader *reader, const char *word)
{
	static const char *const causes[] = { "keys", "alerts", "content" };
	int cause;

	if (!parse_name(word, "cause", NAMES(causes), &cause, reader->error))
		return false;
	config_of(reader)->backlight.ignores |= 1u << cause;
	return true;
}

static bool finish_wake_on(struct reader *reader)
{
	config_of(reader)->backlight.ignores ^= WAKE_KEYS | WAKE_ALERTS | WAKE_CONTENT;
	return true;
}

/*
 * Without `line` or `led`, the backlight settings apply to the light that the bus itself switches.
 */
static bool check_own_light(struct reader *reader)
{
	struct bus_settings *bus = &display_of(reader)->bus;
	const struct node *active_low = node_child(reader->node, "active_low");
	const struct node *pins = node_child(node_child(reader->node->parent, "bus"), "pins");

	if (is_expander(bus->type) && !bus->pins.lights)
		return reject(reader, "there is no light to switch; set line, led or "
				      "display.bus.pins.backlight");
	if (!is_expander(bus->type) && bus->type != BUS_VIRTUAL)
		return reject(reader,
			      "there is no light to switch on the bus type %s; set line or led",
			      bus_type_names[bus->type]);
	if (active_low && node_child(pins, "active_low"))
		return reject_at(reader, active_low,
				 "is also given in display.bus.pins; keep one of the two");
	if (active_low && is_expander(bus->type))
		bus->pins.backlight_active_low = bus->backlight.active_low;
	bus->backlight.active_low = false;
	return true;
}

static bool check_backlight(struct reader *reader)
{
	const struct node *line = node_child(reader->node, "line");
	const struct node *led = node_child(reader->node, "led");
	const struct node *chip = node_child(reader->node, "chip");

	if (line && led)
		return reject(reader, "has both line and led; keep one");
	if (chip && !line)
		return reject_at(reader, chip, "applies only together with line");
	return line || led || !reader->node->count || check_own_light(reader);
}

#define PIN_LINE(member) .read = read_pin_line, FIELD(display.bus.member), .form = LINE_FORM

static const struct setting reset_keys[] = {
	{ "chip", CHIP(display.bus.reset.chip) },
	{ "line", PIN_LINE(reset), .required = true },
};

static const struct setting backlight_keys[] = {
	{ "chip", CHIP(display.bus.backlight.chip) },
	{ "line", PIN_LINE(backlight) },
	{ "led", read_led, FIELD(display.bus.led), .form = "a name that /sys/class/leds lists" },
	{ "active_low", SWITCH(display.bus.backlight.active_low) },
	{ "idle_off", read_duration_or_off, FIELD(backlight.idle_off),
	  .form = "a duration such as 30s, 5m or 2h (366d at most), or off" },
	{ "night", read_night, .form = "two times of day such as \"22:00-06:30\", or off" },
	{ "wake_on", read_wake_on, .most = 8, .check = finish_wake_on,
	  .form = "a list of keys, alerts or content, such as [keys, alerts]" },
};

/*
 * The default module is an EA one. An HD44780 that is driven like that shows its rows in the order
 * 1, 3, 2, 4.
 */
static bool check_wiring(struct reader *reader)
{
	const struct panel_settings *display = display_of(reader);

	if (is_expander(display->bus.type) && !node_child(reader->node->parent, "module"))
		log_warning(
			"%s:%d: display.module is not given, so it is taken to be %s, but most "
			"backpacks carry an HD44780; add a line such as `module: hd44780-20x4`, "
			"or run paneld-setup",
			reader->path, reader->node->line, display->module->name);
	return check_bus(reader);
}

/* The module comes first and the bus second, because the others depend on them. */
const struct setting display_keys[] = {
	{ "module", read_module, .form = "a module's name, such as dip204-6" },
	{ "bus", read_bus_type, KEYS(bus_keys), .form = "a bus type", .check = check_wiring },
	{ "reset", KEYS(reset_keys), .applies = has_reset },
	{ "backlight", KEYS(backlight_keys), .check = check_backlight },
	{ "oscillator_khz", INTEGER(display.oscillator_khz, 50, 540) },
	{ "read_back", SWITCH(display.bus.read_back), .check = check_read_back },
	{ "repair_every", read_duration_or_off, FIELD(display.repair_every), .min = 10,
	  .form = "a duration from 10ms to 366d, such as 30s or 5m, or off" },
	{ "max_fps", INTEGER(display.max_fps, 1, 1000) },
	{ "hardware_scroll", SWITCH(display.hardware_scroll), .check = check_hardware_scroll },
	{ "rom", read_rom, .form = "a ROM's name", .applies = has_roms },
	{ "contrast", INTEGER(display.contrast, 0, 63), .applies = has_contrast },
	{ "view", read_view, .form = "bottom or top", .applies = has_views },
	{ "sequential_segments", SWITCH(display.sequential_segments), .applies = has_segments },
};
