/* What each instruction of each family does to a controller. */
#include "bus/model.h"

#include <string.h>

#define BIT(byte, n) (((byte) >> (n)) & 1)

/* In the SSD1803A and the US2066, RE, IS and most extended instructions are encoded alike. */
static bool is_solomon(const struct model *model)
{
	return model->family == FAMILY_SSD1803A || model->family == FAMILY_US2066;
}

static bool has_banks(enum family family)
{
	return family != FAMILY_HD44780 && family != FAMILY_WS0010;
}

void model_init(struct model *model, enum family family)
{
	*model = (struct model){
		.family = family,
		.two_lines = has_banks(family),
		.four_lines = family == FAMILY_SSD1803A,
		.shifting_rows = family == FAMILY_SSD1803A ? 0x0f : 0,
		.scrolling_rows = family == FAMILY_SSD1803A ? 0x0f : 0,
		.counts_up = true,
		.contrast = 32,
	};
	memset(model->ddram, ' ', sizeof model->ddram);
	for (size_t i = 0; i < sizeof model->cgram; i++)
		model->cgram[i] = hash_bytes(&i, sizeof i) >> 8 & 0x1f;
	memcpy(model->segram, model->cgram, sizeof model->segram);
}

/* DDRAM is made of equal lines that start at multiples of `pitch`. */
struct ring {
	int pitch, length;
};

static struct ring ring_of(const struct model *model)
{
	if (model->four_lines)
		return (struct ring){ 0x20, 20 };
	return model->two_lines ? (struct ring){ 0x40, 40 } : (struct ring){ 0x80, 80 };
}

static void move_address(struct model *model, bool up)
{
	struct ring ring = ring_of(model);
	int address = model->address + (up ? 1 : -1);

	if (model->ram == MODEL_DDRAM && (address & (ring.pitch - 1)) >= ring.length)
		address += (ring.pitch - ring.length) * (up ? 1 : -1);
	model->address = address & (model->ram == MODEL_DDRAM   ? 0x7f
				    : model->ram == MODEL_CGRAM ? 0x3f
								: 0x0f);
}

static void rotate(struct model *model, bool leftwards)
{
	int length = ring_of(model).length;
	unsigned rows = model->shifts_by_row ? model->shifting_rows : 0;

	if (!has_banks(model->family))
		rows = 1;
	for (int row = 0; row < 4; row++)
		if (BIT(rows, row))
			model->rotation[row] =
				(model->rotation[row] + (leftwards ? 1 : length - 1)) % length;
}

static void select_ram(struct model *model, enum model_ram ram, int address)
{
	model->ram = ram;
	model->address = address;
}

static void return_home(struct model *model)
{
	select_ram(model, MODEL_DDRAM, 0);
	memset(model->rotation, 0, sizeof model->rotation);
}

/* The byte's own RE bit decides what the two bits beside it mean. */
static void function_set(struct model *model, uint8_t byte)
{
	model->two_lines = BIT(byte, 3);
	if (model->family == FAMILY_KS) {
		model->re = BIT(byte, 2);
		*(model->re ? &model->ram_blinks : &model->shifts_by_row) = BIT(byte, 1);
		*(model->re ? &model->low_power : &model->reversed) = BIT(byte, 0);
	} else if (is_solomon(model)) {
		model->re = BIT(byte, 1);
		*(model->re ? &model->ram_blinks : &model->double_height) = BIT(byte, 2);
		*(model->re ? &model->reversed : &model->is) = BIT(byte, 0);
	} else if (model->family == FAMILY_WS0010) {
		model->rom = byte & 3;
	}
}

/* Instructions are told apart by their highest set bit. */
static void base_instruction(struct model *model, int top_bit, uint8_t byte)
{
	switch (top_bit) {
	case 7:
		select_ram(model, MODEL_DDRAM, byte & 0x7f);
		break;
	case 6:
		select_ram(model, MODEL_CGRAM, byte & 0x3f);
		break;
	case 4:
		if (model->family == FAMILY_WS0010 && (byte & 3) == 3) {
			model->graphics = BIT(byte, 3);
			model->booster = BIT(byte, 2);
		} else if (BIT(byte, 3)) {
			rotate(model, !BIT(byte, 2));
		} else {
			move_address(model, BIT(byte, 2));
		}
		break;
	case 3:
		model->display = BIT(byte, 2);
		model->cursor = BIT(byte, 1);
		model->cursor_blinks = BIT(byte, 0);
		break;
	case 2:
		model->counts_up = BIT(byte, 1);
		model->shifts_on_write = BIT(byte, 0);
		break;
	default:
		return_home(model);
	}
}

