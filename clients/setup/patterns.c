/* The patterns that tell a display's size, its light's polarity and its ROM. */
#include "patterns.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "bus/bus.h"
#include "config/reader.h"
#include "terminal.h"

#define CONTRAST_ADVICE                                                                            \
	"If it is blank or shows only blocks, turn the contrast knob (on a backpack, the small "   \
	"blue screw) slowly from end to end."

/*
 * The two rows of a 40x2 cover all of an HD44780's memory, so any smaller display shows a part of
 * them.
 */
#define WHOLE_MEMORY "hd44780-40x2"

static void set_rows(struct setup *setup, const char *first, const char *second)
{
	struct trial *trial = &setup->trial;

	memset(trial->rows, 0, sizeof trial->rows);
	copy_string(trial->rows[0], sizeof trial->rows[0], first);
	copy_string(trial->rows[1], sizeof trial->rows[1], second);
}

static void show(struct setup *setup)
{
	setup_show(setup, setup_settings(setup));
}

bool has_contrast_knob(const struct module *module)
{
	return module->controller->family == FAMILY_HD44780 ||
	       module->controller->family == FAMILY_KS;
}

void pattern_set_greeting(struct setup *setup)
{
	set_rows(setup, "Hello!", "");
}

bool pattern_ask_greeting(struct setup *setup)
{
	pattern_set_greeting(setup);
	show(setup);
	say("The display should now say \"Hello!\".%s",
	    has_contrast_knob(setup_settings(setup)->module) ? " " CONTRAST_ADVICE : "");
	return ask_yes_no("Can you read it?");
}

const struct module *module_from_answer(const char *answer, struct error *error)
{
	char name[64], columns[3], rows[3];
	int end = 0;

	/* "16x2", "16 x 2" with any sign between, or 1602 as it is printed on the boards. */
	if (consists_of(answer, DIGITS) && strlen(answer) == 4)
		sscanf(answer, "%2s%2s%n", columns, rows, &end);
	else
		sscanf(answer, "%2[0-9]%*[^0-9]%2[0-9]%n", columns, rows, &end);
	if (!end || answer[end])
		return module_find(answer, error);
	snprintf(name, sizeof name, "hd44780-%sx%s", columns, rows);
	return module_find(name, error);
}

struct size_answer {
	struct setup *setup;
	const struct module *module; /* NULL for "none" */
};

static bool take_size(const char *answer, void *arg, struct error *error)
{
	struct size_answer *size = arg;
	struct setup *setup = size->setup;

	size->module = NULL;
	if (is_no(answer) || strcasecmp(answer, "none") == 0)
		return true;
	if (!strpbrk(answer, DIGITS) || (consists_of(answer, DIGITS) && strlen(answer) != 4))
		return fail(error, ERR_VALUE,
			    "Type the columns and the rows, as in 20x4, or none.");
	if (!(size->module = module_from_answer(answer, error)))
		return false;
	setup_set_module(setup, size->module->name);
	return draft_make(&setup->draft, &setup->file, &setup->display, error);
}

#define FIRST_LINE "XXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXX"
#define SECOND_LINE "ABCDEFGHIJKLMNOPQRST"

/* `size->module` comes in as the size that the ruler gave. */
static bool take_last_letter(const char *answer, void *arg, struct error *error)
{
	struct size_answer *size = arg;
	int letter = toupper((unsigned char)*answer);
	bool split = letter != *FIRST_LINE;
	char name[32];

	snprintf(name, sizeof name, "hd44780-%dx1-%s",
		 split ? 2 * (letter - *SECOND_LINE + 1) : size->module->columns,
		 split ? "split" : "linear");
	const struct module *module = strlen(answer) == 1 ? module_find(name, error) : NULL;

	if (!module)
		return fail(error, ERR_VALUE, "Type one letter: X, or one from D to T.");
	setup_set_module(size->setup, module->name);
	return true;
}

/*
 * A single row is wired either as one line of the controller, or as two half lines. The ruler
 * miscounts a split row that is not 16 wide, so the length of its right half is taken instead.
 */
static void ask_split(struct setup *setup, const struct module *module)
{
	setup_set_module(setup, WHOLE_MEMORY);
	set_rows(setup, FIRST_LINE, SECOND_LINE);
	show(setup);
	say("The row should now be full of X's, or have X's and then the start of the alphabet.");
	ask("What is its last letter?", take_last_letter, &(struct size_answer){ setup, module });
}

/*
 * Shows a ruler on the first line. The second line continues it from column 9, which is what the
 * right half of a split 16x1 shows.
 */
