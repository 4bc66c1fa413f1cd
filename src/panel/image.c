#include "panel/image.h"

#include <string.h>

#include "text/shape.h"

/* Bit 4 is an icon's segment, and bits 3 to 0 are the battery's bars. */
enum { SEGMENT = 0x10, BLINK_SEGMENT = 0x40, BLINK_ALL = 0x80 };

static const struct glyph *find_glyph(const struct frame *frame, uint32_t ch)
{
	for (size_t i = 0; i < frame->glyph_count; i++)
		if (frame->glyphs[i].ch == ch)
			return &frame->glyphs[i];
	return NULL;
}

/* Its index, or `count`. */
static int find_request(const struct slot_request *requests, int count, uint32_t ch)
{
	int index = 0;

	while (index < count && requests[index].ch != ch)
		index++;
	return index;
}

static void compose_cells(struct image *image, const struct frame *frame, enum rom rom,
			  const struct slot_state *cgram)
{
	struct slot_request requests[MAX_CELLS];
	int count = 0;

	for (int row = 0; row < image->rows; row++) {
		for (int column = 0; column < image->columns; column++) {
			uint32_t ch = frame->cells[row][column];
			const struct glyph *glyph = find_glyph(frame, ch);
			int code = glyph ? -1 : rom_code(rom, ch);

			if (code >= 0) {
				image->codes[row][column] = (uint8_t)code;
				image->characters[row][column] = rom_reading(rom, ch);
				continue;
			}
			int index = find_request(requests, count, ch);

			if (index == count)
				requests[count++] =
					(struct slot_request){ .ch = ch, .glyph = glyph };
			requests[index].cells++;
		}
	}
	image->slots_used = slots_allocate(requests, count, rom, cgram, image->slots);
	for (int row = 0; row < image->rows && count; row++) {
		for (int column = 0; column < image->columns; column++) {
			int index = find_request(requests, count, frame->cells[row][column]);

			if (index < count) {
				image->codes[row][column] = requests[index].code;
				image->characters[row][column] =
					shape_character(requests[index].shown_as);
			}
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
	memset(image, 0, sizeof *image);
	image->rows = settings->module->rows;
	image->columns = settings->module->columns;
	image->controls = frame->controls;
	image->backlight = frame->backlight;
	image->backlight_blinks = frame->backlight_blinks;
	fit_controls(&image->controls, settings);
	compose_cells(image, frame, panel_settings_rom(settings), cgram);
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
				model, module_address(module, row, column))];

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
	if (!model_is_lit(model, module->lines) && image->controls.power == POWER_ON)
		image->controls.power = POWER_OFF;
}
