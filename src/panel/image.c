#include "panel/image.h"

#include <stdlib.h>
#include <string.h>

#include "text/fallback.h"
#include "text/shape.h"

/* Bit 4 is an icon's segment, and bits 3 to 0 are the battery's bars. */
enum { SEGMENT = 0x10, BLINK_SEGMENT = 0x40, BLINK_ALL = 0x80 };

/* One character of the frame that the ROM cannot draw. */
struct need {
	uint32_t ch;
	const struct glyph *glyph;
	/* Its claim to a slot. */
	enum loss loss;
	int steps, cells;
	bool loaded;
	/* What it gets: a ROM code, or else one of the granted bitmaps. */
	uint32_t shown_as;
	int code, grant;
};

struct composer {
	enum rom rom;
	const struct slot_state *cgram;
	struct need needs[MAX_ROWS * MAX_COLUMNS];
	bitmap granted[SLOTS];
	int need_count, grant_count;
};

static const struct glyph *find_glyph(const struct frame *frame, uint32_t ch)
{
	for (size_t i = 0; i < frame->glyph_count; i++)
		if (frame->glyphs[i].ch == ch)
			return &frame->glyphs[i];
	return NULL;
}

static int loaded_slot(const struct slot_state *cgram, bitmap dots)
{
	for (int slot = 0; slot < SLOTS; slot++)
		if (cgram->loaded >> slot & 1 && cgram->dots[slot] == dots)
			return slot;
	return -1;
}

static struct need *find_need(struct composer *composer, uint32_t ch)
{
	for (int i = 0; i < composer->need_count; i++)
		if (composer->needs[i].ch == ch)
			return &composer->needs[i];
	return NULL;
}

/* Its claim is the most that it would lose on the way down to the ROM. */
static struct need *add_need(struct composer *composer, uint32_t ch, const struct glyph *glyph)
{
	struct need *need = &composer->needs[composer->need_count++];
	bitmap dots = glyph ? glyph->dots : 0;
	bool drawn = glyph;

	*need = (struct need){ .ch = ch,
			       .glyph = glyph,
			       .loss = glyph ? LOSS_MEANING : LOSS_STYLE };
	while (!glyph && rom_code(composer->rom, ch) < 0) {
		struct fallback next = fallback_for(composer->rom, ch);

		drawn = drawn || font_bitmap(ch, &dots);
		if (drawn) {
			need->loss = MAX(need->loss, next.loss);
			need->steps++;
		}
		ch = next.ch;
	}
	need->loaded = drawn && loaded_slot(composer->cgram, dots) >= 0;
	return need;
}

/*
 * Fewer steps go first because others fall back on those: the half bar before the quarters.
 * Loaded ones go before new ones, so that a crowded frame does not flicker between two choices.
 */
static int by_claim(const void *left, const void *right)
{
	const struct need *a = left, *b = right;

	if (a->loss != b->loss)
		return (int)b->loss - (int)a->loss;
	if (a->steps != b->steps)
		return a->steps - b->steps;
	if (a->loaded != b->loaded)
		return b->loaded - a->loaded;
	if (a->cells != b->cells)
		return b->cells - a->cells;
	return a->ch < b->ch ? -1 : 1;
}

static bool grant(struct composer *composer, struct need *need, bitmap dots)
{
	int index = 0;

	while (index < composer->grant_count && composer->granted[index] != dots)
		index++;
	if (index == SLOTS)
		return false;
	composer->granted[index] = dots;
	composer->grant_count = MAX(composer->grant_count, index + 1);
	need->grant = index;
	need->code = -1;
	return true;
}

static void serve(struct composer *composer, struct need *need)
{
	bitmap dots;

	need->shown_as = need->ch;
	if (need->glyph && grant(composer, need, need->glyph->dots))
		return;
	while ((need->code = rom_code(composer->rom, need->shown_as)) < 0) {
		if (font_bitmap(need->shown_as, &dots) && grant(composer, need, dots))
			return;
		need->shown_as = fallback_for(composer->rom, need->shown_as).ch;
	}
}

/*
 * A slot on the glass is the last resort, since its cells must be written first. An empty one is
 * the first: what the others hold may be wanted again.
 */
static int cost_of_loading(const struct slot_state *cgram, int slot, bitmap dots)
{
	int cost = cgram->shown >> slot & 1 ? 100 : 0;

	if (cgram->loaded >> slot & 1)
		for (int row = 0; row < CELL_HEIGHT; row++)
			cost += bitmap_row(dots ^ cgram->dots[slot], row) != 0;
	return cost;
}

static int cheapest_slot(const struct slot_state *cgram, unsigned taken, bitmap dots)
{
	int best = -1;

	for (int slot = 0; slot < SLOTS; slot++)
		if (!(taken >> slot & 1) &&
		    (best < 0 ||
		     cost_of_loading(cgram, slot, dots) < cost_of_loading(cgram, best, dots)))
			best = slot;
	return MAX(best, 0);
}

