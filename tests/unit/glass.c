#include "unit.h"

#include <stdio.h>

#include "glass.h"

#define FROM_ROM ((bitmap)1 << 63)

void glass_init(struct glass *glass, const char *module)
{
	struct error error;

	panel_settings_init(&glass->settings);
	glass->settings.module = module_find(module, &error);
	assert_non_null(glass->settings.module);
	glass->target = (struct target){ &glass->settings, 0, { 1, 1, 0 } };
	shadow_init(&glass->shadow);
	model_init(&glass->model, glass->settings.module->controller->family);
}

void glass_compose(struct glass *glass, const struct frame *frame, struct image *image)
{
	struct slot_state cgram;

	shadow_slots(&glass->shadow, &cgram);
	image_compose(image, frame, &glass->settings, &cgram);
}

static int address_at(const struct glass *glass, int row, int column)
{
	return model_address_at(&glass->model, module_address(glass->settings.module, row, column));
}

uint8_t glass_code(const struct glass *glass, int row, int column)
{
	return glass->model.ddram[address_at(glass, row, column)];
}

bitmap glass_slot(const struct glass *glass, int slot)
{
	bitmap dots = 0;

	for (int row = 0; row < CELL_HEIGHT; row++)
		dots |= (bitmap)glass->model.cgram[slot * CELL_HEIGHT + row] << 8 * row;
	return dots;
}

static bitmap look_of(const struct glass *glass, uint8_t code)
{
	return code < 2 * SLOTS ? glass_slot(glass, code % SLOTS) : FROM_ROM | code;
}

static void run_step(struct model *model, struct op *op)
{
	if (op->kind == OP_DATA) {
		model_write(model, op->byte);
	} else if (op->kind == OP_READ) {
		op->byte = model_read(model);
	} else if (op->kind == OP_INSTRUCTION || op->kind == OP_STROBE) {
		assert_false(op->byte == 0x01 && model->display && !model->sd); /* Clear Display */
		model_instruction(model, op->byte);
	}
}

static void check_modes(const struct glass *glass, const struct controls *controls)
{
	const struct model *model = &glass->model;
	const struct cursor *cursor = &controls->cursor;

	assert_int_equal(model->misuses, 0);
	assert_int_equal(model->re, controls->scroll.rows != 0);
	assert_false(model->is || model->sd || model->shifts_on_write || !model->counts_up);
	assert_int_equal(model_is_lit(model, glass->settings.module->lines),
			 controls->power == POWER_ON);
	assert_int_equal(model->powered_down, controls->power == POWER_SLEEP);
	assert_int_equal(model->reversed, controls->invert);
	assert_int_equal(model->double_height, controls->tall != TALL_OFF);
	assert_int_equal(model->cursor,
			 cursor->style != CURSOR_OFF && cursor->style != CURSOR_BLOCK);
	assert_int_equal(model->cursor_blinks,
			 cursor->style == CURSOR_BLOCK || cursor->style == CURSOR_BOTH);
	assert_int_equal(model->cursor_inverts, cursor->style == CURSOR_INVERT);
	for (int row = 0; row < MAX_ROWS; row++) {
		assert_int_equal(model_dot_scroll(model, row),
				 controls->scroll.rows >> row & 1 ? controls->scroll.dots : 0);
		assert_false(controls->scroll.rows && model->rotation[row]);
	}
	if (cursor->style != CURSOR_OFF) {
		assert_int_equal(model->ram, MODEL_DDRAM);
		assert_int_equal(model->address, address_at(glass, cursor->row, cursor->column));
	}
	if (model->family == FAMILY_SSD1803A || model->family == FAMILY_US2066) {
		assert_int_equal(model->contrast, controls->contrast);
		assert_int_equal(model->rom, controls->rom);
		assert_int_equal(model->scan, glass->settings.top_view ? 1 : 2);
	}
	for (int icon = 0; icon < ICONS && model->family == FAMILY_KS; icon++)
		assert_int_equal(model->segram[icon], image_icon_byte(controls, icon));
	assert_int_equal(model->ram_blinks,
			 !!(module_features(glass->settings.module) & FEATURE_BLINK));
}

void glass_draw(struct glass *glass, const struct image *image)
{
	static bitmap seen[MAX_PLAN + 1][128];
	bool was_in_order = glass->shadow.sync == SYNC_GOOD;
	struct plan *plan = &glass->plan;

	plan_make(plan, &glass->shadow, image, &glass->target);
	for (size_t i = 0; i <= plan->count; i++) {
		for (int address = 0; address < 128 && was_in_order; address++)
			seen[i][address] = look_of(glass, glass->model.ddram[address]);
		if (i < plan->count)
			run_step(&glass->model, &plan->ops[i]);
	}
	for (int cell = 0; cell < image->rows * image->columns; cell++) {
		int row = cell / image->columns, column = cell % image->columns;
		int address = address_at(glass, row, column), code = image->codes[row][column];
		bitmap wanted = code < SLOTS ? image->slots[code] : FROM_ROM | (bitmap)code;

		assert_int_equal(look_of(glass, glass_code(glass, row, column)), wanted);
		for (size_t i = 0; i <= plan->count && was_in_order; i++)
			if (seen[i][address] != seen[0][address] && seen[i][address] != wanted)
				assert_int_equal(seen[i][address], FROM_ROM | ' ');
	}
	check_modes(glass, &image->controls);
}

const char *glass_steps(const struct glass *glass)
{
	static char text[4 * MAX_PLAN + 2];
	char *end = text;

	text[1] = '\0';
	for (const struct op *op = glass->plan.ops; op < glass->plan.ops + glass->plan.count; op++)
		if (op->kind != OP_PAUSE && op->kind != OP_RESET)
			end += sprintf(end, op->kind == OP_DATA ? " =%02x" : " %02x", op->byte);
	return text + 1;
}
