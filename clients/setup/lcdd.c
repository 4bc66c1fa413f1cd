/* LCDd's [server] and [menu] in paneld's terms, and the list of what is left out. */
#include "lcdd.h"

#include <stdio.h>
#include <string.h>

#include "daemon/script.h"
#include "lcdd_display.h"
#include "util/log.h"
#include "yaml_edit.h"

enum { OFF, ON, OPEN };
enum { LCDPROC_PORT = 13666, FRAME_MICROSECONDS = 125000, TURN_FRAMES = 32, FEWEST_FRAMES = 16 };

#define UNIT_SETS_IT "the systemd unit sets that"
#define KEY_NAMES "paneld's keys are named Escape, Enter, Up, Down, Left and Right"
#define NO_EFFECT "it has no effect with this ConnectionType"
#define BUTTONS "put buttons on GPIO lines, and name them under `keys`"

/*
 * Why a key is left out, by the start of its name. `same` is the value at which LCDd behaves like
 * paneld.
 */
static const struct {
	const char *key, *why, *same;
} reasons[] = {
	{ "DriverPath", .why = "paneld's drivers are built in" },
	{ "User", .why = UNIT_SETS_IT },
	{ "Foreground", .why = UNIT_SETS_IT },
	{ "Report", .why = "paneld logs to standard error, and more with --verbose" },
	{ "ServerScreen", .why = "paneld has no screen of its own; panelfeed shows a dashboard" },
	{ "MenuKey", KEY_NAMES, "Escape" },
	{ "EnterKey", KEY_NAMES, "Enter" },
	{ "UpKey", KEY_NAMES, "Up" },
	{ "DownKey", KEY_NAMES, "Down" },
	{ "LeftKey", KEY_NAMES, "Left" },
	{ "RightKey", KEY_NAMES, "Right" },
	{ "ToggleRotateKey", KEY_NAMES, "Enter" },
	{ "PrevScreenKey", KEY_NAMES, "Left" },
	{ "NextScreenKey", KEY_NAMES, "Right" },
	{ "Scroll", .why = KEY_NAMES },
	{ "Key", .why = BUTTONS },
	{ "Delay", .why = "paneld keeps to the datasheet's timing" },
	{ "KeepAliveDisplay", .why = "repair_every rewrites the whole display" },
	{ "Contrast", .why = NO_EFFECT },
	{ "Brightness", .why = NO_EFFECT },
	{ "OffBrightness", .why = NO_EFFECT },
	{ "Speed", .why = NO_EFFECT },
	{ "Device", .why = NO_EFFECT },
	{ "Port", .why = NO_EFFECT },
};

static bool is_overruled(struct lcdd_file *file, const struct lcdd_setting *setting)
{
	for (const struct lcdd_setting *at = file->settings; at < setting; at++)
		if (at->used && strcasecmp(at->key, setting->key) == 0 &&
		    strcasecmp(at->section, setting->section) == 0)
			return true;
	return false;
}

/* NULL if nothing is lost. */
static const char *why_left_out(struct lcdd_file *file, const struct lcdd_setting *setting)
{
	if (setting->used)
		return setting->why_unused;
	if (is_overruled(file, setting))
		return "it is given twice, and LCDd takes the first";
	for (size_t i = 0; i < LENGTH(reasons); i++)
		if (strncasecmp(setting->key, reasons[i].key, strlen(reasons[i].key)) == 0)
			return reasons[i].same && strcasecmp(setting->value, reasons[i].same) == 0
				       ? NULL
				       : reasons[i].why;
	return "paneld has no such setting";
}

static void list_left_out(struct lcdd_section section, struct buf *out)
{
	for (size_t i = 0; i < section.file->count; i++) {
		const struct lcdd_setting *setting = &section.file->settings[i];
		const char *why = strcasecmp(setting->section, section.name) == 0
					  ? why_left_out(section.file, setting)
					  : NULL;
		char line[256];

		if (!why)
			continue;
		snprintf(line, sizeof line, "[%.40s] %.40s=%.60s: %s", section.name, setting->key,
			 setting->value, why);
		make_printable(line);
		buf_printf(out, "#   %s\n", line);
	}
}

/* A section may have any name, if its key File names the driver. */
static bool is_driver(struct lcdd_section section, const char *driver)
{
	const char *file = basename(lcdd_string(section, "File", section.name));

	return strcspn(file, ".") == strlen(driver) &&
	       strncasecmp(file, driver, strlen(driver)) == 0;
}

