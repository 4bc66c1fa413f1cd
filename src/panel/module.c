/* The tables of controllers and modules, and how a module is found by its name. */
#include "panel/module.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "panel/frame.h"
#include "panel/settings.h"

enum { MIN_COLUMNS = 8 };

#define ON(bus) (1u << (bus))
#define PARALLEL_BUSES (ON(BUS_VIRTUAL) | ON(BUS_GPIO) | EXPANDER_BUSES)
#define EA_FEATURES                                                                                \
	(FEATURE_INVERT | FEATURE_SLEEP | FEATURE_ROW_SHIFT | FEATURE_RESET | FEATURE_BLINK)

/* Times are from the instruction tables of the RW1073 and HD44780U datasheets. */
#define KS_TIMES .instruction_ns = 39000, .data_ns = 43000, .home_ns = 1530000

#define KS_FAMILY                                                                                  \
	.family = FAMILY_KS, .buses = PARALLEL_BUSES | ON(BUS_SPI), KS_TIMES,                      \
	.roms = { { "a", ROM_KS0073 } }, .rom_count = 1, .has_four_lines = true

#define SOLOMON_ROMS                                                                               \
	.roms = { { "a", ROM_KS0073 }, { "b", ROM_SSD1803A_B }, { "c", ROM_SSD1803A_C } },         \
	.rom_count = 3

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
 * The SSD1803A's datasheet gives no execution times. Some drivers run it twice as fast as the
 * KS0073's times allow, but its frame rate suggests the same 270 kHz logic.
 */
