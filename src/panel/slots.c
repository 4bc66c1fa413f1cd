/*
 * Shares the eight slots among the characters of a frame.
 *
 * Each character has a chain of fallbacks that ends in a ROM character, and starts out as that one.
 * The kinds of loss (see fallback.h) are then taken from the worst to the slightest. While there
 * are free slots, each character moves up its chain just far enough to avoid that loss. So every
 * Cyrillic letter is drawn as Cyrillic before any letter gets its accent, and the levels of a
 * sparkline share a few shapes before any level gets its own.
 */
#include "panel/slots.h"

#include <limits.h>
#include <stdlib.h>

#include "text/fallback.h"

enum { MAX_FORMS = 7 };

/* One way to draw a character in a slot. */
struct form {
	bitmap dots;
	uint32_t ch;
	enum loss loss; /* what is lost by falling back to the next form */
};

struct claim {
	struct slot_request *request;
	struct form forms[MAX_FORMS]; /* best first */
	int form_count;
	int chosen;       /* `form_count` stands for the ROM character */
	int first_loaded; /* the best form that CGRAM holds, or `form_count` */
};

/* The bitmaps that claims have chosen. */
struct grants {
	bitmap dots[SLOTS];
	int users[SLOTS];
};

static int loaded_slot(const struct slot_state *cgram, bitmap dots)
{
	for (int slot = 0; slot < SLOTS; slot++)
		if (cgram->loaded >> slot & 1 && cgram->dots[slot] == dots)
			return slot;
	return -1;
}

static void list_forms(struct claim *claim, struct slot_request *request, enum rom rom)
{
	uint32_t ch = request->ch;
	int count = 0, code;

	if (request->is_glyph)
		claim->forms[count++] = (struct form){ request->dots, ch, LOSS_MEANING };
	while ((code = rom_code(rom, ch)) < 0) {
		struct fallback next = fallback_for(rom, ch);
		bitmap dots;

		if (count < MAX_FORMS && font_bitmap(ch, &dots))
			claim->forms[count++] = (struct form){ dots, ch, LOSS_STYLE };
		if (count)
			claim->forms[count - 1].loss = MAX(claim->forms[count - 1].loss, next.loss);
		ch = next.ch;
	}
	request->code = (uint8_t)code;
	request->shown_as = ch;
	claim->request = request;
	claim->form_count = count;
}

static int by_weight(const void *left, const void *right)
{
	const struct slot_request *a = left, *b = right;

	return a->cells != b->cells ? b->cells - a->cells : a->ch < b->ch ? -1 : 1;
}

/* The grant that has these dots, else a free one, else -1. */
static int find_grant(const struct grants *grants, bitmap dots)
{
	int unused = -1;

	for (int i = SLOTS - 1; i >= 0; i--) {
		if (!grants->users[i])
			unused = i;
		else if (grants->dots[i] == dots)
			return i;
	}
	return unused;
}

static bool choose(struct grants *grants, struct claim *claim, int form)
{
	struct grants after = *grants;

	if (claim->chosen < claim->form_count)
		after.users[MAX(find_grant(grants, claim->forms[claim->chosen].dots), 0)]--;
	int grant = find_grant(&after, claim->forms[form].dots);

	if (grant < 0)
		return false;
	after.dots[grant] = claim->forms[form].dots;
	after.users[grant]++;
	*grants = after;
	claim->chosen = form;
	return true;
}

/* The plainest form that does not suffer this loss. */
static int form_sparing(const struct claim *claim, enum loss loss)
{
	int form = 0;

	while (form < claim->form_count && claim->forms[form].loss < loss)
		form++;
	return form;
}

/*
 * Gives slots to the characters that would suffer this loss. Those that are loaded already go
 * first, so that a crowded frame does not flicker between two choices.
 */
static void spare(struct grants *grants, struct claim *claims, int count, enum loss loss)
{
	for (int pass = 0; pass < 2; pass++) {
		for (struct claim *claim = claims; claim < claims + count; claim++) {
			int form = form_sparing(claim, loss);

			if (pass == 0 && claim->first_loaded > form)
				continue;
			while (form < claim->chosen && !choose(grants, claim, form))
				form++;
		}
	}
}

