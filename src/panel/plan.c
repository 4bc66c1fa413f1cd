/*
 * Finds the cheapest steps from the shadow to the image.
 *
 * The controller's address counter advances with each byte written, so a run of neighbouring places
 * needs only one address. Across a gap between two changes, the planner either sends a new address
 * or rewrites the unchanged bytes. The cheaper of the two is always best, whatever happens
 * elsewhere.
 *
 * Three choices do depend on the rest of the plan, so every combination of them is tried: which
 * rows to shift; the head, a first run that starts where the counter already stands; and the tail,
 * a last run that leaves the counter under the cursor.
 */
#include "panel/plan.h"

#include <limits.h>

#include "panel/planner.h"

enum { ANYTHING = -1 };

struct choice {
	unsigned left, right; /* rows to shift */
	int head_end;         /* the place before which the first run ends, or NOWHERE */
	int tail_start;       /* of the run that ends at the cursor, or NOWHERE */
};

/* What each place should hold, and where the counter should end. */
struct goal {
	int16_t bytes[PLACES];
	int cursor;
	unsigned redrawn_slots;
};

static int place_of_cell(const struct planner *planner, int row, int column, int rotation)
{
	const struct module *module = planner->module;

	return place_of(module, module_address(module, row, (column + rotation) % module->columns));
}

static void set_goal(const struct planner *planner, struct goal *goal)
{
	const struct image *image = planner->image;
	const struct shadow *shadow = &planner->shadow;
	const struct cursor *cursor = &image->controls.cursor;

	for (int place = 0; place < PLACES; place++)
		goal->bytes[place] = ANYTHING;
	for (int row = 0; row < image->rows; row++)
		for (int column = 0; column < image->columns; column++)
			goal->bytes[place_of_cell(planner, row, column, shadow->rotation[row])] =
				image->codes[row][column];
	goal->redrawn_slots = 0;
	for (int place = CGRAM; place < SEGRAM; place++) {
		int slot = (place - CGRAM) / CELL_HEIGHT;

		if (!(image->slots_used >> slot & 1))
			continue;
		goal->bytes[place] = bitmap_row(image->slots[slot], (place - CGRAM) % CELL_HEIGHT);
		if (shadow->belief[place] == UNKNOWN || shadow->ram[place] != goal->bytes[place])
			goal->redrawn_slots |= 1u << slot;
	}
	/* Only the -6 modules have icons. On the others of this family, SEGRAM is kept clear. */
	if (planner->controller->family == FAMILY_KS)
		for (int icon = 0; icon < ICONS; icon++)
			goal->bytes[SEGRAM + icon] = image_icon_byte(&image->controls, icon);
	goal->cursor = cursor->style == CURSOR_OFF
			       ? NOWHERE
			       : place_of_cell(planner, cursor->row, cursor->column,
					       shadow->rotation[cursor->row]);
}

static bool is_dirty(const struct planner *planner, const struct goal *goal, int place)
{
	return goal->bytes[place] != ANYTHING && (planner->shadow.belief[place] != KNOWN ||
						  planner->shadow.ram[place] != goal->bytes[place]);
}

static bool is_redrawn(const struct goal *goal, int code)
{
	return code >= 0 && code < SLOTS && goal->redrawn_slots >> code & 1;
}

/* Whether consecutive writes that start at `from` would reach `to`. */
static bool leads_to(const struct planner *planner, const struct goal *goal, int from, int to)
{
	while (from != NOWHERE && from < to && goal->bytes[from] != ANYTHING)
		from = place_after(planner->module, from);
	return from == to;
}

static void write_run(struct planner *planner, const struct goal *goal, int from, int to)
{
	for (int place = from; place < to; place++)
		step_write(planner, place, goal->bytes[place]);
}

/* Rewrites the unchanged bytes up to a place, if that is cheaper than sending its address. */
static void approach(struct planner *planner, const struct goal *goal, int place)
{
	const struct op_costs *costs = &planner->target->costs;
	int from = planner->shadow.counter;
	int address_cost = costs->instruction + (planner->shadow.after_data ? 2 * costs->turn : 0);

	if ((place - from) * costs->data < address_cost && leads_to(planner, goal, from, place))
		write_run(planner, goal, from, place);
}