static const struct controller ssd1803a = {
	.name = "SSD1803A",
	.family = FAMILY_SSD1803A,
	.features = EA_FEATURES | FEATURE_DOT_SCROLL | FEATURE_CONTRAST | FEATURE_TALL |
		    FEATURE_TOP_VIEW | FEATURE_ROM_SWITCH,
	.buses = PARALLEL_BUSES | ON(BUS_SPI) | ON(BUS_I2C),
	KS_TIMES,
	SOLOMON_ROMS,
	.contrast = 50,
	.may_hang = true,
	.has_four_lines = true,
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

/*
 * Its datasheet gives 6.2 ms for Clear Display and no other time. Drivers wait from 50 to 600 us
 * for the rest; these come to 600 at the default oscillator_khz.
 */
static const struct controller ws0010 = {
	.name = "WS0010",
	.family = FAMILY_WS0010,
	.buses = PARALLEL_BUSES,
	.instruction_ns = 422000,
	.data_ns = 422000,
	.home_ns = 6200000,
	.roms = { { "a00", ROM_HD44780_A00 } },
	.rom_count = 1,
	.starts_dark = true,
	.partial_repair = true,
};

/* Also the SSD1311. Its datasheet gives no times, so it has the SSD1803A's. */
static const struct controller us2066 = {
	.name = "US2066",
	.family = FAMILY_US2066,
	.features = FEATURE_INVERT | FEATURE_RESET | FEATURE_CONTRAST | FEATURE_TALL |
		    FEATURE_TOP_VIEW | FEATURE_ROM_SWITCH,
	.buses = PARALLEL_BUSES | ON(BUS_SPI) | ON(BUS_I2C),
	KS_TIMES,
	SOLOMON_ROMS,
	.contrast = 31,
	.starts_dark = true,
	.may_hang = true,
	.has_four_lines = true,
};

static const struct module modules[] = {
	{ "dip204-6", "EA DIP204-6", &ks0073, 4, 20, 4, FEATURE_ICONS },
	{ "dip203-6", "EA DIP203-6", &ssd1803, 4, 20, 4, FEATURE_ICONS },
	{ "dip203-4", "EA DIP203-4", &ssd1803, 4, 20, 4, 0 },
	{ "dip204-4", "EA DIP204-4", &ks0073, 4, 20, 4, 0 },
	{ "dip205-4", "EA DIP205-4", &rw1073, 4, 20, 4, 0 },
	{ "dogm204", "EA DOGM204", &ssd1803a, 4, 20, 4, 0 },
};

/* These come in any size, and their modules are named like hd44780-16x2. */
static const struct series {
	const char *name;
	const struct controller *controller;
} series[] = {
	{ "hd44780", &hd44780 },
	{ "ws0010", &ws0010 },
	{ "us2066", &us2066 },
	{ "ssd1311", &us2066 },
};

struct names module_names(void)
{
	return NAMES(modules);
}

/* In "EA DIP204B-6NLW" the letters give the colours; only the series and the size matter here. */
static int find_order_code(const char *code)
{
	char name[] = "dip20x-x";

	if (strncasecmp(code, "EA", 2) == 0)
		code += 2 + strspn(code + 2, " -_");
	if (strncasecmp(code, "DOGM204", 7) == 0 && !isdigit((unsigned char)code[7]))
		return names_find(module_names(), "dogm204");
	if (strncasecmp(code, "DIP20", 5) != 0 || !code[5])
		return -1;
	const char *size = code + 6 + strspn(code + 6, LETTERS);

	if (size[0] != '-' || !size[1] || size[2 + strspn(size + 2, LETTERS)])
		return -1;
	name[5] = code[5];
	name[7] = size[1];
	return names_find(module_names(), name);
}

/*
 * Sources disagree about modules of 20x1 and longer. This follows ChaN's description of the
 * HD44780, in which every long row is split like that of a 16x1.
 */
static bool is_usually_split(int columns, int rows)
{
	return rows == 1 && columns >= 16 && columns % 2 == 0;
}

/* Each size is made when it is first asked for, and kept. */
static const struct module *sized_module(const struct series *kind, int columns, int rows,
					 bool split)
{
	static struct sized {
		struct module module;
		char name[32], title[32];
		struct sized *next;
	} * known;
	const char *suffix = split == is_usually_split(columns, rows) ? ""
			     : split                                  ? "-split"
								      : "-linear";
	int lines = rows > 2 && kind->controller->has_four_lines ? 4 : rows > 1 || split ? 2 : 1;
	char name[sizeof known->name];
	struct sized *sized;

	snprintf(name, sizeof name, "%s-%dx%d%s", kind->name, columns, rows, suffix);
	for (sized = known; sized; sized = sized->next)
		if (strcmp(sized->name, name) == 0)
			return &sized->module;
	sized = xzalloc(sizeof *sized);
	memcpy(sized->name, name, sizeof name);
	snprintf(sized->title, sizeof sized->title, "%s %dx%d", kind->controller->name, columns,
		 rows);
	sized->module = (struct module){
		sized->name, sized->title, kind->controller, rows, columns, lines, 0
	};
	sized->next = known;
	known = sized;
	return &sized->module;
}

/* Three rows take as much of DDRAM as four. */
static bool is_size(int columns, int rows)
{
	return rows >= 1 && rows <= MAX_ROWS && columns >= MIN_COLUMNS &&
	       columns <= (rows > 2 ? MAX_CELLS / MAX_ROWS : MAX_COLUMNS);
}

static bool check_size(const char *name, int columns, int rows, struct error *error)
{
	if (is_size(columns, rows))
		return true;
	if (is_size(rows, columns)) /* NOLINT(readability-suspicious-call-argument) */
		return fail(error, ERR_VALUE, "%s has the rows first; write the size as %dx%d",
			    name, rows, columns);
	if (rows == MAX_ROWS && is_size(columns, 2))
		return fail(
			error, ERR_UNSUPPORTED,
			"a %dx%d module has two controllers, each with its own E pin, and paneld "
			"drives one; for the upper half alone, wire E1 and give the size %dx2",
			columns, rows, columns);
	return fail(error, ERR_VALUE,
		    "%s has no size that one controller can show; use 8 to 40 columns with 1 or 2 "
		    "rows, or 8 to 20 with 3 or 4",
		    name);
}

/* Reads up to three digits and moves past them. -1 if there are none. */
static int take_number(const char **text)
{
	size_t digits = strspn(*text, DIGITS);
	long number = digits && digits <= 3 ? strtol(*text, NULL, 10) : -1;

	*text += digits;
	return (int)number;
}

static const struct module *find_sized(const struct series *kind, const char *name,
				       struct error *error)
{
	const char *rest = name + strlen(kind->name);

	rest += *rest != '\0';
	int columns = take_number(&rest), rows = -1;

	if (*rest == 'x' || *rest == 'X') {
		rest++;
		rows = take_number(&rest);
	}
	bool split = strcasecmp(rest, "-split") == 0, linear = strcasecmp(rest, "-linear") == 0;

	if (columns < 0 || rows < 0 || (*rest && !split && !linear)) {
		error_set(error, ERR_VALUE,
			  "unknown module \"%.40s\"; give the columns and rows, as in %s-16x2",
			  name, kind->name);
		return NULL;
	}
	if (!check_size(name, columns, rows, error))
		return NULL;
	if (*rest && (rows > 1 || columns % 2)) {
		error_set(error, ERR_VALUE,
			  "%s applies only to one row with an even number of columns; remove it",
			  rest);
		return NULL;
	}
	return sized_module(kind, columns, rows, *rest ? split : is_usually_split(columns, rows));
}

static void reject_name(const char *name, const char *prefix, struct error *error)
{
	const char *near = names_suggest(module_names(), name);
	const char *near_series = names_suggest(NAMES(series), prefix);
	struct buf hint = { 0 };

	if (near || near_series)
		buf_printf(&hint, " (did you mean \"%s%.20s\"?)", near ? near : near_series,
			   near ? "" : name + strlen(prefix));
	buf_puts(&hint, "; use ");
	names_list(module_names(), &hint);
	buf_puts(&hint, "; or ");
	names_list(NAMES(series), &hint);
	error_set(error, ERR_VALUE, "unknown module \"%.40s\"%s with a size, as in hd44780-16x2",
		  name, buf_string(&hint));
	buf_free(&hint);
}

const struct module *module_find(const char *name, struct error *error)
{
	int index = MAX(find_order_code(name), names_find(module_names(), name));
	char prefix[16];

	if (index >= 0)
		return &modules[index];
	copy_string(prefix, MIN(sizeof prefix, strcspn(name, "-_ ") + 1), name);
	index = names_find(NAMES(series), prefix);
	if (index >= 0)
		return find_sized(&series[index], name, error);
	reject_name(name, prefix, error);
	return NULL;
}

int module_line_length(const struct module *module)
{
	return MAX_CELLS / module->lines;
}

int module_line_pitch(const struct module *module)
{
	return 0x80 / module->lines;
}

int module_address(const struct module *module, int row, int column)
{
	int pitch = module_line_pitch(module), half = module->columns / 2;

	if (module->rows == 1 && module->lines == 2)
		return column / half * pitch + column % half;
	return row % module->lines * pitch + row / module->lines * module->columns + column;
}

unsigned module_features(const struct module *module)
{
	unsigned features = module->features | module->controller->features;

	return module->rows == MAX_ROWS ? features : features & ~(unsigned)FEATURE_TALL;
}

void panel_settings_init(struct panel_settings *settings)
{
	memset(settings, 0, sizeof *settings);
	settings->module = &modules[0];
	settings->oscillator_khz = 190;
	settings->repair_every = 30 * SECOND;
	settings->max_fps = 50;
	settings->contrast = ssd1803a.contrast;
}
