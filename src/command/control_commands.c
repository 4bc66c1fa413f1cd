/* The commands for the controller's own features. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "command/handlers.h"
#include "text/text.h"

static struct controls *controls_of(struct request *request)
{
	return &request->context.content->controls;
}

static bool changed(struct request *request)
{
	content_changed(request->context.content);
	return true;
}

static bool is_numeric(const char *word)
{
	return isdigit((unsigned char)*word) || *word == '-';
}

static bool parse_icon(const char *word, int *icon, struct error *error)
{
	if (is_numeric(word))
		return parse_int(word, "an icon's number", 0, ICONS - 1, icon, error);
	return parse_name(word, "icon", NAMES(icon_names), icon, error);
}

bool run_icon(struct request *request)
{
	struct controls *controls = controls_of(request);
	int icon, state = ICON_ON, level = controls->battery;

	if (!parse_icon(request->words[0], &icon, request->error))
		return false;
	bool has_level = icon == ICON_BATTERY && is_numeric(request->words[1]);
	const char *state_word = request->words[1 + has_level];

	if (request->count == 3 && !has_level)
		return fail(request->error, ERR_USAGE, "\"%.40s\" is a word too many",
			    request->words[2]);
	if (icon == ICON_BATTERY && controls->icons[icon] == ICON_OFF)
		level = BATTERY_FULL;
	if ((has_level && !parse_int(request->words[1], "the battery's level", 0, BATTERY_FULL,
				     &level, request->error)) ||
	    (*state_word &&
	     !parse_name(state_word, "state", NAMES(icon_state_names), &state, request->error)))
		return false;
	controls->icons[icon] = (enum icon_state)state;
	controls->battery = level;
	return changed(request);
}

static bool parse_hex(const char *word, unsigned long most, uint32_t *value)
{
	char *end;
	unsigned long number = strtoul(word, &end, 16);

	*value = (uint32_t)number;
	return isxdigit((unsigned char)*word) && !*end && number <= most;
}

/* The character must survive text_decode() unchanged, or no text could ever contain it. */
static bool parse_character(const char *word, uint32_t *ch, struct error *error)
{
	struct buf bytes = { 0 };
	struct text text = { 0 };
	uint32_t code = 0;
	bool coded = strncasecmp(word, "U+", 2) == 0 && parse_hex(word + 2, 0x10ffff, &code);

	if (coded)
		buf_add_utf8(&bytes, code);
	else
		buf_puts(&bytes, word);
	text_decode(&text, buf_string(&bytes), bytes.length);
	*ch = text_only_character(&text);
	text_free(&text);
	buf_free(&bytes);
	return *ch > ' ' ||
	       fail(error, ERR_VALUE,
		    "\"%.40s\" is not one visible character, or a code such as U+E000", word);
}

/* Hex, or binary after 0b or B. A binary row is too large to be mistaken for a hex one. */
static bool parse_dots(const char *word, uint32_t *dots, struct error *error)
{
	const char *b = word + (*word == '0');

	if (parse_hex(word, 0x1f, dots))
		return true;
	if (tolower((unsigned char)*b) == 'b' && b[1] && !b[1 + strspn(b + 1, "01")] &&
	    strtoul(b + 1, NULL, 2) <= 0x1f) {
		*dots = (uint32_t)strtoul(b + 1, NULL, 2);
		return true;
	}
	return fail(error, ERR_VALUE,
		    "a row has five dots, so it is hex from 00 to 1f, or binary such as 0b01010, "
		    "not \"%.40s\"",
		    word);
}

/* Glyph editors print an array in C or Python, so all but the list in brackets is passed over. */
static int split_glyph_rows(char *line, char *words[CELL_HEIGHT + 1])
{
	char *rest = line;
	int count = 0;

	for (char *bracket; (bracket = strpbrk(rest, "{[("));)
		rest = bracket + 1;
	for (char *word; (word = strsep(&rest, " \t,;}])"));)
		if (*word && count++ <= CELL_HEIGHT)
			words[count - 1] = word;
	return count;
}

