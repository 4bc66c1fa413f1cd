/* Single steps, with their cost and their effect on the shadow. */
#include <assert.h>
#include <string.h>

#include "panel/planner.h"

enum { NOMINAL_KHZ = 270, WHOLE_BYTE = 0xff /* the mask for reads of DDRAM */ };
enum { CLEAR_DISPLAY = 0x01, RETURN_HOME = 0x02 };
enum { FUNCTION_SET = 0x20, SEVERAL_LINES = 0x08, EIGHT_BITS = 0x10 };
enum { SET_DDRAM_ADDRESS = 0x80, SET_CGRAM_ADDRESS = 0x40, SET_SEGRAM_ADDRESS = 0x40 };

/* Function Set has one form for each value of RE. The families order its low bits differently. */
static const struct function_bits {
	uint8_t extended;                          /* RE */
	uint8_t special, tall, shift, base_invert; /* with RE clear: IS, DH, DH and REV */
	uint8_t blink, extended_invert;            /* with RE set: BE and REV */
} function_bits[FAMILIES] = {
	[FAMILY_KS] = { .extended = 4, .shift = 2, .base_invert = 1, .blink = 2 },
	[FAMILY_SSD1803A] = { .extended = 2,
			      .special = 1,
			      .tall = 4,
			      .blink = 4,
			      .extended_invert = 1 },
	[FAMILY_US2066] = { .extended = 2, .special = 1, .tall = 4, .extended_invert = 1 },
};

int plan_stretch(const struct panel_settings *settings, int nominal_ns)
{
	return (int)(((int64_t)nominal_ns * NOMINAL_KHZ - 1) / settings->oscillator_khz + 1);
}

void step(struct planner *planner, enum op_kind kind, int byte, nanos busy)
{
	struct plan *plan = planner->plan;
	const struct op_costs *costs = &planner->target->costs;
	bool data = kind == OP_DATA || kind == OP_READ;

	assert(plan->count < MAX_PLAN);
	plan->ops[plan->count++] = (struct op){ kind, (uint8_t)byte, .busy_ns = (int32_t)busy };
	if (kind == OP_RESET || kind == OP_PAUSE)
		return;
	plan->instructions += !data;
	plan->cost += data ? costs->data : costs->instruction;
	plan->cost += data != planner->shadow.after_data ? costs->turn : 0;
	planner->shadow.after_data = data;
}

void step_instruction(struct planner *planner, int byte)
{
	step(planner, OP_INSTRUCTION, byte,
	     plan_stretch(planner->target->settings, planner->controller->instruction_ns));
}

static void step_data(struct planner *planner, enum op_kind kind, int byte)
{
	step(planner, kind, byte,
	     plan_stretch(planner->target->settings, planner->controller->data_ns));
}

void step_parameter(struct planner *planner, int byte)
{
	step_data(planner, OP_DATA, byte);
	planner->shadow.counter = NOWHERE;
}

void step_home(struct planner *planner, bool clear)
{
	step_bank(planner, BANK_BASE);
	step(planner, OP_INSTRUCTION, clear ? CLEAR_DISPLAY : RETURN_HOME,
	     plan_stretch(planner->target->settings, planner->controller->home_ns));
	memset(planner->shadow.rotation, 0, sizeof planner->shadow.rotation);
	planner->shadow.counter = NOWHERE;
	if (planner->image->controls.scroll.dots) /* the dot scroll may have been reset too */
		planner->shadow.registers[REG_DOT_SCROLL] = -1;
}

bool shifts_by_cells(const struct planner *planner)
{
	return planner->target->settings->hardware_scroll && !planner->image->controls.scroll.rows;
}

int function_set(const struct planner *planner, enum bank bank)
{
	const struct function_bits *bits = &function_bits[planner->controller->family];
	const struct controls *controls = &planner->image->controls;
	int byte = FUNCTION_SET | (planner->module->lines > 1 ? SEVERAL_LINES : 0) |
		   (planner->target->width == 4 ? 0 : EIGHT_BITS);

	if (bank & BANK_EXTENDED)
		return byte | bits->extended | bits->blink |
		       (controls->invert ? bits->extended_invert : 0);
	return byte | (bank & BANK_SPECIAL ? bits->special : 0) |
	       (controls->tall != TALL_OFF ? bits->tall : 0) |
	       (shifts_by_cells(planner) ? bits->shift : 0) |
	       (controls->invert ? bits->base_invert : 0);
}

static void send_function_set(struct planner *planner, enum bank bank)
{
	struct shadow *shadow = &planner->shadow;
	bool extended = bank & BANK_EXTENDED;
	int *sent = &shadow->registers[extended ? REG_EXTENDED_FUNCTION : REG_BASE_FUNCTION];
	int byte = function_set(planner, bank);

	if (*sent == byte && shadow->extended == extended)
		return;
	step_instruction(planner, byte);
	*sent = byte;
	shadow->extended = extended;
	if (shadow->counter >= SEGRAM)
		shadow->counter = NOWHERE;
}

