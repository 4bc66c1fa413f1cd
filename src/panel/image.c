/* Turns a frame into an image, and reads one back out of the model. */
#include "panel/image.h"

#include <string.h>

#include "text/shape.h"
#include "text/text.h"

/* Bit 4 is an icon's segment, and bits 3 to 0 are the battery's bars. */
enum { SEGMENT = 0x10, BLINK_SEGMENT = 0x40, BLINK_ALL = 0x80 };

static const struct glyph *find_glyph(const struct frame *frame, uint32_t ch)
{
	for (size_t i = 0; i < frame->glyph_count; i++)
		if (frame->glyphs[i].ch == ch)
			return &frame->glyphs[i];
	return NULL;
}

/* A glyph for a voiced kana takes the first of its two cells, and the second is blank. */
static uint32_t character_at(const struct frame *frame, int row, int column)
{
	const uint32_t *cell = &frame->cells[row][column];
	uint32_t begun = column + 1 < frame->columns ? text_join_kana(cell[0], cell[1]) : 0;
	uint32_t ended = column ? text_join_kana(cell[-1], cell[0]) : 0;

	if (begun && find_glyph(frame, begun))
		return begun;
	return ended && find_glyph(frame, ended) ? ' ' : *cell;
}

/* Its index, or `count`. */
static int find_request(const struct slot_request *requests, int count, uint32_t ch)
{
	int index = 0;

	while (index < count && requests[index].ch != ch)
		index++;
	return index;
}

static struct slot_request request_for(uint32_t ch, const struct glyph *glyph, bitmap blink_bits)
{
	if (!glyph)
		return (struct slot_request){ .ch = ch };
	return (struct slot_request){ .ch = ch,
				      .is_glyph = true,
				      .blinks = glyph->blinks,
				      .dots = glyph->dots | (glyph->blinks ? blink_bits : 0) };
}

static void take_answer(struct image *image, int row, int column,
			const struct slot_request *request)
{
	image->codes[row][column] = request->code;
	image->characters[row][column] = shape_character(request->shown_as);
	/* A glyph that got no slot is shown by a fallback, which is steady. */
	image->blinks[row][column] = request->blinks && request->code < SLOTS &&
				     image->slots[request->code] == request->dots;
}

/* `blink_bits` are added to the dots of a glyph that blinks. */
static void compose_cells(struct image *image, const struct frame *frame, bitmap blink_bits,
			  const struct slot_state *cgram)
{
	enum rom rom = image->rom;
	struct slot_request requests[MAX_CELLS];
	int count = 0;

	for (int row = 0; row < image->rows; row++) {
		for (int column = 0; column < image->columns; column++) {
			uint32_t ch = character_at(frame, row, column);
			const struct glyph *glyph = find_glyph(frame, ch);
			int code = glyph ? -1 : rom_code(rom, ch);

			if (code >= 0) {
				image->codes[row][column] = (uint8_t)code;
				image->characters[row][column] = rom_reading(rom, ch);
				continue;
			}
			int index = find_request(requests, count, ch);

			if (index == count)
				requests[count++] = request_for(ch, glyph, blink_bits);
			requests[index].cells++;
		}
	}
	image->slots_used = slots_allocate(requests, count, rom, cgram, image->slots);
	for (int row = 0; row < image->rows && count; row++) {
		for (int column = 0; column < image->columns; column++) {
			int index = find_request(requests, count, character_at(frame, row, column));

			if (index < count)
				take_answer(image, row, column, &requests[index]);
		}
	}
}

/* Content survives a reload to another module, so it may ask for features that this one lacks. */
static void fit_controls(struct controls *controls, const struct panel_settings *settings)
{
	unsigned features = module_features(settings->module);

	if (!(features & FEATURE_ICONS))
		memset(controls->icons, 0, sizeof controls->icons);
	if (!(features & FEATURE_INVERT))
		controls->invert = false;
	if (!(features & FEATURE_INVERT) && controls->cursor.style == CURSOR_INVERT)
		controls->cursor.style = CURSOR_BLOCK;
	if (!(features & FEATURE_DOT_SCROLL) || controls->tall != TALL_OFF)
		controls->scroll = (struct dot_scroll){ 0, 0 };
	if (!(features & FEATURE_ROM_SWITCH) || controls->rom < 0)
		controls->rom = settings->rom;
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
	memset(image, 0, sizeof *image);
	image->rows = settings->module->rows;
	image->columns = settings->module->columns;
	image->controls = frame->controls;
	image->backlight = frame->backlight;
	image->backlight_blinks = frame->backlight_blinks;
	fit_controls(&image->controls, settings);
	image->rom = settings->module->controller->roms[image->controls.rom].rom;
	compose_cells(image, frame,
		      module_features(settings->module) & FEATURE_BLINK ? BLINKING_DOTS : 0, cgram);
}

bool image_blank_blinking(struct image *image)
{
	bool any = false;

	for (int row = 0; row < image->rows; row++) {
		for (int column = 0; column < image->columns; column++) {
			if (image->blinks[row][column])
				image->codes[row][column] = ' ';
			any |= image->blinks[row][column];
		}
	}
	return any;
}

static bitmap cell_dots(const struct image *image, int row, int column)
{
	uint8_t code = image->codes[row][column];
	bitmap dots = 0;

	if (code < SLOTS)
		return image->slots[code] & ~BLINKING_DOTS;
	font_bitmap(rom_character(image->rom, code), &dots);
	return dots;
}

/* A row that is scrolled by dots has a blank first cell, which is assumed to enter at the right. */
bitmap image_dots(const struct image *image, int row, int column)
{
	const struct dot_scroll *scroll = &image->controls.scroll;
	bitmap here = cell_dots(image, row, column), dots = 0;

	if (!(scroll->rows >> row & 1))
		return here;
	bitmap next = cell_dots(image, row, (column + 1) % image->columns);

	for (int y = 0; y < CELL_HEIGHT; y++) {
		unsigned both = (unsigned)bitmap_row(here, y) << CELL_WIDTH | bitmap_row(next, y);

		dots |= (bitmap)(both >> (CELL_WIDTH - scroll->dots) & 0x1f) << 8 * y;
	}
	return dots;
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

void image_read_model(struct image *image, const struct model *model, const struct module *module)
{
	for (int row = 0; row < image->rows; row++) {
		for (int column = 0; column < image->columns; column++) {
			uint8_t code = model->ddram[model_address_at(
				model, module_address(module, row, column))];

			/*
			 * One code can stand for several characters, so keep the intended one if
			 * the code is as planned.
			 */
			if (code != image->codes[row][column])
				image->characters[row][column] =
					MAX(shape_character(rom_character(image->rom, code)), ' ');
			image->codes[row][column] = code;
		}
	}
	for (int icon = 0; icon < ICONS && module->features & FEATURE_ICONS; icon++)
		read_icon(&image->controls, icon, model->segram[icon]);
	image->controls.invert = model->reversed;
	if (!model_is_lit(model, module->lines) && image->controls.power == POWER_ON)
		image->controls.power = POWER_OFF;
}