static void write_changes(struct planner *planner, const struct goal *goal, int from, int to)
{
	for (int place = from; place < to; place++) {
		if (is_dirty(planner, goal, place)) {
			approach(planner, goal, place);
			step_write(planner, place, goal->bytes[place]);
		}
	}
}

/*
 * Overwrites the cells that show a slot which is about to be redrawn. A cell that will show such a
 * slot again is blank meanwhile.
 */
static void vacate_slots(struct planner *planner, const struct goal *goal)
{
	struct goal interim;

	for (int place = 0; place < PLACES; place++) {
		bool known = place < CGRAM && planner->shadow.belief[place] == KNOWN;

		if (place < CGRAM && is_redrawn(goal, shadow_slot_at(&planner->shadow, place)))
			interim.bytes[place] =
				is_redrawn(goal, goal->bytes[place]) ? ' ' : goal->bytes[place];
		else
			interim.bytes[place] = known ? planner->shadow.ram[place] : ANYTHING;
	}
	write_changes(planner, &interim, DDRAM, CGRAM);
}

static void read_back(struct planner *planner)
{
	for (int place = 0; place < PLACES; place++)
		if (planner->shadow.belief[place] == DOUBTED)
			step_read(planner, place);
	planner->shadow.counter = NOWHERE;
}

static bool is_shifted(const struct shadow *shadow)
{
	for (int row = 0; row < MAX_ROWS; row++)
		if (shadow->rotation[row])
			return true;
	return false;
}

/*
 * Plans the steps that come before any write (synchronising and shifting), and then sets the goal.
 */
static void begin(struct planner *planner, const struct choice *choice, struct goal *goal)
{
	struct plan *plan = planner->plan;

	plan->count = 0;
	plan->cost = plan->instructions = 0;
	plan->ddram_writes = plan->cgram_writes = plan->segram_writes = 0;
	if (planner->shadow.sync != SYNC_GOOD) {
		resync_controller(planner);
		if (planner->target->settings->bus.read_back)
			read_back(planner);
		planner->shadow.sync = SYNC_GOOD;
	}
	/* No datasheet says what becomes of a shifted row while rows scroll by dots. */
	if (planner->image->controls.scroll.rows && is_shifted(&planner->shadow))
		step_home(planner, false);
	modes_shift(planner, choice->left, true);
	modes_shift(planner, choice->right, false);
	set_goal(planner, goal);
}

static void complete(struct planner *planner, const struct choice *choice, const struct goal *goal)
{
	bool has_tail = choice->tail_start != NOWHERE;

	write_run(planner, goal, planner->shadow.counter, choice->head_end);
	modes_update(planner);
	write_changes(planner, goal, SEGRAM, PLACES);
	if (goal->redrawn_slots)
		vacate_slots(planner, goal);
	write_changes(planner, goal, CGRAM, SEGRAM);
	write_changes(planner, goal, DDRAM, has_tail ? choice->tail_start : CGRAM);
	if (has_tail) {
		write_changes(planner, goal, goal->cursor, CGRAM);
		approach(planner, goal, choice->tail_start);
		write_run(planner, goal, choice->tail_start, goal->cursor);
	}
	if (goal->cursor != NOWHERE && goal->cursor != planner->shadow.counter)
		step_address(planner, goal->cursor);
	modes_finish(planner);
}

/* Whether a place can be written before anything else, without a wrong shape showing. */
static bool may_go_first(const struct planner *planner, const struct goal *goal, int place)
{
	struct slot_state cgram;

	if (place == NOWHERE || goal->bytes[place] == ANYTHING)
		return false;
	if (place < CGRAM)
		return !is_redrawn(goal, goal->bytes[place]);
	if (!is_dirty(planner, goal, place))
		return true;
	shadow_slots(&planner->shadow, &cgram);
	return !(cgram.shown >> (place - CGRAM) / CELL_HEIGHT & 1);
}