/* Returns whether every bitmap that it grants is one that is loaded. */
static bool decide(struct grants *grants, struct claim *claims, int count,
		   const struct slot_state *cgram)
{
	*grants = (struct grants){ { 0 }, { 0 } };
	for (struct claim *claim = claims; claim < claims + count; claim++) {
		claim->chosen = claim->form_count;
		claim->first_loaded = 0;
		while (claim->first_loaded < claim->form_count &&
		       loaded_slot(cgram, claim->forms[claim->first_loaded].dots) < 0)
			claim->first_loaded++;
	}
	for (int loss = LOSS_MEANING; loss >= LOSS_STYLE; loss--)
		spare(grants, claims, count, (enum loss)loss);
	for (int i = 0; i < SLOTS; i++)
		if (grants->users[i] && loaded_slot(cgram, grants->dots[i]) < 0)
			return false;
	return true;
}

/*
 * Loaded bitmaps win ties, so loading this frame's can change the next decision. Repeat until the
 * result is stable, or an unchanged frame would be drawn differently next time.
 */
static void settle(struct grants *grants, struct claim *claims, int count, struct slot_state cgram)
{
	for (int round = 0; !decide(grants, claims, count, &cgram) && round < SLOTS; round++) {
		cgram.loaded = 0;
		for (int i = 0; i < SLOTS; i++) {
			cgram.dots[i] = grants->dots[i];
			cgram.loaded |= (unsigned)(grants->users[i] > 0) << i;
		}
	}
}

/*
 * A slot that is showing costs most, since its cells must be overwritten first. An empty slot costs
 * least, since the others hold bitmaps that may be wanted again.
 */
static int cost_of_loading(const struct slot_state *cgram, int slot, bitmap dots)
{
	int cost = cgram->shown >> slot & 1 ? 100 : 0;

	if (cgram->loaded >> slot & 1)
		for (int row = 0; row < CELL_HEIGHT; row++)
			cost += bitmap_row(dots ^ cgram->dots[slot], row) != 0;
	return cost;
}

static int cheapest_slot(const struct slot_state *cgram, unsigned taken, bitmap dots)
{
	int best = 0, best_cost = INT_MAX;

	for (int slot = 0; slot < SLOTS; slot++) {
		if (!(taken >> slot & 1) && cost_of_loading(cgram, slot, dots) < best_cost) {
			best_cost = cost_of_loading(cgram, slot, dots);
			best = slot;
		}
	}
	return best;
}

static unsigned place(const struct grants *grants, const struct slot_state *cgram,
		      int slot_of[SLOTS], bitmap slots[SLOTS])
{
	unsigned used = 0;

	for (int i = 0; i < SLOTS; i++)
		if (grants->users[i] && (slot_of[i] = loaded_slot(cgram, grants->dots[i])) >= 0)
			used |= 1u << slot_of[i];
	for (int i = 0; i < SLOTS; i++) {
		if (!grants->users[i])
			continue;
		if (slot_of[i] < 0)
			slot_of[i] = cheapest_slot(cgram, used, grants->dots[i]);
		used |= 1u << slot_of[i];
		slots[slot_of[i]] = grants->dots[i];
	}
	return used;
}

unsigned slots_allocate(struct slot_request *requests, int count, enum rom rom,
			const struct slot_state *cgram, bitmap slots[SLOTS])
{
	struct claim claims[MAX_ROWS * MAX_COLUMNS];
	struct grants grants;
	int slot_of[SLOTS] = { 0 };

	qsort(requests, (size_t)count, sizeof *requests, by_weight);
	for (int i = 0; i < count; i++)
		list_forms(&claims[i], &requests[i], rom);
	settle(&grants, claims, count, *cgram);
	unsigned used = place(&grants, cgram, slot_of, slots);

	for (const struct claim *claim = claims; claim < claims + count; claim++) {
		if (claim->chosen < claim->form_count) {
			const struct form *form = &claim->forms[claim->chosen];

			claim->request->code =
				(uint8_t)slot_of[MAX(find_grant(&grants, form->dots), 0)];
			claim->request->shown_as = form->ch;
		}
	}
	return used;
}
