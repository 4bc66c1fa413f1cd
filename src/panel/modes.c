/* The mode registers: which each family has, in which bank, and what they should be. */
#include "panel/planner.h"

enum { SHIFT_LEFT = 0x18, SHIFT_RIGHT = 0x1c, MOVING_ROWS = 0x10, DOT_SCROLL = 0x80 };

static bool is_cold(const struct planner *planner)
{
	return planner->shadow.sync == SYNC_NONE;
}

/* A register that is named by an instruction, and takes its value as data. */
static void set_parameter(struct planner *planner, enum mode_register which, int byte, int value)
{
	if (step_register(planner, which, BANK_EXTENDED, value << 8 | byte))
		step_parameter(planner, value);
}

/* Also sends the modes that Function Set carries while RE is clear, if they have changed. */
static void select_extended_bank(struct planner *planner)
{
	if (planner->shadow.registers[REG_BASE_FUNCTION] != function_set(planner, BANK_BASE))
		step_bank(planner, BANK_BASE);
	step_bank(planner, BANK_EXTENDED);
}

/*
 * One instruction picks either the rows that shift by cells or those that scroll by dots. The DH
 * bit says which.
 */
static void set_moving_rows(struct planner *planner, unsigned rows)
{
	int byte = MOVING_ROWS | (int)rows;

	step_register(planner, REG_MOVING_ROWS, BANK_EXTENDED_SPECIAL,
		      planner->image->controls.scroll.rows ? byte | SCROLLS_BY_DOTS : byte);
}

static void update_moving_rows(struct planner *planner)
{
	unsigned rows = planner->image->controls.scroll.rows;
	int sent = planner->shadow.registers[REG_MOVING_ROWS];

	/* Its DH bit is set while RE is clear. */
	if (rows && planner->controller->family == FAMILY_KS)
		select_extended_bank(planner);
	if (rows || sent < 0 || sent & SCROLLS_BY_DOTS)
		set_moving_rows(planner, rows);
}

/* The extended form of function set, and the register for lines, font width and the cursor. */
static void update_extended_function(struct planner *planner)
{
	bool inverts = planner->image->controls.cursor.style == CURSOR_INVERT;

	if (planner->shadow.registers[REG_EXTENDED_FUNCTION] !=
	    function_set(planner, BANK_EXTENDED))
		step_bank(planner, BANK_EXTENDED);
	if (planner->controller->features & FEATURE_SLEEP)
		step_register(planner, REG_POWER, BANK_EXTENDED,
			      0x02 | (planner->image->controls.power == POWER_SLEEP));
	step_register(planner, REG_LINES, BANK_EXTENDED,
		      0x08 | inverts << 1 | (planner->module->lines == 4));
	if (planner->controller->features & FEATURE_DOT_SCROLL)
		step_register(planner, REG_DOT_SCROLL, BANK_EXTENDED,
			      DOT_SCROLL | planner->image->controls.scroll.dots);
}

static void update_ks(struct planner *planner)
{
	update_extended_function(planner);
	step_register(planner, REG_SCAN, BANK_EXTENDED, 0x06); /* not mirrored */
	update_moving_rows(planner);
}

/* Returns whether it had to be sent. */
static bool set_view(struct planner *planner)
{
	return step_register(planner, REG_SCAN, BANK_EXTENDED,
			     planner->target->settings->top_view ? 0x05 : 0x06);
}

static void set_height(struct planner *planner, int low_bits)
{
	static const int layouts[] = { [TALL_OFF] = 3,
				       [TALL_TOP] = 3,
				       [TALL_MIDDLE] = 1,
				       [TALL_BOTTOM] = 0,
				       [TALL_BOTH] = 2 };

	step_register(planner, REG_HEIGHT, BANK_EXTENDED,
		      0x10 | layouts[planner->image->controls.tall] << 2 | low_bits);
}

/* C is 08; the 0C in EA's datasheet is a misprint. */
static void set_rom(struct planner *planner)
{
	set_parameter(planner, REG_ROM, 0x72, planner->image->controls.rom << 2);
}