static bool is_terminal(struct lcdd_section section)
{
	return is_driver(section, "curses") || is_driver(section, "text");
}

/* Higher is the better choice. Drivers that only read keys get 0. */
static int rank_of(struct lcdd_section section)
{
	static const char *const inputs[] = { "lirc", "joy", "linux_input", "irman" };

	for (size_t i = 0; i < LENGTH(inputs); i++)
		if (is_driver(section, inputs[i]))
			return 0;
	return is_driver(section, "hd44780") ? 3 : is_terminal(section) ? 1 : 2;
}

/* LCDd can load several drivers. With none named, it draws on the terminal. */
static struct lcdd_section choose_driver(struct lcdd_section server)
{
	struct lcdd_section best = { server.file, "curses" };
	struct lcdd_setting *chosen = NULL;
	int best_rank = 0;

	for (struct lcdd_setting *at = NULL; (at = lcdd_next(server, "Driver", at));) {
		struct lcdd_section driver = { server.file, at->value };
		int rank = *at->value ? rank_of(driver) : 0;

		at->why_unused = "paneld drives one display, and reads buttons on GPIO lines";
		if (rank > best_rank) {
			best = driver;
			best_rank = rank;
			chosen = at;
		}
	}
	if (chosen)
		chosen->why_unused = NULL;
	return best;
}

/* A `listen` section replaces every default listener, so the other ones are named again. */
static void translate_address(struct lcdd_section server, struct buf *out)
{
	const char *host = lcdd_string(server, "Bind", "127.0.0.1");
	int port = lcdd_integer(server, "Port", LCDPROC_PORT);
	bool is_usual = strcmp(host, "127.0.0.1") == 0 || strcasecmp(host, "localhost") == 0;
	char address[80];

	if (is_usual && port == LCDPROC_PORT)
		return;
	snprintf(address, sizeof address, "%.60s:%d", is_usual ? "127.0.0.1" : host, port);
	buf_puts(out, "\n# Under systemd, also give paneld-lcdproc.socket this address; paneld(8) "
		      "says how.\nlisten:\n  lcdproc: ");
	yaml_quote(out, address);
	buf_puts(out, "\n  tcp: \"127.0.0.1:13667\"\n  http: \"127.0.0.1:13668\"\n");
	if (!is_usual && strncmp(host, "127.", 4) != 0)
		buf_puts(out,
			 "# LCDd lets everyone in. It is safer to allow only your own network and "
			 "127.0.0.1.\naccess:\n  allow: [0.0.0.0/0, \"::1\"]\n");
}

/*
 * LCDd converts WaitTime to frames at the default frame length. Each of those frames then lasts
 * FrameInterval, so that setting changes the real time too.
 */
static void translate_turn(struct lcdd_section server, struct buf *out)
{
	double wait = CLAMP(lcdd_number(server, "WaitTime", 0), 0, (double)DAY / SECOND);
	int frames = (int)(wait * 1e6 / FRAME_MICROSECONDS);
	int interval = lcdd_integer(server, "FrameInterval", FRAME_MICROSECONDS);
	nanos turn = MICROSECOND * CLAMP(interval, 10000, 1000000) *
		     (frames ? MAX(frames, FEWEST_FRAMES) : TURN_FRAMES);

	lcdd_leave_out(
		server, "FrameInterval",
		interval == FRAME_MICROSECONDS
			? NULL
			: "it is counted in lcdproc.turn, but scrolling keeps its usual pace");
	buf_puts(out, "  turn: ");
	if (lcdd_switch(server, "AutoRotate", NULL, ON))
		format_duration(out, turn);
	else
		buf_puts(out, "off");
	buf_puts(out, "\n");
}

static void translate_screens(struct lcdd_section server, const struct lcdd_display *display,
			      struct buf *out)
{
	static const char *const heartbeats[] = { [OFF] = "off", [ON] = "on", [OPEN] = "open" };

	buf_printf(out, "\nlcdproc:\n  heartbeat: %s\n",
		   heartbeats[lcdd_switch(server, "Heartbeat", "open", OPEN)]);
	translate_turn(server, out);
	if (display->sends_rom_codes)
		buf_puts(out, "  charset: rom\n");
}

