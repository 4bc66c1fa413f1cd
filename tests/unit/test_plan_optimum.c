/*
 * The planner against brute force: a shortest path through every order of addresses, writes and
 * bank switches that keeps the planner's stated rules.
 */
#include "unit.h"

#include <limits.h>

#include "glass.h"

/* Bytes are named by RAM and address. After an address instruction the counter is ANYWHERE. */
enum { IN_CGRAM = 128, IN_SEGRAM = 192, BYTES = 208, LOST = BYTES, ANYWHERE, COUNTERS };
enum { MOST_CHANGES = 6, STATES = (1 << MOST_CHANGES) * COUNTERS * 4 };

struct state {
	int written, counter;
	bool extended, after_data;
};

static struct glass glass;
static int wanted[BYTES]; /* or -1 where nothing belongs */
static int change[BYTES]; /* the bit in `written`, or 0 if it is right already */
static int slot_changes[SLOTS], all_changes, cursor;
static int best[STATES], queue[STATES + 1], queue_start, queue_end;
static bool queued[STATES];

static int counter_after(int byte)
{
	if (byte + 1 == IN_SEGRAM || byte + 1 == BYTES)
		return LOST;
	if (byte >= IN_CGRAM)
		return byte + 1;
	if (glass.model.family == FAMILY_HD44780)
		return byte == 0x27 ? 0x40 : byte == 0x67 ? LOST : byte + 1;
	return byte % 0x20 == 19 ? LOST : byte + 1;
}

static void reach(struct state to, int cost)
{
	int index = ((to.written * COUNTERS + to.counter) * 2 + to.extended) * 2 + to.after_data;

	if (cost >= best[index])
		return;
	best[index] = cost;
	if (!queued[index]) {
		queued[index] = true;
		queue[queue_end] = index;
		queue_end = (queue_end + 1) % (STATES + 1);
	}
}

static void try_write(struct state from, int byte, int cost)
{
	const struct op_costs *costs = &glass.target.costs;

	if (wanted[byte] < 0 || (byte >= IN_SEGRAM) != from.extended)
		return;
	if (byte < IN_CGRAM && wanted[byte] < SLOTS && slot_changes[wanted[byte]] & ~from.written)
		return; /* the slot is not ready to be seen */
	reach((struct state){ from.written | change[byte], counter_after(byte), from.extended,
			      true },
	      cost + costs->data + (from.after_data ? 0 : costs->turn));
}

static int cheapest(struct state start)
{
	const struct op_costs *costs = &glass.target.costs;
	int least = INT_MAX;

	for (int i = 0; i < STATES; i++)
		best[i] = INT_MAX;
	for (reach(start, 0); queue_start != queue_end;
	     queue_start = (queue_start + 1) % (STATES + 1)) {
		int index = queue[queue_start], cost = best[index];
		struct state at = { index / 4 / COUNTERS, index / 4 % COUNTERS, index & 2,
				    index & 1 };
		int instructed = cost + costs->instruction + (at.after_data ? costs->turn : 0);

		queued[index] = false;
		if (at.written == all_changes && !at.extended &&
		    (cursor < 0 || at.counter == cursor || at.counter == ANYWHERE))
			least = MIN(least, cost);
		reach((struct state){ at.written, ANYWHERE, at.extended, false }, instructed);
		reach((struct state){ at.written, at.counter < IN_SEGRAM ? at.counter : LOST,
				      !at.extended, false },
		      instructed);
		if (at.counter < BYTES)
			try_write(at, at.counter, cost);
		for (int byte = 0; byte < BYTES && at.counter == ANYWHERE; byte++)
			try_write(at, byte, cost);
	}
	return least;
}

static void want(int byte, int value, int present, int *count)
{
	wanted[byte] = value;
	if (value != present && (*count)++ < MOST_CHANGES) {
		change[byte] = 1 << (*count - 1);
		all_changes |= change[byte];
	}
}

