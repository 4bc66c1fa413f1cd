#include "panel/module.h"

#include <ctype.h>
#include <string.h>

#include "panel/settings.h"

#define ON(bus) (1u << (bus))
#define PARALLEL_BUSES (ON(BUS_VIRTUAL) | ON(BUS_GPIO) | ON(BUS_PCF8574))
#define EA_FEATURES (FEATURE_INVERT | FEATURE_SLEEP | FEATURE_ROW_SHIFT | FEATURE_RESET)

/* Times are from the instruction tables of the RW1073 and HD44780U datasheets. */
#define KS_FAMILY                                                                                  \
	.family = FAMILY_KS, .buses = PARALLEL_BUSES | ON(BUS_SPI), .instruction_ns = 39000,       \
	.data_ns = 43000, .home_ns = 1530000, .roms = { { "a", ROM_KS0073 } }, .rom_count = 1

static const struct controller ks0073 = {
	.name = "KS0073",
	.features = EA_FEATURES | FEATURE_DOT_SCROLL,
	KS_FAMILY,
};

static const struct controller ssd1803 = {
	.name = "SSD1803",
	.features = EA_FEATURES | FEATURE_DOT_SCROLL,
	KS_FAMILY,
};

static const struct controller rw1073 = {
	.name = "RW1073",
	.features = EA_FEATURES,
	KS_FAMILY,
};

/*
 * No times are published for this one. It runs at twice the others' clock, so theirs are halved,
 * except for Return Home, where working drivers wait 2 ms.
 */
static const struct controller ssd1803a = {
	.name = "SSD1803A",
	.family = FAMILY_SSD1803A,
	.features = EA_FEATURES | FEATURE_DOT_SCROLL | FEATURE_CONTRAST | FEATURE_TALL |
		    FEATURE_TOP_VIEW,
	.buses = PARALLEL_BUSES | ON(BUS_SPI) | ON(BUS_I2C),
	.instruction_ns = 20000,
	.data_ns = 22000,
	.home_ns = 1410000,
	.roms = { { "a", ROM_KS0073 }, { "b", ROM_SSD1803A_B }, { "c", ROM_SSD1803A_C } },
	.rom_count = 3,
};

static const struct controller hd44780 = {
	.name = "HD44780",
	.family = FAMILY_HD44780,
	.buses = PARALLEL_BUSES,
	.instruction_ns = 37000,
	.data_ns = 41000,
	.home_ns = 1530000,
	.roms = { { "a00", ROM_HD44780_A00 }, { "a02", ROM_HD44780_A02 } },
	.rom_count = 2,
};

static const struct module modules[] = {
	{ "dip204-6", "EA DIP204-6", &ks0073, 4, 20, { 0x00, 0x20, 0x40, 0x60 }, FEATURE_ICONS },
	{ "dip203-6", "EA DIP203-6", &ssd1803, 4, 20, { 0x00, 0x20, 0x40, 0x60 }, FEATURE_ICONS },
	{ "dip203-4", "EA DIP203-4", &ssd1803, 4, 20, { 0x00, 0x20, 0x40, 0x60 }, 0 },
	{ "dip204-4", "EA DIP204-4", &ks0073, 4, 20, { 0x00, 0x20, 0x40, 0x60 }, 0 },
	{ "dip205-4", "EA DIP205-4", &rw1073, 4, 20, { 0x00, 0x20, 0x40, 0x60 }, 0 },
	{ "dogm204", "EA DOGM204", &ssd1803a, 4, 20, { 0x00, 0x20, 0x40, 0x60 }, 0 },
	{ "hd44780-20x4", "HD44780 20x4", &hd44780, 4, 20, { 0x00, 0x40, 0x14, 0x54 }, 0 },
	{ "hd44780-16x2", "HD44780 16x2", &hd44780, 2, 16, { 0x00, 0x40 }, 0 },
};

struct names module_names(void)
{
	return NAMES(modules);
}

/* In "EA DIP204B-6NLW" the letters give the colours; only the series and the size matter here. */
static int find_order_code(const char *code)
{
	static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
	char name[] = "dip20x-x";

	if (strncasecmp(code, "EA", 2) == 0)
		code += 2 + strspn(code + 2, " -_");
	if (strncasecmp(code, "DOGM204", 7) == 0 && !isdigit((unsigned char)code[7]))
		return names_find(module_names(), "dogm204");
	if (strncasecmp(code, "DIP20", 5) != 0 || !code[5])
		return -1;
	const char *size = code + 6 + strspn(code + 6, letters);

	if (size[0] != '-' || !size[1] || size[2 + strspn(size + 2, letters)])
		return -1;
	name[5] = code[5];
	name[7] = size[1];
	return names_find(module_names(), name);
}

const struct module *module_find(const char *name, struct error *error)
{
	int index = find_order_code(name);

	if (index < 0 && !parse_name(name, "module", module_names(), &index, error))
		return NULL;
	return &modules[index];
}

unsigned module_features(const struct module *module)
{
	return module->features | module->controller->features;
}

void panel_settings_init(struct panel_settings *settings)
{
	memset(settings, 0, sizeof *settings);
	settings->module = &modules[0];
	settings->oscillator_khz = 190;
	settings->repair_every = 30 * SECOND;
	settings->max_fps = 50;
	settings->contrast = 50;
}

enum rom panel_settings_rom(const struct panel_settings *settings)
{
	return settings->module->controller->roms[settings->rom].rom;
}