bool run_glyph(struct request *request)
{
	char *words[CELL_HEIGHT + 1];
	int count = split_glyph_rows(request->rest, words);
	bitmap dots = 0;
	uint32_t ch, bits;

	if (!parse_character(request->words[0], &ch, request->error))
		return false;
	if (count == 1 && strcasecmp(words[0], "off") == 0) {
		content_remove_glyph(request->context.content, ch);
		return true;
	}
	bool blinks =
		count > 0 && count <= CELL_HEIGHT + 1 && strcasecmp(words[count - 1], "blink") == 0;

	if (count - blinks != CELL_HEIGHT)
		return fail(request->error, ERR_USAGE, "a glyph has %d rows, not %d", CELL_HEIGHT,
			    count - blinks);
	for (int row = 0; row < CELL_HEIGHT; row++) {
		if (!parse_dots(words[row], &bits, request->error))
			return false;
		dots |= (bitmap)bits << 8 * row;
	}
	return content_set_glyph(request->context.content, (struct glyph){ ch, blinks, dots },
				 request->error);
}

bool run_backlight(struct request *request)
{
	static const struct {
		const char *name;
		enum backlight_mode mode;
		int level;
	} modes[] = { { "on", BACKLIGHT_FIXED, 100 },
		      { "off", BACKLIGHT_FIXED, 0 },
		      { "blink", BACKLIGHT_BLINK, 0 },
		      { "auto", BACKLIGHT_AUTO, 0 } };
	struct backlight *light = &request->context.content->backlight;
	char *word = request->words[0], *percent = strchr(word, '%');
	int index = 0, level = -1;

	if (percent && !percent[1])
		*percent = '\0';
	if (is_numeric(word) ? !parse_int(word, "the brightness", 0, 100, &level, request->error)
			     : !parse_name(word, "mode", NAMES(modes), &index, request->error))
		return false;
	light->mode = modes[index].mode;
	light->level = level < 0 ? modes[index].level : level;
	return changed(request);
}

bool run_display(struct request *request)
{
	const struct module *module = request->context.display->module;
	int power;

	if (!parse_name(request->words[0], "state", NAMES(power_names), &power, request->error))
		return false;
	if (power == POWER_SLEEP && !(module_features(module) & FEATURE_SLEEP))
		return fail(request->error, ERR_UNSUPPORTED,
			    "the %s (%s) cannot sleep; use `display off`", module->title,
			    module->name);
	controls_of(request)->power = (enum power)power;
	return changed(request);
}

bool run_invert(struct request *request)
{
	bool on;

	if (!parse_switch(request->words[0], "invert", &on, request->error))
		return false;
	controls_of(request)->invert = on;
	return changed(request);
}

bool run_cursor(struct request *request)
{
	const struct content *content = request->context.content;
	const struct module *module = request->context.display->module;
	int row = 1, column = 1, style = CURSOR_LINE;

	if (request->count == 1 && strcasecmp(request->words[0], "off") == 0)
		style = CURSOR_OFF;
	else if (!parse_int(request->words[0], "the row", 1, content->rows, &row, request->error) ||
		 !parse_int(request->words[1], "the column", 1, content->columns, &column,
			    request->error) ||
		 (request->count == 3 &&
		  !parse_name(request->words[2], "style", NAMES(cursor_style_names), &style,
			      request->error)))
		return false;
	if (style == CURSOR_INVERT && !(module_features(module) & FEATURE_INVERT))
		return fail(request->error, ERR_UNSUPPORTED,
			    "the %s (%s) has no inverting cursor; use line, block or both",
			    module->title, module->name);
	controls_of(request)->cursor =
		(struct cursor){ (enum cursor_style)style, row - 1, column - 1 };
	return changed(request);
}

bool run_contrast(struct request *request)
{
	return parse_int(request->words[0], "the contrast", 0, 63, &controls_of(request)->contrast,
			 request->error) &&
	       changed(request);
}

bool run_tall(struct request *request)
{
	int tall;

	if (!parse_name(request->words[0], "place", NAMES(tall_names), &tall, request->error))
		return false;
	controls_of(request)->tall = (enum tall)tall;
	return changed(request);
}

bool run_rom(struct request *request)
{
	return parse_name(request->words[0], "ROM", NAMES(rom_names), &controls_of(request)->rom,
			  request->error) &&
	       changed(request);
}
