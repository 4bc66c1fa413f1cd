/* Decides when to draw, repair and reopen, and runs each plan in slices of a few milliseconds. */
#include "panel/panel.h"

#include <stdlib.h>
#include <string.h>

#include "bus/bus.h"
#include "panel/plan.h"
#include "util/counters.h"
#include "util/log.h"

#define FIRST_RETRY (100 * MILLISECOND)
#define LAST_RETRY (1600 * MILLISECOND)

/* A frame that changes nothing does not count against max_fps, but still takes time to render. */
#define AFTER_UNCHANGED_FRAME MILLISECOND

/* For how long a glyph that is blinked by redrawing is shown, and hidden. */
#define BLINK_TIME (500 * MILLISECOND)

enum health { STARTING, ONLINE, OFFLINE };

LIST_HEAD(hook_list, panel_hook);

struct panel {
	struct panel_settings settings;
	panel_source *source;
	void *source_arg;
	struct event *timer;

	struct bus *bus; /* NULL between attempts to open it */
	enum health health;
	struct error fault;
	nanos retry_at, retry_delay;

	struct shadow shadow;
	struct image image, preview; /* as last drawn; as last asked for */
	int backlight;               /* as last set, or -1 */

	nanos dirty_since; /* NEVER while the source has not changed */
	nanos next_change, earliest_frame, repair_at;
	bool restart_asked; /* the next repair goes through the controller's start-up */

	/* The frame that is being written to the display. */
	bool drawing, repairing;
	/* This repair only counts the corruption, and a restart of the controller follows it. */
	bool restart_follows;
	nanos drawn_for; /* its dirty_since */
	size_t steps_done;
	struct plan plan;

	struct hook_list observers, awaiting_next, awaiting_this;
};

static void add_hook(struct hook_list *list, struct panel_hook *hook)
{
	LIST_INSERT_HEAD(list, hook, link);
	hook->listed = true;
}

void panel_unhook(struct panel_hook *hook)
{
	if (hook->listed)
		LIST_REMOVE(hook, link);
	hook->listed = false;
}

static void move_hooks(struct hook_list *to, struct hook_list *from)
{
	for (struct panel_hook *hook; (hook = LIST_FIRST(from));) {
		panel_unhook(hook);
		add_hook(to, hook);
	}
}

static void end_frame(struct panel *panel)
{
	struct panel_hook *hook, *next;

	panel->drawing = false;
	for (hook = LIST_FIRST(&panel->observers); hook; hook = next) {
		next = LIST_NEXT(hook, link);
		hook->call(hook);
	}
	while ((hook = LIST_FIRST(&panel->awaiting_this))) {
		panel_unhook(hook);
		hook->call(hook);
	}
}

static void drop_bus(struct panel *panel)
{
	bus_close(panel->bus);
	panel->bus = NULL;
	panel->drawing = false;
	shadow_init(&panel->shadow);
}

static void go_offline(struct panel *panel, const struct error *error)
{
	if (panel->health != OFFLINE)
		log_error("display offline: %s", error->message);
	else if (strcmp(error->message, panel->fault.message) != 0)
		log_debug("retrying: %s", error->message);
	panel->health = OFFLINE;
	panel->fault = *error;
	drop_bus(panel);
	panel->retry_at = clock_now() + panel->retry_delay;
	panel->retry_delay = MIN(2 * panel->retry_delay, LAST_RETRY);
	move_hooks(&panel->awaiting_this, &panel->awaiting_next);
	end_frame(panel);
}

static bool open_bus(struct panel *panel, struct error *error)
{
	const struct controller *controller = panel->settings.module->controller;
	struct bus_peer peer = { controller->family,
				 plan_stretch(&panel->settings, controller->data_ns) };

	panel->bus = bus_open(&panel->settings.bus, peer, error);
	panel->repair_at = 0;
	return panel->bus;
}

static nanos render(struct panel *panel, struct image *image)
{
	struct frame frame;
	struct slot_state cgram;

	panel->source(panel->source_arg, clock_now(), &frame);
	shadow_slots(&panel->shadow, &cgram);
	image_compose(image, &frame, &panel->settings, &cgram);
	return frame.next_change;
}

/* Whether restarting the controller can cure something that the periodic repair cannot. */
static bool restart_helps(const struct panel_settings *settings)
{
	const struct controller *controller = settings->module->controller;

	return controller->partial_repair ||
	       (controller->may_hang && settings->bus.reset.line.text[0]);
}

/*
 * The image to draw now. If the controller cannot blink glyphs, they are blanked half of the time.
 */
static const struct image *blink(struct panel *panel, struct image *blanked)
{
	nanos now = clock_now();

	if (module_features(panel->settings.module) & FEATURE_BLINK)
		return &panel->image;
	*blanked = panel->image;
	if (!image_blank_blinking(blanked))
		return &panel->image;
	panel->next_change = MIN(panel->next_change, now + BLINK_TIME - now % BLINK_TIME);
	return now / BLINK_TIME % 2 ? blanked : &panel->image;
}