static const struct module *ask_size(struct setup *setup, const char *driven_as, const char *advice)
{
	struct size_answer size = { setup, NULL };

	setup_set_module(setup, driven_as);
	set_rows(setup, "...4...8..12..16..20..24..28..32..36..40",
		 "..12..16................................");
	show(setup);
	say("%s\nThe size is the last number in the top row, an x, and the number of rows, as in "
	    "16x2 or 20x4. (For an OLED, type a name such as ws0010-16x2.) If you can read "
	    "nothing, type none.",
	    advice);
	ask("What size is it?", take_size, &size);
	return size.module;
}

bool pattern_ask_size(struct setup *setup)
{
	const struct module *module = ask_size(
		setup, WHOLE_MEMORY,
		"The top row should now show dots and numbers, starting like this:\n"
		"    ...4...8..12..16\n"
		"Any other rows have dots too; their numbers do not matter.\n" CONTRAST_ADVICE
		"\n");

	if (module && module->controller->family == FAMILY_HD44780 && module->rows == 1 &&
	    module->columns % 2 == 0)
		ask_split(setup, module);
	return module;
}

bool pattern_ask_single_line(struct setup *setup)
{
	const struct module *module =
		ask_size(setup, "hd44780-40x1-linear",
			 "Now only the top row is in use, which makes it darker, and which some "
			 "displays with one row need. Try the contrast knob again.\n");
	char name[32];
	struct error error;

	if (module && module->controller->family == FAMILY_HD44780 && module->rows == 1) {
		snprintf(name, sizeof name, "hd44780-%dx1-linear", module->columns);
		setup_set_module(setup, (module_find(name, &error) ?: module)->name);
	}
	return module;
}

void pattern_ask_light(struct setup *setup)
{
	const struct bus_settings *bus = &setup_settings(setup)->bus;
	bool active_low = bus->backlight.line.text[0] || bus->led[0]
				  ? bus->backlight.active_low
				  : bus->pins.backlight_active_low;

	if (!bus_has_backlight(bus))
		return;
	pattern_set_greeting(setup);
	show(setup);
	say("The light behind the display should now be on. (For an OLED, which has none, type "
	    "y.)");
	if (ask_yes_no("Is it on?"))
		return;
	copy_string(setup->display.active_low, sizeof setup->display.active_low,
		    active_low ? "false" : "true");
	show(setup);
	say("Then this board switches it the other way, and it should be on now. If it is not, "
	    "look for a missing jumper marked LED.\n");
}

/* The HD44780 is made with one ROM or the other. Code 0x7e is an arrow in A00, and ~ in A02. */
void pattern_ask_rom(struct setup *setup)
{
	static const char *const sights[] = { "An arrow", "A wavy line, like ~", "Something else" };
	static const char *const roms[LENGTH(sights)] = { "a00", "a02", "a00" };
	struct display *display = &setup->display;

	if (setup_settings(setup)->module->controller->family != FAMILY_HD44780)
		return;
	copy_string(display->rom, sizeof display->rom, roms[0]);
	set_rows(setup, "Sign: →", "");
	show(setup);
	size_t sight = ask_choice("Displays differ in their built-in symbols. What follows "
				  "\"Sign:\" in the top row?",
				  sights, LENGTH(sights));

	copy_string(display->rom, sizeof display->rom, roms[sight]);
	if (sight == LENGTH(sights) - 1)
		say("Then it has a set that paneld does not know. Plain letters and digits will be "
		    "right, but some symbols and accents will not.\n");
}

bool pattern_confirm(struct setup *setup)
{
	static const char *const words[MAX_ROWS] = { "Hello!", "row 2", "row 3", "row 4" };
	const struct module *module = setup_settings(setup)->module;
	char rule[MAX_COLUMNS + 1] = "";

	memset(rule, '-', (size_t)module->columns);
	say("The display should now look like this, with < and > at its very edges:\n    +%s+",
	    rule);
	for (int row = 0; row < module->rows; row++) {
		int inside = module->columns - 2, left = (inside - (int)strlen(words[row])) / 2;

		snprintf(setup->trial.rows[row], sizeof setup->trial.rows[row], "<%*s%-*s>", left,
			 "", inside - left, words[row]);
		say("    |%s|", setup->trial.rows[row]);
	}
	say("    +%s+\nIf it does, the settings will be saved in %s.", rule, setup->file.path);
	show(setup);
	return ask_yes_no("Does it look like that?");
}
