/* Start-up and repair: synchronises each family of controller with the daemon, from any state. */
#include "panel/planner.h"

enum { COUNT_UP = 0x06, DISPLAY_OFF = 0x08 };

/* The longest reset pulse that other drivers use. */
#define RESET_PULSE (10 * MILLISECOND)

static int stretch(const struct planner *planner, int nominal_ns)
{
	return plan_stretch(planner->target->settings, nominal_ns);
}

/* The controller may take one strobe as a whole instruction. The HD44780 needs 100 us for that. */
static void strobe(struct planner *planner, int byte)
{
	step(planner, OP_STROBE, byte,
	     stretch(planner, MAX(planner->controller->instruction_ns, (int)(100 * MICROSECOND))));
}

/*
 * Three Function Set instructions put any controller into 8-bit mode. If it had received half a
 * byte, the first one completes that byte, perhaps as Return Home; so the datasheets wait 4.1 ms
 * there.
 */
static void force_eight_bits(struct planner *planner, int function, bool cold)
{
	step(planner, OP_STROBE, function,
	     MAX(stretch(planner, planner->controller->home_ns), cold ? 4100 * MICROSECOND : 0));
	strobe(planner, function);
	strobe(planner, function);
}

/*
 * Synchronises a 4-bit bus without a visible change. The datasheets' nibbles 3, 3, 3, 2 would blank
 * or invert a healthy display for some milliseconds, because the unconnected lines D0 to D3 become
 * mode bits.
 *
 * This sends X, 3, X, 2 instead, where X is the first half of a Set Address instruction. A
 * controller that is synchronised just sees two addresses. One that is half a byte off sees 3X,
 * which selects 8 bits; and one in 8-bit mode ends on the 2, which selects 4 bits. X is chosen to
 * be a defined instruction with RE set too.
 */
static void regain_phase_quietly(struct planner *planner)
{
	enum family family = planner->controller->family;
	int address = family == FAMILY_HD44780 || family == FAMILY_KS ? 0x40 : 0x80;

	strobe(planner, address);
	strobe(planner, 0x30);
	strobe(planner, address);
	strobe(planner, 0x20);
}

static void synchronise(struct planner *planner, bool cold)
{
	if (planner->target->width == 8) {
		force_eight_bits(planner, function_set(planner, BANK_BASE), cold);
	} else if (planner->target->width == 4 && cold) {
		force_eight_bits(planner, 0x30, cold);
		strobe(planner, 0x20);
	} else if (planner->target->width == 4) {
		regain_phase_quietly(planner);
	} else {
		/*
		 * The DOGM204 has no chip select, so an unfinished transfer can swallow the next
		 * one.
		 */
		step(planner, OP_STROBE, function_set(planner, BANK_BASE),
		     stretch(planner, planner->controller->data_ns));
	}
}

/*
 * The WS0010 is synchronised by five zero nibbles, which must be followed by Function Set. It
 * allows Function Set only while the display is off, so the periodic repair leaves both out.
 */
static void synchronise_ws0010(struct planner *planner, bool cold)
{
	int width = planner->target->width;

	if (!cold) {
		planner->shadow.registers[REG_BASE_FUNCTION] = function_set(planner, BANK_BASE);
		return;
	}
	strobe(planner, DISPLAY_OFF);
	if (width == 4)
		strobe(planner, DISPLAY_OFF << 4);
	for (int i = 0; i < 5 && width; i++)
		strobe(planner, 0x00);
	strobe(planner, width == 4 ? 0x20 : function_set(planner, BANK_BASE));
}

/*
 * Only the instruction 0x78 leaves the US2066's third bank. It is sent twice, since the first may
 * be taken as a parameter.
 */
static void synchronise_us2066(struct planner *planner, bool cold)
{
	synchronise(planner, cold);
	step_instruction(planner, 0x78);
	step_instruction(planner, 0x78);
}

static const struct start_up {
	nanos power_up; /* the HD44780 needs 40 ms, and the WS0010 500 */
	void (*synchronise)(struct planner *planner, bool cold);
} start_ups[FAMILIES] = {
	[FAMILY_HD44780] = { 50 * MILLISECOND, synchronise },
	[FAMILY_KS] = { 50 * MILLISECOND, synchronise },
	[FAMILY_SSD1803A] = { 50 * MILLISECOND, synchronise },
	[FAMILY_WS0010] = { 500 * MILLISECOND, synchronise_ws0010 },
	[FAMILY_US2066] = { 50 * MILLISECOND, synchronise_us2066 },
};

/*
 * One stray instruction can slow a controller down: the font width bit (FW) by 6/5, and the
 * SSD1803A's oscillator setting by another 9/7. At the usual pace it would then miss the steps that
 * correct those settings.
 */
static void allow_for_slow_modes(struct plan *plan)
{
	for (struct op *op = plan->ops; op < plan->ops + plan->count; op++)
		if (op->kind != OP_RESET && op->kind != OP_PAUSE)
			op->busy_ns *= 2;
}

void resync_controller(struct planner *planner)
{
	const struct start_up *start_up = &start_ups[planner->controller->family];
	bool cold = planner->shadow.sync == SYNC_NONE;
	bool dark = cold && planner->controller->starts_dark;

	if (cold && planner->target->settings->bus.reset.line.text[0]) {
		step(planner, OP_RESET, true, RESET_PULSE);
		step(planner, OP_RESET, false, 0);
	}
	if (cold)
		step(planner, OP_PAUSE, 0, start_up->power_up);
	start_up->synchronise(planner, cold);
	if (dark)
		step_register(planner, REG_DISPLAY, BANK_BASE, DISPLAY_OFF);
	step_register(planner, REG_ENTRY, BANK_BASE, COUNT_UP);
	modes_update(planner);
	allow_for_slow_modes(planner->plan);
	if (dark)
		step_home(planner, true);
	step_home(planner, false);
}