static void make_plan(struct panel *panel)
{
	struct image blanked;
	struct target target = { &panel->settings, panel->bus->width, panel->bus->costs };

	plan_make(&panel->plan, &panel->shadow, blink(panel, &blanked), &target);
	panel->steps_done = 0;
	panel->drawing = true;
}

static void begin_repair(struct panel *panel, nanos now, bool lost_power)
{
	bool partial = panel->settings.module->controller->partial_repair;
	bool restart = panel->restart_asked && restart_helps(&panel->settings);

	/*
	 * A restart would wipe the corruption, so read it first. That is of no use on a controller
	 * which only a restart can synchronise.
	 */
	panel->restart_follows =
		restart && panel->repairing && panel->settings.bus.read_back && !partial;
	panel->restart_asked = false;
	if ((restart && !panel->restart_follows) || (partial && lost_power))
		shadow_init(&panel->shadow);
	shadow_doubt(&panel->shadow);
	panel->bus->doubted = true;
	panel->backlight = -1;
	panel->repair_at =
		panel->settings.repair_every ? now + panel->settings.repair_every : NEVER;
}

static void begin_frame(struct panel *panel, nanos now)
{
	struct image image;

	panel->drawn_for = panel->dirty_since;
	panel->dirty_since = NEVER;
	panel->next_change = render(panel, &image);
	bool changed = memcmp(&image, &panel->image, sizeof image) != 0; /* NOLINT: zero-filled */

	memcpy(&panel->image, &image, sizeof image);
	counters.frames += changed;
	panel->earliest_frame =
		now + (changed ? SECOND / panel->settings.max_fps : AFTER_UNCHANGED_FRAME);
	move_hooks(&panel->awaiting_this, &panel->awaiting_next);
	if (!panel->bus) {
		end_frame(panel);
		return;
	}
	bool due = now >= panel->repair_at;
	/* Any write wipes out the signs of a power cut, which a partial repair cannot undo. */
	bool lost_power = (due || panel->settings.module->controller->partial_repair) &&
			  bus_lost_power(panel->bus);

	panel->repairing = due && panel->shadow.sync == SYNC_GOOD;
	if (due || lost_power)
		begin_repair(panel, now, lost_power);
	make_plan(panel);
}

static void count_plan(const struct plan *plan, int corrupt)
{
	counters.instructions += (uint64_t)plan->instructions;
	counters.ddram_writes += (uint64_t)plan->ddram_writes;
	counters.cgram_writes += (uint64_t)plan->cgram_writes;
	counters.segram_writes += (uint64_t)plan->segram_writes;
	counters.corrupt_bytes += (uint64_t)corrupt;
	if (corrupt)
		log_seldom("repaired %d corrupt bytes in the controller's RAM", corrupt);
}

/* Ends the frame, unless the controller has to start again first. */
static void end_plan(struct panel *panel)
{
	const struct panel_settings *settings = &panel->settings;
	struct findings found = plan_findings(&panel->plan, settings->module->controller->family);
	bool was_reset = found.reset && restart_helps(settings);

	count_plan(&panel->plan, found.corrupt);
	if (was_reset)
		log_seldom("the controller has lost its text or does not answer, so it is started "
			   "again; if that repeats, check its supply and the wires that read_back "
			   "uses");
	if (was_reset || panel->restart_follows) {
		panel->restart_follows = false;
		shadow_init(&panel->shadow);
		make_plan(panel);
		return;
	}
	counters.repairs += panel->repairing;
	if (panel->plan.count && panel->drawn_for < NEVER && panel->health == ONLINE)
		count_latency(clock_now() - panel->drawn_for);
	if (panel->health != ONLINE)
		log_info("display online: %s, %s bus", settings->module->title,
			 bus_type_names[settings->bus.type]);
	panel->health = ONLINE;
	panel->retry_delay = FIRST_RETRY;
	end_frame(panel);
}

static bool update_backlight(struct panel *panel, struct error *error)
{
	if (panel->backlight == panel->image.backlight)
		return true;
	panel->backlight = panel->image.backlight;
	return bus_set_backlight(panel->bus, panel->backlight, error);
}

static void run_slice(struct panel *panel)
{
	struct plan *plan = &panel->plan;
	nanos start = clock_now();
	struct error error;
	bool ran = update_backlight(panel, &error) &&
		   bus_run(panel->bus, plan->ops, plan->count, &panel->steps_done, &error);

	if (plan->count)
		counters.bus_ns += (uint64_t)(clock_now() - start);
	if (!ran) {
		counters.bus_errors++;
		go_offline(panel, &error);
	} else if (panel->steps_done == plan->count) {
		end_plan(panel);
	}
}