static void extended_instruction(struct model *model, int top_bit, uint8_t byte)
{
	switch (top_bit) {
	case 7:
		model->dot_scroll = byte & 0x3f;
		break;
	case 6:
		if (model->family == FAMILY_KS)
			select_ram(model, MODEL_SEGRAM, byte & 0x0f);
		else if (byte == 0x72)
			model->ram = MODEL_ROM_CHOICE;
		else if (byte == (model->family == FAMILY_US2066 ? 0x71 : 0x76))
			model->ram = MODEL_OTHER_PARAMETER;
		else
			model->sd = model->family == FAMILY_US2066 && byte == 0x79;
		break;
	case 4:
		if (is_solomon(model) && !model->is)
			model->shifts_by_row = BIT(byte, 0);
		else if (model->shifts_by_row)
			model->shifting_rows = byte & 0x0f;
		else
			model->scrolling_rows = byte & 0x0f;
		break;
	case 3:
		model->wide_font = BIT(byte, 2);
		model->cursor_inverts = BIT(byte, 1);
		model->four_lines = BIT(byte, 0);
		break;
	case 2:
		model->scan = byte & 3;
		break;
	default:
		model->powered_down = BIT(byte, 0) && model->family != FAMILY_US2066;
	}
}

/* The SSD1803A's power and contrast, with IS set. Bias and oscillator are not modelled. */
static void special_instruction(struct model *model, uint8_t byte)
{
	switch (byte & 0xf0) {
	case 0x40:
		select_ram(model, MODEL_SEGRAM, byte & 0x0f);
		break;
	case 0x50:
		model->booster = BIT(byte, 2);
		model->contrast = (byte & 3) << 4 | (model->contrast & 0x0f);
		break;
	case 0x60:
		model->follower = BIT(byte, 3);
		break;
	case 0x70:
		model->contrast = (model->contrast & 0x30) | (byte & 0x0f);
		break;
	}
}

/* The US2066 with SD set. A parameter is sent as an instruction; only the contrast is modelled. */
static void oled_instruction(struct model *model, uint8_t byte)
{
	static const uint8_t with_parameter[] = { 0x23, 0x81, 0xd5, 0xd9, 0xda, 0xdb, 0xdc };
	uint8_t awaiting = model->awaiting;

	model->awaiting = 0;
	if (awaiting == 0x81)
		model->contrast = byte >> 2;
	else if (!awaiting && byte == 0x78)
		model->sd = false;
	else if (!awaiting && memchr(with_parameter, byte, sizeof with_parameter))
		model->awaiting = byte;
}

void model_instruction(struct model *model, uint8_t byte)
{
	if (model->sd) {
		oled_instruction(model, byte);
		return;
	}
	if (!byte)
		return;
	int top_bit = 31 - __builtin_clz(byte);

	if (top_bit == 0) {
		memset(model->ddram, ' ', sizeof model->ddram);
		model->counts_up = true;
		return_home(model);
	} else if (top_bit == 5) {
		function_set(model, byte);
	} else if (model->re) {
		extended_instruction(model, top_bit, byte);
	} else if (model->is && model->family == FAMILY_SSD1803A &&
		   (top_bit == 4 || top_bit == 6)) {
		special_instruction(model, byte);
	} else {
		base_instruction(model, top_bit, byte);
	}
}

/* Returns the byte under the address counter, and moves the counter on. */
static uint8_t *next_byte(struct model *model)
{
	uint8_t *byte = model->ram == MODEL_CGRAM    ? &model->cgram[model->address]
			: model->ram == MODEL_SEGRAM ? &model->segram[model->address]
						     : &model->ddram[model->address];

	move_address(model, model->counts_up);
	return byte;
}

void model_write(struct model *model, uint8_t byte)
{
	struct ring ring = ring_of(model);

	if (model->ram == MODEL_ROM_CHOICE)
		model->rom = byte >> 2 & 3;
	if (model->ram == MODEL_ROM_CHOICE || model->ram == MODEL_OTHER_PARAMETER) {
		model->ram = MODEL_DDRAM;
		return;
	}
	if (model->ram == MODEL_DDRAM && model->address % ring.pitch >= ring.length)
		model->misuses++;
	*next_byte(model) = byte;
	if (model->ram == MODEL_DDRAM && model->shifts_on_write)
		rotate(model, model->counts_up);
}

uint8_t model_read(struct model *model)
{
	return *next_byte(model);
}

bool model_is_lit(const struct model *model, int lines)
{
	bool has_lines = model->two_lines == (lines > 1) && model->four_lines == (lines == 4);
	bool is_upright =
		/* Upright when seen from the bottom or from the top. */
		BIT(model->scan, 0) != BIT(model->scan, 1);

	if (!model->display || model->powered_down || model->low_power || model->wide_font)
		return false;
	switch (model->family) {
	case FAMILY_KS:
		return model->four_lines && !BIT(model->scan, 0);
	case FAMILY_SSD1803A:
		return has_lines && is_upright && model->booster && model->follower;
	case FAMILY_US2066:
		return has_lines && is_upright;
	case FAMILY_WS0010:
		return has_lines && model->booster && !model->graphics && !model->rom;
	default:
		return has_lines;
	}
}

int model_dot_scroll(const struct model *model, int row)
{
	return !model->shifts_by_row && BIT(model->scrolling_rows, row) ? model->dot_scroll : 0;
}

int model_address_at(const struct model *model, int address)
{
	struct ring ring = ring_of(model);
	int line = address / ring.pitch;
	int rotation = model->rotation[has_banks(model->family) ? line : 0];

	return line * ring.pitch + (address % ring.pitch + rotation) % ring.length;
}