void step_bank(struct planner *planner, enum bank bank)
{
	int is = function_bits[planner->controller->family].special;
	bool was_special = planner->shadow.registers[REG_BASE_FUNCTION] & is;

	/* Only the base form carries IS. */
	if (!(bank & BANK_EXTENDED) || (is && was_special != !!(bank & BANK_SPECIAL)))
		send_function_set(planner, bank & BANK_SPECIAL);
	if (bank & BANK_EXTENDED)
		send_function_set(planner, bank);
}

bool step_register(struct planner *planner, enum mode_register which, enum bank bank, int byte)
{
	if (planner->shadow.registers[which] == byte)
		return false;
	step_bank(planner, bank);
	step_instruction(planner, byte);
	planner->shadow.registers[which] = byte;
	return true;
}

int place_of(const struct module *module, int address)
{
	int pitch = module_line_pitch(module);

	return address / pitch * module_line_length(module) + address % pitch;
}

static int address_of(const struct module *module, int place)
{
	int length = module_line_length(module);

	return place / length * module_line_pitch(module) + place % length;
}

/* Only for the HD44780 is it certain that the counter runs on into the next line. */
int place_after(const struct module *module, int place)
{
	int next = place + 1;

	if (next == CGRAM || next == SEGRAM || next == PLACES)
		return NOWHERE;
	if (next < CGRAM && module->controller->family != FAMILY_HD44780 &&
	    next % module_line_length(module) == 0)
		return NOWHERE;
	return next;
}

void step_address(struct planner *planner, int place)
{
	step_bank(planner, place >= SEGRAM ? BANK_EXTENDED : BANK_BASE);
	if (planner->shadow.counter == place)
		return;
	if (place >= SEGRAM)
		step_instruction(planner, SET_SEGRAM_ADDRESS | (place - SEGRAM));
	else if (place >= CGRAM)
		step_instruction(planner, SET_CGRAM_ADDRESS | (place - CGRAM));
	else
		step_instruction(planner, SET_DDRAM_ADDRESS | address_of(planner->module, place));
	planner->shadow.counter = place;
}

void step_write(struct planner *planner, int place, int byte)
{
	struct plan *plan = planner->plan;

	step_address(planner, place);
	step_data(planner, OP_DATA, byte);
	++*(place >= SEGRAM  ? &plan->segram_writes
	    : place >= CGRAM ? &plan->cgram_writes
			     : &plan->ddram_writes);
	planner->shadow.ram[place] = (uint8_t)byte;
	planner->shadow.belief[place] = KNOWN;
	planner->shadow.counter = place_after(planner->module, place);
}

void step_read(struct planner *planner, int place)
{
	bool pair = reads_in_pairs(planner->controller->family);

	step_address(planner, place);
	for (int i = 0; i < 1 + pair; i++) {
		step_data(planner, OP_READ, 0);
		struct op *op = &planner->plan->ops[planner->plan->count - 1];

		op->expected = planner->shadow.ram[place];
		op->checked = place >= SEGRAM ? 0xdf : place >= CGRAM ? 0x1f : WHOLE_BYTE;
	}
	/* No datasheet says whether reading a dummy byte advances the address counter. */
	planner->shadow.counter = pair ? NOWHERE : place_after(planner->module, place);
}

/* Looks at every `stride`th read, from number `first` on. */
static struct findings judge_reads(const struct plan *plan, int first, int stride)
{
	int number = 0, reads = 0, corrupt = 0, text = 0, erased = 0;

	for (const struct op *op = plan->ops; op < plan->ops + plan->count; op++) {
		if (op->kind != OP_READ || number++ % stride != first)
			continue;
		bool is_text = op->checked == WHOLE_BYTE && op->expected != ' ';

		reads++;
		corrupt += ((op->byte ^ op->expected) & op->checked) != 0;
		text += is_text;
		erased += is_text && op->byte == ' ';
	}
	return (struct findings){ corrupt, 2 * erased > text || 2 * corrupt > reads };
}

/*
 * If the controller sends a dummy byte, the second of each pair of reads is the one asked for. If
 * not, it is the first. The datasheets leave that open, so the reading with fewer errors is used.
 */
struct findings plan_findings(const struct plan *plan, enum family family)
{
	if (!reads_in_pairs(family))
		return judge_reads(plan, 0, 1);
	struct findings first = judge_reads(plan, 0, 2), second = judge_reads(plan, 1, 2);

	return first.corrupt < second.corrupt ? first : second;
}