static nanos next_frame_at(const struct panel *panel)
{
	nanos wanted = MIN(panel->dirty_since, panel->next_change);

	if (panel->bus)
		wanted = MIN(wanted, panel->repair_at);
	return MAX(wanted, panel->earliest_frame);
}

static void set_timer(struct panel *panel)
{
	if (!panel->bus)
		timer_set(panel->timer, MIN(next_frame_at(panel), panel->retry_at));
	else if (panel->drawing) /* between two slices the loop runs, but does not sleep */
		timer_set(panel->timer, panel->bus->ready_at - LONGEST_SPIN);
	else
		timer_set(panel->timer, next_frame_at(panel));
}

static void on_timer(UNUSED int fd, UNUSED short what, void *arg)
{
	struct panel *panel = arg;
	nanos now = clock_now();
	struct error error;

	if (!panel->bus && now >= panel->retry_at && !open_bus(panel, &error))
		go_offline(panel, &error);
	if (!panel->drawing && now >= next_frame_at(panel))
		begin_frame(panel, now);
	if (panel->drawing)
		run_slice(panel);
	set_timer(panel);
}

struct panel *panel_new(struct event_base *base, panel_source *source, void *arg)
{
	struct panel *panel = xzalloc(sizeof *panel);

	panel->source = source;
	panel->source_arg = arg;
	panel->timer = must(evtimer_new(base, on_timer, panel));
	return panel;
}

bool panel_configure(struct panel *panel, const struct panel_settings *settings,
		     struct error *error)
{
	struct panel_settings *old = &panel->settings;

	/* A change to these two settings needs no reopening of the display. */
	if (old->repair_every != settings->repair_every && panel->repair_at)
		panel->repair_at =
			settings->repair_every ? clock_now() + settings->repair_every : NEVER;
	old->repair_every = settings->repair_every;
	old->max_fps = settings->max_fps;
	bool taken = false;

	if (memcmp(old, settings, sizeof *old) != 0) { /* NOLINT: zero-filled */
		bool first = !old->module;

		drop_bus(panel);
		memcpy(old, settings, sizeof *old);
		panel->health = STARTING;
		panel->retry_delay = FIRST_RETRY;
		panel->dirty_since = clock_now();
		if (!open_bus(panel, error) && !(taken = first && error->code == ERR_TAKEN))
			go_offline(panel, error);
	}
	set_timer(panel);
	return !taken;
}

void panel_free(struct panel *panel)
{
	if (!panel)
		return;
	bus_close(panel->bus);
	event_free(panel->timer);
	free(panel);
}

const struct panel_settings *panel_settings(const struct panel *panel)
{
	return &panel->settings;
}

unsigned panel_features(const struct panel_settings *settings)
{
	return module_features(settings->module) |
	       (bus_has_backlight(&settings->bus) ? FEATURE_BACKLIGHT : 0);
}

void panel_invalidate(struct panel *panel)
{
	if (panel->dirty_since < NEVER)
		return;
	panel->dirty_since = clock_now();
	set_timer(panel);
}

void panel_repair(struct panel *panel)
{
	panel->repair_at = 0;
	panel->restart_asked = true;
	set_timer(panel);
}

unsigned panel_read_buttons(struct panel *panel)
{
	struct error error;
	unsigned pressed;

	if (!panel->bus)
		return 0;
	if (!bus_read_buttons(panel->bus, &pressed, &error)) {
		counters.bus_errors++;
		go_offline(panel, &error);
		pressed = 0;
	} else if (panel->bus->doubted) { /* it has lost power, and the controller with it */
		shadow_init(&panel->shadow);
		panel->repair_at = 0;
	}
	set_timer(panel);
	return pressed;
}

const char *panel_fault(const struct panel *panel)
{
	return panel->health == OFFLINE ? panel->fault.message : NULL;
}

const struct image *panel_image(struct panel *panel)
{
	if (panel->dirty_since == NEVER)
		return &panel->image;
	render(panel, &panel->preview);
	return &panel->preview;
}

void panel_glass(const struct panel *panel, struct image *image)
{
	*image = panel->image;
	if (panel->bus && panel->bus->model)
		image_read_model(image, panel->bus->model, panel->settings.module);
}

bool panel_await(struct panel *panel, struct panel_hook *hook)
{
	if (!panel->bus)
		return false;
	if (panel->dirty_since < NEVER || panel->repair_at == 0)
		add_hook(&panel->awaiting_next, hook);
	else if (panel->drawing)
		add_hook(&panel->awaiting_this, hook);
	return hook->listed;
}

void panel_observe(struct panel *panel, struct panel_hook *hook)
{
	add_hook(&panel->observers, hook);
}

void panel_flush(struct panel *panel)
{
	while (panel->bus && (panel->drawing || panel->dirty_since < NEVER)) {
		if (!panel->drawing)
			begin_frame(panel, clock_now());
		clock_wait_until(panel->bus->ready_at);
		run_slice(panel);
	}
	if (panel->bus)
		clock_wait_until(panel->bus->ready_at);
}
