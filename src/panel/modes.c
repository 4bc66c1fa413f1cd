/* The controllers' mode registers: which each family has, in which bank, and what they should be.
 */
#include <string.h>

#include "panel/planner.h"

enum { RETURN_HOME = 0x02, COUNT_UP = 0x06, SHIFT_LEFT = 0x18, SHIFT_RIGHT = 0x1c };
enum { FUNCTION_SET = 0x20, SEVERAL_LINES = 0x08, EIGHT_BITS = 0x10 };

/* The HD44780 needs 40 ms after power-up. The reset times are the longest that any driver uses. */
#define POWER_UP (50 * MILLISECOND)
#define RESET_PULSE (10 * MILLISECOND)

/* Function set has one form for each value of RE, and the families order its low bits differently.
 */
static int function_set(const struct planner *planner, bool extended, bool special)
{
	const struct controls *controls = &planner->image->controls;
	int byte = FUNCTION_SET | (planner->module->lines > 1 ? SEVERAL_LINES : 0) |
		   (planner->target->width == 4 ? 0 : EIGHT_BITS);

	switch (planner->controller->family) {
	case FAMILY_KS: /* RE, then BE and LP, or DH and REV */
		if (extended)
			return byte | 0x04 | 0x02;
		return byte | planner->target->settings->hardware_scroll << 1 | controls->invert;
	case FAMILY_SSD1803A: /* BE, RE and REV, or DH, RE and IS */
		if (extended)
			return byte | 0x02 | controls->invert;
		return byte | (controls->tall != TALL_OFF) << 2 | special;
	default:
		return byte;
	}
}

static void send_function_set(struct planner *planner, bool extended, bool special)
{
	struct shadow *shadow = &planner->shadow;
	int *sent = &shadow->registers[extended ? REG_EXTENDED_FUNCTION : REG_BASE_FUNCTION];
	int byte = function_set(planner, extended, special);

	if (*sent == byte && shadow->extended == extended)
		return;
	step_instruction(planner, byte);
	*sent = byte;
	shadow->extended = extended;
	if (shadow->counter >= SEGRAM)
		shadow->counter = NOWHERE;
}

void modes_select_bank(struct planner *planner, enum bank bank)
{
	bool extended = bank & BANK_EXTENDED, special = bank & BANK_SPECIAL;
	bool is_special = planner->controller->family == FAMILY_SSD1803A &&
			  planner->shadow.registers[REG_BASE_FUNCTION] & 1;

	if (!extended || special != is_special) /* only the base form carries IS */
		send_function_set(planner, false, special);
	if (extended)
		send_function_set(planner, true, special);
}

/* Returns whether it had to be sent. */
static bool set(struct planner *planner, enum mode_register which, enum bank bank, int byte)
{
	if (planner->shadow.registers[which] == byte)
		return false;
	modes_select_bank(planner, bank);
	step_instruction(planner, byte);
	planner->shadow.registers[which] = byte;
	return true;
}

static void set_parameter(struct planner *planner, enum mode_register which, int byte, int value)
{
	if (set(planner, which, BANK_EXTENDED, byte))
		step_parameter(planner, value);
}

static void set_shifting_rows(struct planner *planner, unsigned rows)
{
	bool special = planner->controller->family == FAMILY_SSD1803A;

	set(planner, REG_SHIFTING_ROWS, special ? BANK_EXTENDED_SPECIAL : BANK_EXTENDED,
	    0x10 | (int)rows);
}

static int home_time(const struct planner *planner)
{
	return plan_stretch(planner->target->settings, planner->controller->home_ns);
}

/* Each may be taken as a whole instruction. 100 us is the datasheets' wait for that. */
static void strobe(struct planner *planner, int byte)
{
	step(planner, OP_STROBE, byte, plan_stretch(planner->target->settings, 100 * MICROSECOND));
}

/*
 * Three function sets put any controller into 8-bit mode. If it had half a byte, the first
 * completes that, perhaps as Return Home; the datasheets wait 4.1 ms there.
 */
static void force_eight_bits(struct planner *planner, int function)
{
	bool cold = planner->shadow.contact == CONTACT_NONE;

	step(planner, OP_STROBE, function, MAX(home_time(planner), cold ? 4100 * MICROSECOND : 0));
	strobe(planner, function);
	strobe(planner, function);
}

/*
 * The datasheets' 3, 3, 3, 2 would blank or invert a healthy display for some milliseconds, as
 * the open lines D0 to D3 become mode bits. With A, 3, A, 2, where A begins an address, a
 * controller that is in step just sees two addresses. One that is half a byte off sees 3A, which
 * selects 8 bits; and one in 8-bit mode ends on the 2, which selects 4. A is chosen to be a
 * defined instruction with RE set too.
 */
static void regain_phase_quietly(struct planner *planner)
{
	int address = planner->controller->family == FAMILY_SSD1803A ? 0x80 : 0x40;

	strobe(planner, address);
	strobe(planner, 0x30);
	strobe(planner, address);
	strobe(planner, 0x20);
}

/*
 * One stray instruction can slow a controller down: FW by 6/5, and the SSD1803A's oscillator
 * setting by 9/7 more. At the usual pace it would then miss the very steps that put that right.
 */
static void allow_for_slow_modes(struct plan *plan)
{
	for (struct op *op = plan->ops; op < plan->ops + plan->count; op++)
		if (op->kind != OP_RESET && op->kind != OP_PAUSE)
			op->busy_ns *= 2;
}

