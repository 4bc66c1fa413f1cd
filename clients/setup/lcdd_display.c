/* LCDd's hd44780 driver in paneld's terms. The defaults here are those of LCDd 0.5.9. */
#include "lcdd_display.h"

#include <stdio.h>
#include <string.h>

#include "lcdd_bus.h"
#include "panel/settings.h"

enum { EXTENDED_LINE_PITCH = 0x20, SLOWEST_KHZ = 50 };

static bool find_sized(struct lcdd_section driver, const char *series, struct lcdd_display *display,
		       struct error *error)
{
	const char *size = lcdd_string(driver, "Size", "20x4");
	char name[64], columns[4], rows[4];

	if (sscanf(size, "%3[0-9] %*[xX] %3[0-9]", columns, rows) != 2)
		return fail(error, ERR_VALUE, "Size must be like 20x4, not \"%.40s\"", size);
	snprintf(name, sizeof name, "%s-%sx%s", series, columns, rows);
	if (!(display->module = module_find(name, error)))
		error_prefix(error, "Size=%sx%s: ", columns, rows);
	const struct module *module = display->module;

	/* The only row that LCDd sends in two halves is that of a 16x1. */
	if (module && module->rows == 1 && module->lines == 2 && module->columns != 16) {
		snprintf(name, sizeof name, "%s-linear", module->name);
		display->module = module_find(name, error);
	}
	return display->module;
}

/*
 * LCDd's extended mode is the four-line mode of the KS0073 family. Its SPI driver is for that
 * family too.
 */
static bool find_module(struct lcdd_section driver, bool on_spi, struct lcdd_display *display,
			struct error *error)
{
	enum kind { PLAIN, EXTENDED, WINSTAR };
	static const struct {
		const char *name;
		enum kind kind;
	} models[] = { { "default", PLAIN },     { "standard", PLAIN },
		       { "extended", EXTENDED }, { "ks0073", EXTENDED },
		       { "hd66710", EXTENDED },  { "winstar_oled", WINSTAR },
		       { "weh00xxyya", WINSTAR } };
	const char *model = lcdd_string(driver, "Model", "default");
	int index = names_find(NAMES(models), model);

	if (index < 0)
		return fail(error, ERR_UNSUPPORTED, "paneld cannot drive Model=%.40s", model);
	if (strchr(lcdd_string(driver, "vspan", ""), ','))
		return fail(error, ERR_UNSUPPORTED,
			    "vspan joins several controllers, as in a 40x4 display, and paneld "
			    "drives one");
	if (!find_sized(driver, models[index].kind == WINSTAR ? "ws0010" : "hd44780", display,
			error))
		return false;
	if (!lcdd_switch(driver, "ExtendedMode", NULL, models[index].kind == EXTENDED) && !on_spi)
		return true;
	int pitch = lcdd_integer(driver, "LineAddress", EXTENDED_LINE_PITCH);

	if (pitch != EXTENDED_LINE_PITCH || display->module->columns != 20 ||
	    display->module->rows != 4)
		return fail(
			error, ERR_UNSUPPORTED,
			"%s with Size=%dx%d and LineAddress=0x%02x is a module that paneld cannot "
			"drive; it knows EA's 20x4 modules, with LineAddress=0x20",
			on_spi ? "SPI" : "ExtendedMode", display->module->columns,
			display->module->rows, (unsigned)pitch);
	display->module = module_find("dip204-6", error);
	buf_puts(&display->yaml, "  # LCDd does not tell EA's modules apart. If yours is another, "
				 "such as a dip205-4, name it.\n");
	return true;
}

static void translate_charmap(struct lcdd_section driver, struct lcdd_display *display)
{
	const char *charmap = lcdd_string(driver, "CharMap", "hd44780_default");
	enum family family = display->module->controller->family;

	if (strcasecmp(charmap, "none") == 0)
		display->sends_rom_codes = true;
	else if (family == FAMILY_HD44780 && strcasecmp(charmap, "hd44780_euro") == 0)
		buf_puts(&display->yaml, "  rom: a02\n");
	else if (strcasecmp(charmap, family == FAMILY_KS ? "ea_ks0073" : "hd44780_default") != 0)
		lcdd_leave_out(driver, "CharMap", "paneld uses the module's usual ROM");
}

static void translate_timing(struct lcdd_section driver, struct buf *out)
{
	int factor = lcdd_integer(driver, "DelayMult", 1);
	int refresh = lcdd_integer(driver, "RefreshDisplay", 0);
	struct panel_settings usual;

	panel_settings_init(&usual);
	if (factor > 1)
		buf_printf(out, "  oscillator_khz: %d   # from DelayMult\n",
			   MAX(usual.oscillator_khz / factor, SLOWEST_KHZ));
	if (refresh > 0)
		buf_printf(out, "  repair_every: %ds\n", refresh);
}

bool lcdd_translate_display(struct lcdd_section driver, struct lcdd_display *display,
			    struct error *error)
{
	struct lcdd_bus bus = { 0 };
	bool good = lcdd_translate_bus(driver, &bus, error) &&
		    find_module(driver, bus.is_spi, display, error);

	if (good) {
		buf_printf(&display->yaml, "  module: %s\n%s", display->module->name,
			   bus.yaml.data);
		display->switches_light = bus.switches_light;
		translate_charmap(driver, display);
		translate_timing(driver, &display->yaml);
	}
	buf_free(&bus.yaml);
	return good;
}

bool lcdd_translate_terminal(struct lcdd_section driver, struct lcdd_display *display,
			     struct error *error)
{
	if (!find_sized(driver, "hd44780", display, error))
		return false;
	buf_printf(
		&display->yaml,
		"  # LCDd draws on a terminal, so this display is virtual; `paneld --show` draws "
		"it.\n  module: %s\n",
		display->module->name);
	display->switches_light = true;
	return true;
}