/* Values are those of EA's start-up sequence; the pauses are those that mbed's TextLCD needed. */
static void update_ssd1803a(struct planner *planner)
{
	int contrast = planner->image->controls.contrast;

	update_extended_function(planner);
	if (set_view(planner))
		step(planner, OP_PAUSE, 0, 5 * MILLISECOND);
	set_height(planner, 0x02 /* BS1 */ | shifts_by_cells(planner));
	set_rom(planner);
	set_parameter(planner, REG_TEMPERATURE, 0x76, 0x02);
	/* 540 kHz; with BS1, a bias of 1/6. */
	step_register(planner, REG_OSCILLATOR, BANK_SPECIAL, 0x1b);
	if (step_register(planner, REG_FOLLOWER, BANK_SPECIAL, 0x6e) && is_cold(planner))
		step(planner, OP_PAUSE, 0, 10 * MILLISECOND);
	if (step_register(planner, REG_CONTRAST_HIGH, BANK_SPECIAL, 0x54 | contrast >> 4) &&
	    is_cold(planner))
		step(planner, OP_PAUSE, 0, 10 * MILLISECOND); /* that also starts the booster */
	step_register(planner, REG_CONTRAST_LOW, BANK_SPECIAL, 0x70 | (contrast & 0x0f));
	update_moving_rows(planner);
}

static void update_ws0010(struct planner *planner)
{
	/* Text and not graphics, with the converter on. mbed's TextLCD waits this long for it. */
	if (step_register(planner, REG_POWER, BANK_BASE, 0x17) && is_cold(planner))
		step(planner, OP_PAUSE, 0, 10 * MILLISECOND);
}

/* The US2066's third bank, where parameters are sent as instructions. Values are Newhaven's. */
static void update_oled_bank(struct planner *planner)
{
	enum { ENTER = 0x79, LEAVE = 0x78, CONTRAST = 0x81 };
	const uint8_t fixed[] = {
		0xd5, 0x70, /* the oscillator */
		0xda, planner->target->settings->sequential_segments ? 0x00 : 0x10,
		0xdc, 0x00, /* internal VSL */
		0xd9, 0xf1, /* phase lengths */
		0xdb, 0x40, /* VCOMH */
		0x23, 0x00, /* no fading */
	};
	int contrast = planner->image->controls.contrast << 2 | 3;
	int *sent = &planner->shadow.registers[REG_CONTRAST_LOW];

	if (*sent == contrast)
		return;
	step_bank(planner, BANK_EXTENDED);
	step_instruction(planner, ENTER);
	for (size_t i = 0; *sent < 0 && i < sizeof fixed; i++)
		step_instruction(planner, fixed[i]);
	step_instruction(planner, CONTRAST);
	step_instruction(planner, contrast);
	step_instruction(planner, LEAVE);
	*sent = contrast;
}

static void update_us2066(struct planner *planner)
{
	update_extended_function(planner);
	/*
	 * The core's regulator stays on, because 5 V logic needs it. At 3.3 V a pin turns it off.
	 */
	set_parameter(planner, REG_REGULATOR, 0x71, 0x5c);
	update_oled_bank(planner);
	set_view(planner);
	set_height(planner, 0x01); /* rows move by cells, so that no stray dot scroll shows */
	/*
	 * Selecting a ROM may disturb a lit display. A repair does it only for ROM B or C, since a
	 * reset would have brought back ROM A.
	 */
	if (is_cold(planner) || planner->image->controls.rom)
		set_rom(planner);
}

void modes_update(struct planner *planner)
{
	static void (*const updates[FAMILIES])(struct planner *) = {
		[FAMILY_KS] = update_ks,
		[FAMILY_SSD1803A] = update_ssd1803a,
		[FAMILY_WS0010] = update_ws0010,
		[FAMILY_US2066] = update_us2066,
	};

	if (updates[planner->controller->family])
		updates[planner->controller->family](planner);
}

void modes_finish(struct planner *planner)
{
	static const int cursors[] = { [CURSOR_OFF] = 0,
				       [CURSOR_LINE] = 2,
				       [CURSOR_BLOCK] = 1,
				       [CURSOR_BOTH] = 3,
				       [CURSOR_INVERT] = 2 };
	const struct controls *controls = &planner->image->controls;

	step_register(planner, REG_DISPLAY, BANK_BASE,
		      0x08 | (controls->power == POWER_ON) << 2 | cursors[controls->cursor.style]);
	if (controls->scroll.rows)
		select_extended_bank(planner);
	else
		step_bank(planner, BANK_BASE);
}

void modes_shift(struct planner *planner, unsigned rows, bool leftwards)
{
	int length = module_line_length(planner->module);

	if (!rows)
		return;
	set_moving_rows(planner, rows);
	step_bank(planner, BANK_BASE);
	step_instruction(planner, leftwards ? SHIFT_LEFT : SHIFT_RIGHT);
	for (int row = 0; row < MAX_ROWS; row++) {
		int *rotation = &planner->shadow.rotation[row];

		if (rows >> row & 1)
			*rotation = (*rotation + (leftwards ? 1 : length - 1)) % length;
	}
}