static void place_grants(const struct composer *composer, struct image *image, int slot_of[SLOTS])
{
	for (int i = 0; i < composer->grant_count; i++)
		if ((slot_of[i] = loaded_slot(composer->cgram, composer->granted[i])) >= 0)
			image->slots_used |= 1u << slot_of[i];
	for (int i = 0; i < composer->grant_count; i++) {
		if (slot_of[i] < 0)
			slot_of[i] = cheapest_slot(composer->cgram, image->slots_used,
						   composer->granted[i]);
		image->slots_used |= 1u << slot_of[i];
		image->slots[slot_of[i]] = composer->granted[i];
	}
}

static void compose_cells(struct composer *composer, struct image *image, const struct frame *frame)
{
	int slot_of[SLOTS] = { 0 }, cells = image->rows * image->columns;

	for (int i = 0; i < cells; i++) {
		int row = i / image->columns, column = i % image->columns;
		uint32_t ch = frame->cells[row][column];
		const struct glyph *glyph = find_glyph(frame, ch);
		int code = glyph ? -1 : rom_code(composer->rom, ch);

		image->codes[row][column] = (uint8_t)MAX(code, 0);
		image->characters[row][column] = shape_character(ch);
		if (code < 0) {
			struct need *need = find_need(composer, ch);

			(need ? need : add_need(composer, ch, glyph))->cells++;
		}
	}
	qsort(composer->needs, (size_t)composer->need_count, sizeof(struct need), by_claim);
	for (int i = 0; i < composer->need_count; i++)
		serve(composer, &composer->needs[i]);
	place_grants(composer, image, slot_of);
	for (int i = 0; i < cells; i++) {
		int row = i / image->columns, column = i % image->columns;
		const struct need *need = find_need(composer, frame->cells[row][column]);

		if (need) {
			image->codes[row][column] =
				(uint8_t)(need->code >= 0 ? need->code : slot_of[need->grant]);
			image->characters[row][column] = shape_character(need->shown_as);
		}
	}
}

/* Content can outlive a change of module, so it may ask for what this one lacks. */
static void fit_controls(struct controls *controls, const struct panel_settings *settings)
{
	unsigned features = module_features(settings->module);

	if (!(features & FEATURE_ICONS))
		memset(controls->icons, 0, sizeof controls->icons);
	if (!(features & FEATURE_INVERT))
		controls->invert = false;
	if (!(features & FEATURE_TALL))
		controls->tall = TALL_OFF;
	if (!(features & FEATURE_SLEEP) && controls->power == POWER_SLEEP)
		controls->power = POWER_OFF;
	if (!(features & FEATURE_CONTRAST) || controls->contrast < 0)
		controls->contrast = settings->contrast;
	if (controls->cursor.row >= settings->module->rows ||
	    controls->cursor.column >= settings->module->columns)
		controls->cursor = (struct cursor){ CURSOR_OFF, 0, 0 };
}

void image_compose(struct image *image, const struct frame *frame,
		   const struct panel_settings *settings, const struct slot_state *cgram)
{
	struct composer composer;

	composer.rom = settings->module->controller->roms[settings->rom].rom;
	composer.cgram = cgram;
	composer.need_count = composer.grant_count = 0;
	memset(image, 0, sizeof *image);
	image->rows = settings->module->rows;
	image->columns = settings->module->columns;
	image->controls = frame->controls;
	image->backlight = frame->backlight;
	image->backlight_blinks = frame->backlight_blinks;
	fit_controls(&image->controls, settings);
	compose_cells(&composer, image, frame);
}

uint8_t image_icon_byte(const struct controls *controls, int icon)
{
	int bars = icon == ICON_BATTERY ? 0xf0 >> controls->battery & 0x0f : 0;

	if (controls->icons[icon] == ICON_OFF)
		return 0;
	if (controls->icons[icon] == ICON_ON)
		return (uint8_t)(SEGMENT | bars);
	return (uint8_t)(SEGMENT | bars | (bars ? BLINK_ALL : BLINK_SEGMENT));
}

static void read_icon(struct controls *controls, int icon, uint8_t byte)
{
	controls->icons[icon] = !(byte & SEGMENT)                    ? ICON_OFF
				: byte & (BLINK_ALL | BLINK_SEGMENT) ? ICON_BLINK
								     : ICON_ON;
	if (icon == ICON_BATTERY)
		controls->battery = __builtin_popcount(byte & 0x0f);
}

void image_read_model(struct image *image, const struct model *model, const struct module *module,
		      enum rom rom)
{
	for (int row = 0; row < image->rows; row++) {
		for (int column = 0; column < image->columns; column++) {
			uint8_t code = model->ddram[model_address_at(
				model, module->row_address[row], column)];

			/* A code stands for several characters, so keep the one that was meant. */
			if (code != image->codes[row][column])
				image->characters[row][column] =
					MAX(shape_character(rom_character(rom, code)), ' ');
			image->codes[row][column] = code;
		}
	}
	for (int icon = 0; icon < ICONS && module->features & FEATURE_ICONS; icon++)
		read_icon(&image->controls, icon, model->segram[icon]);
	image->controls.invert = model->reversed;
	if (!model_is_lit(model) && image->controls.power == POWER_ON)
		image->controls.power = POWER_OFF;
}
