/* Single steps, with their cost and their effect on the shadow. */
#include <assert.h>

#include "panel/planner.h"

enum { NOMINAL_KHZ = 270, WHOLE_BYTE = 0xff /* is checked only in DDRAM */ };
enum { SET_DDRAM_ADDRESS = 0x80, SET_CGRAM_ADDRESS = 0x40, SET_SEGRAM_ADDRESS = 0x40 };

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

/* Only some of the EA controllers' datasheets say that the counter runs on into the next row. */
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
	modes_select_bank(planner, place >= SEGRAM ? BANK_EXTENDED : BANK_BASE);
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
	/* Nothing says whether a dummy byte moves the counter. */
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
 * With a dummy byte, the second of each pair is the one asked for. Without, it is the first, and
 * the second is its neighbour. Whichever fits better is taken to be the controller's way.
 */
struct findings plan_findings(const struct plan *plan, enum family family)
{
	if (!reads_in_pairs(family))
		return judge_reads(plan, 0, 1);
	struct findings first = judge_reads(plan, 0, 2), second = judge_reads(plan, 1, 2);

	return first.corrupt < second.corrupt ? first : second;
}