void modes_make_contact(struct planner *planner)
{
	struct shadow *shadow = &planner->shadow;
	bool cold = shadow->contact == CONTACT_NONE;

	if (cold && planner->target->settings->bus.reset.line.text[0]) {
		step(planner, OP_RESET, true, RESET_PULSE);
		step(planner, OP_RESET, false, 0);
	}
	if (cold)
		step(planner, OP_PAUSE, 0, POWER_UP);
	if (planner->target->width == 8) {
		force_eight_bits(planner, function_set(planner, false, false));
	} else if (planner->target->width == 4 && cold) {
		force_eight_bits(planner, 0x30);
		strobe(planner, 0x20);
	} else if (planner->target->width == 4) {
		regain_phase_quietly(planner);
	} else {
		/* The DOGM204 has no chip select, so a broken frame can swallow the next one. */
		step(planner, OP_STROBE, function_set(planner, false, false),
		     plan_stretch(planner->target->settings, planner->controller->data_ns));
	}
	set(planner, REG_ENTRY, BANK_BASE, COUNT_UP);
	modes_update(planner);
	allow_for_slow_modes(planner->plan);
	modes_select_bank(planner, BANK_BASE);
	step(planner, OP_INSTRUCTION, RETURN_HOME, home_time(planner));
	memset(shadow->rotation, 0, sizeof shadow->rotation);
}

/* Values are those of EA's start-up sequence; the pauses are those that mbed's TextLCD needed. */
static void update_ssd1803a(struct planner *planner)
{
	static const int height_layouts[] = { [TALL_OFF] = 3,
					      [TALL_TOP] = 3,
					      [TALL_MIDDLE] = 1,
					      [TALL_BOTTOM] = 0,
					      [TALL_BOTH] = 2 };
	const struct panel_settings *settings = planner->target->settings;
	const struct controls *controls = &planner->image->controls;
	bool cold = planner->shadow.contact == CONTACT_NONE;

	if (set(planner, REG_SCAN, BANK_EXTENDED, settings->top_view ? 0x05 : 0x06))
		step(planner, OP_PAUSE, 0, 5 * MILLISECOND);
	set(planner, REG_HEIGHT, BANK_EXTENDED,
	    0x12 /* with BS1 */ | height_layouts[controls->tall] << 2 | settings->hardware_scroll);
	set_parameter(planner, REG_ROM, 0x72,
		      settings->rom << 2); /* C is 08; EA's 0C is a misprint */
	set_parameter(planner, REG_TEMPERATURE, 0x76, 0x02);
	set(planner, REG_OSCILLATOR, BANK_SPECIAL, 0x1b); /* 540 kHz; with BS1, a bias of 1/6 */
	if (set(planner, REG_FOLLOWER, BANK_SPECIAL, 0x6e) && cold)
		step(planner, OP_PAUSE, 0, 10 * MILLISECOND);
	if (set(planner, REG_CONTRAST_HIGH, BANK_SPECIAL, 0x54 | controls->contrast >> 4) && cold)
		step(planner, OP_PAUSE, 0, 10 * MILLISECOND); /* that also starts the booster */
	set(planner, REG_CONTRAST_LOW, BANK_SPECIAL, 0x70 | (controls->contrast & 0x0f));
}

void modes_update(struct planner *planner)
{
	const struct controller *controller = planner->controller;
	const int *sent = planner->shadow.registers;

	if (controller->family == FAMILY_HD44780)
		return;
	if (sent[REG_EXTENDED_FUNCTION] != function_set(planner, true, false))
		modes_select_bank(planner, BANK_EXTENDED);
	set(planner, REG_POWER, BANK_EXTENDED,
	    0x02 | (planner->image->controls.power == POWER_SLEEP));
	set(planner, REG_LINES, BANK_EXTENDED, 0x09); /* four lines, five dots wide */
	if (controller->features & FEATURE_DOT_SCROLL)
		set(planner, REG_DOT_SCROLL, BANK_EXTENDED, 0x80);
	if (controller->family == FAMILY_KS)
		set(planner, REG_SCAN, BANK_EXTENDED, 0x06); /* not mirrored */
	else
		update_ssd1803a(planner);
	if (sent[REG_SHIFTING_ROWS] < 0)
		set_shifting_rows(planner, 0);
}

void modes_finish(struct planner *planner)
{
	static const int cursors[] = { [CURSOR_OFF] = 0, [CURSOR_LINE] = 2, [CURSOR_BLOCK] = 1 };
	const struct controls *controls = &planner->image->controls;

	modes_select_bank(planner, BANK_BASE);
	set(planner, REG_DISPLAY, BANK_BASE,
	    0x08 | (controls->power == POWER_ON) << 2 | cursors[controls->cursor.style]);
}

void modes_shift(struct planner *planner, unsigned rows, bool leftwards)
{
	int length = module_line_length(planner->module);

	if (!rows)
		return;
	set_shifting_rows(planner, rows);
	modes_select_bank(planner, BANK_BASE);
	step_instruction(planner, leftwards ? SHIFT_LEFT : SHIFT_RIGHT);
	for (int row = 0; row < MAX_ROWS; row++) {
		int *rotation = &planner->shadow.rotation[row];

		if (rows >> row & 1)
			*rotation = (*rotation + (leftwards ? 1 : length - 1)) % length;
	}
}