/* Returns false if the case is too big, or redraws a slot that is on the glass. */
static bool set_problem(const struct image *image)
{
	const struct model *model = &glass.model;
	const struct module *module = glass.settings.module;
	const struct cursor *at = &image->controls.cursor;
	int count = 0;

	memset(wanted, -1, sizeof wanted);
	memset(change, 0, sizeof change);
	memset(slot_changes, 0, sizeof slot_changes);
	all_changes = 0;
	cursor = at->style == CURSOR_OFF ? -1 : module_address(module, at->row, at->column);
	for (int i = 0; i < SLOTS * CELL_HEIGHT; i++) {
		want(IN_CGRAM + i, bitmap_row(image->slots[i / 8], i % 8), model->cgram[i], &count);
		slot_changes[i / 8] |= change[IN_CGRAM + i];
	}
	for (int icon = 0; icon < ICONS && model->family == FAMILY_KS; icon++)
		want(IN_SEGRAM + icon, image_icon_byte(&image->controls, icon), model->segram[icon],
		     &count);
	for (int cell = 0; cell < image->rows * image->columns; cell++) {
		int row = cell / image->columns, column = cell % image->columns;
		int present = model->ddram[module_address(module, row, column)];

		want(module_address(module, row, column), image->codes[row][column], present,
		     &count);
		if (present < SLOTS && slot_changes[present])
			return false;
	}
	return count <= MOST_CHANGES;
}

/* Changes are kept close together, and to the cursor, since that is where the choices are. */
static void change_a_little(struct image *image, unsigned *seed)
{
	int row = roll(seed, 2) * (image->rows - 1), from = roll(seed, 2) * (image->columns - 9);

	for (int n = roll(seed, 6); n > 0; n--) {
		int kind = roll(seed, 10);

		if (kind == 0 && glass.settings.module->features & FEATURE_ICONS)
			image->controls.icons[roll(seed, 5)] = (enum icon_state)roll(seed, 3);
		else if (kind <= 2)
			image->slots[roll(seed, 3)] ^= (bitmap)1 << 8 * roll(seed, CELL_HEIGHT);
		else
			image->codes[roll(seed, 6) ? row : roll(seed, image->rows)]
				    [from + roll(seed, 9)] =
				(uint8_t)(roll(seed, 30) ? 'a' + roll(seed, 26) : roll(seed, 3));
	}
	if (roll(seed, 2)) {
		image->controls.cursor.row = row;
		image->controls.cursor.column = from + roll(seed, 9);
	}
}

/* The shadow's own note of the counter may be more cautious than the rules ask; it must not be. */
static struct state present_state(void)
{
	const struct model *model = &glass.model;
	const struct plan *plan = &glass.plan;
	bool after_data = glass.shadow.after_data;
	int counter = model->ram == MODEL_DDRAM   ? model->address
		      : model->ram == MODEL_CGRAM ? IN_CGRAM + model->address
						  : LOST;
	bool ran_off = model->ram == MODEL_CGRAM || model->family == FAMILY_HD44780
			       ? model->address == 0
			       : model->address % 0x20 == 0;

	if (ran_off && (after_data || !plan->count) && glass.shadow.counter == NOWHERE)
		counter = LOST;
	return (struct state){ 0, counter, false, after_data };
}

static void no_plan_is_cheaper(UNUSED void **state)
{
	static const char *const modules[] = { "dip204-6", "dogm204", "hd44780-20x4",
					       "hd44780-16x2" };
	static const struct op_costs costs[] = {
		{ 1, 1, 0 }, { 4, 4, 1 }, { 2, 1, 1 }, { 55, 61, 1 }
	};
	unsigned seed = 73;
	int compared = 0;

	for (int round = 0; round < 64; round++) {
		struct frame frame;
		struct image image;

		glass_init(&glass, modules[round % 4]);
		glass.target.costs = costs[round / 4 % 4];
		frame_init(&frame, MAX_ROWS, 20);
		frame.controls.cursor.style = round / 16 % 2 ? CURSOR_LINE : CURSOR_OFF;
		glass_compose(&glass, &frame, &image);
		image.slots_used = 0xff;
		glass_draw(&glass, &image);
		image.codes[0][0] = 'x'; /* so that the next plan ends on a write or an address */
		glass_draw(&glass, &image);
		for (int step = 0; step < 60; step++) {
			change_a_little(&image, &seed);
			int least = set_problem(&image) ? cheapest(present_state()) : -1;

			glass_draw(&glass, &image);
			if (least >= 0)
				assert_int_equal(glass.plan.cost, least);
			compared += least >= 0;
		}
	}
	assert_true(compared > 3000);
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(no_plan_is_cheaper) };

	return cmocka_run_group_tests_name("plan optimum", tests, NULL, NULL);
}