/* Lists where the head may end: after a run of changes, or at the cursor. */
static int list_heads(const struct planner *planner, const struct goal *goal, int *ends)
{
	int count = 0;

	ends[count++] = NOWHERE;
	for (int place = planner->shadow.counter; may_go_first(planner, goal, place);) {
		int next = place_after(planner->module, place);
		bool goes_on = may_go_first(planner, goal, next) && is_dirty(planner, goal, next);

		if ((is_dirty(planner, goal, place) && !goes_on) ||
		    (next != NOWHERE && next == goal->cursor))
			ends[count++] = place + 1;
		place = next;
	}
	return count;
}

/* Lists where the tail may start: at the start of each run of changes before the cursor. */
static int list_tails(const struct planner *planner, const struct goal *goal, int *starts)
{
	int count = 0;

	starts[count++] = NOWHERE;
	for (int place = goal->cursor - 1; place >= 0 && leads_to(planner, goal, place, place + 1);
	     place--)
		if (is_dirty(planner, goal, place) &&
		    !(place && leads_to(planner, goal, place - 1, place) &&
		      is_dirty(planner, goal, place - 1)))
			starts[count++] = place;
	return count;
}

/* Tries the heads and tails that go with one choice of shifts. */
static void try_runs(const struct planner *start, struct choice choice, struct choice *best,
		     int *best_cost)
{
	struct planner begun = *start;
	struct goal goal;
	int heads[CGRAM + 1], tails[CGRAM + 1];

	begin(&begun, &choice, &goal);
	size_t count = begun.plan->count;
	int cost = begun.plan->cost;
	int head_count = list_heads(&begun, &goal, heads);
	int tail_count = list_tails(&begun, &goal, tails);

	for (int i = 0; i < head_count * tail_count; i++) {
		struct planner trial = begun;

		choice.head_end = heads[i / tail_count];
		choice.tail_start = tails[i % tail_count];
		trial.plan->count = count;
		trial.plan->cost = cost;
		complete(&trial, &choice, &goal);
		if (trial.plan->cost < *best_cost) {
			*best_cost = trial.plan->cost;
			*best = choice;
		}
	}
}

static int changes_in_row(const struct planner *planner, int row, int shift)
{
	int columns = planner->module->columns;
	int rotation = planner->shadow.rotation[row] + columns + shift, changes = 0;

	for (int column = 0; column < columns; column++)
		changes += planner->shadow.ram[place_of_cell(planner, row, column, rotation)] !=
			   planner->image->codes[row][column];
	return changes;
}

/* The rows that a shift would bring closer to the image. */
static unsigned rows_to_shift(const struct planner *planner, int shift)
{
	unsigned rows = 0;

	if (!shifts_by_cells(planner) || planner->shadow.sync != SYNC_GOOD ||
	    planner->shadow.registers[REG_MOVING_ROWS] & SCROLLS_BY_DOTS ||
	    planner->image->controls.tall != TALL_OFF)
		return 0;
	for (int row = 0; row < planner->module->rows; row++)
		if (changes_in_row(planner, row, shift) < changes_in_row(planner, row, 0))
			rows |= 1u << row;
	return rows;
}

void plan_make(struct plan *plan, struct shadow *shadow, const struct image *image,
	       const struct target *target)
{
	const struct module *module = target->settings->module;

	if (module->controller->starts_dark && shadow->rom != image->controls.rom)
		shadow_init(shadow);
	shadow->rom = image->controls.rom;
	struct planner planner = { plan, *shadow, image, target, module, module->controller };
	unsigned may_left = rows_to_shift(&planner, 1), may_right = rows_to_shift(&planner, -1);
	struct choice best = { 0, 0, NOWHERE, NOWHERE };
	int best_cost = INT_MAX;
	struct goal goal;

	for (unsigned left = 0; left <= may_left; left++)
		for (unsigned right = 0; right <= may_right; right++)
			if (!(left & ~may_left) && !(right & ~may_right) && !(left & right))
				try_runs(&planner, (struct choice){ .left = left, .right = right },
					 &best, &best_cost);
	begin(&planner, &best, &goal);
	complete(&planner, &best, &goal);
	*shadow = planner.shadow;
	for (int place = 0; place < PLACES; place++) /* a repair leaves out the slots not in use */
		if (shadow->belief[place] == DOUBTED)
			shadow->belief[place] = UNKNOWN;
}