/* Each setting of the key is one row, cut at the edge as LCDd does, where `line` would scroll. */
static void write_rows(struct lcdd_section server, const char *key, const struct module *module,
		       struct buf *out)
{
	int row = 0;

	for (struct lcdd_setting *at = NULL; (at = lcdd_next(server, key, at));) {
		struct buf command = { 0 };

		if (++row > module->rows) {
			at->why_unused = "the display has no row for it";
		} else if (*at->value) {
			buf_printf(&command, "put %d 1 %.200s", row, at->value);
			buf_puts(out, "  - ");
			yaml_quote(out, command.data);
			buf_puts(out, "\n");
		}
		buf_free(&command);
	}
}

static void translate_messages(struct lcdd_section server, const struct lcdd_display *display,
			       struct buf *out)
{
	int light = lcdd_switch(server, "Backlight", "open", OPEN);
	bool sets_light = light != OPEN && display->switches_light;
	bool greets = lcdd_next(server, "Hello", NULL);

	if (light != OPEN && !sets_light)
		lcdd_leave_out(server, "Backlight", "the driver does not switch a light");
	if (sets_light || greets)
		buf_puts(out, "\nstartup:\n");
	if (sets_light)
		buf_printf(out, "  - \"backlight %s\"\n", light == ON ? "on" : "off");
	if (greets)
		buf_puts(out, "  - \"page main priority=background\"\n");
	write_rows(server, "Hello", display->module, out);
	buf_puts(out, "\nfarewell:\n  - \"clear\"\n");
	if (!lcdd_next(server, "GoodBye", NULL)) /* LCDd then has words of its own */
		buf_puts(out, "  - \"line 1 paneld stopped\"\n");
	write_rows(server, "GoodBye", display->module, out);
}

static bool translate_driver(struct lcdd_section driver, struct lcdd_display *display,
			     struct error *error)
{
	if (is_driver(driver, "hd44780"))
		return lcdd_translate_display(driver, display, error);
	if (is_terminal(driver))
		return lcdd_translate_terminal(driver, display, error);
	return fail(error, ERR_UNSUPPORTED,
		    "paneld cannot drive the hardware of Driver=%.40s; it can translate "
		    "Driver=hd44780 on I2C, SPI or GPIO lines",
		    driver.name);
}

static bool translate(struct lcdd_file *file, struct buf *out, struct error *error)
{
	struct lcdd_section server = { file, "server" }, menu = { file, "menu" };
	struct lcdd_section driver = choose_driver(server);
	struct lcdd_display display = { 0 };
	struct buf left_out = { 0 };
	bool good = lcdd_check_section(server, error) && lcdd_check_section(menu, error) &&
		    lcdd_check_section(driver, error) && translate_driver(driver, &display, error);

	if (good) {
		buf_puts(out, "# Translated from LCDd.conf by paneld-setup.\n");
		if (!lcdd_next(server, "Driver", NULL))
			buf_puts(out,
				 "# It names no Driver. If LCDd is given one with -d, add that "
				 "to [server] and translate again.\n");
		buf_printf(out, "display:\n%s", display.yaml.data);
		translate_address(server, out);
		translate_screens(server, &display, out);
		translate_messages(server, &display, out);
		buf_puts(out, "\n# LCDd keeps nothing across a restart. To have paneld keep its "
			      "content, add:\n# state_file: /run/paneld/state\n");
		list_left_out(server, &left_out);
		list_left_out(menu, &left_out);
		list_left_out(driver, &left_out);
	}
	if (left_out.length)
		buf_printf(out, "\n# Left out:\n%s", left_out.data);
	buf_free(&left_out);
	buf_free(&display.yaml);
	return good;
}

/* The daemon's own reader checks the addresses, pins and so on. */
static bool check(const struct buf *yaml, struct error *error)
{
	struct config *config = config_parse("its translation", yaml->data, yaml->length, error);
	bool good = config && script_check(config, error);

	if (!good)
		error_prefix(error, "paneld would refuse ");
	config_free(config);
	return good;
}

bool lcdd_translate(const char *bytes, size_t size, struct buf *yaml, struct error *error)
{
	struct lcdd_file file;
	bool good = lcdd_file_parse(&file, bytes, size, error) && translate(&file, yaml, error) &&
		    check(yaml, error);

	lcdd_file_free(&file);
	return good;
}
