/*
 * Picks the one screen that is shown. A screen is anything that fills the display: a page, an
 * alert, an LCDproc screen or the menu.
 *
 * A screen of higher priority takes over at once. Screens of equal priority take turns, in the
 * order they were added. The choice is made when a frame is rendered, so a burst of changes leads
 * to one switch.
 */
#pragma once

#include <sys/queue.h>

#include "panel/frame.h"

enum priority {
	PRIORITY_HIDDEN = -2000, /* never shown */
	PRIORITY_PAGE_MIN = -1000,
	PRIORITY_BACKGROUND = -10,
	PRIORITY_INFO = 0,
	PRIORITY_FOREGROUND = 10,
	PRIORITY_ALERT = 20, /* LCDproc's class of that name */
	PRIORITY_INPUT = 30,
	PRIORITY_PAGE_MAX = 1000,
	PRIORITY_MENU = 1500,
	PRIORITY_ALERT_COMMAND = 2000, /* the `alert` command; its level is added */
};

/* The priorities that have names: LCDproc's classes. */
extern const struct priority_class {
	const char *name;
	int priority;
} priority_classes[6];

/*
 * What a screen asks of the backlight; LIGHT_OPEN is nothing. It applies only in the mode `auto`.
 */
enum light_request { LIGHT_OPEN, LIGHT_ON, LIGHT_OFF, LIGHT_BLINK, LIGHT_FLASH };

/* The current time, which the content layer gets as an argument. */
struct moment {
	nanos now;  /* monotonic */
	nanos wall; /* since 1970 */
};

struct screen;

struct screen_ops {
	/*
	 * Draws on a blank frame, may set its cursor, and calls frame_changes_at() if the picture
	 * moves. It must not add or remove screens.
	 */
	void (*render)(struct screen *screen, struct frame *frame, struct moment at);
	/* The rest may be NULL. */
	bool (*is_empty)(const struct screen *screen, nanos now); /* then it is skipped */
	enum light_request (*light)(const struct screen *screen);
	void (*shown)(struct screen *screen);
	void (*hidden)(struct screen *screen);  /* also when it is removed while showing */
	void (*expired)(struct screen *screen); /* it has been removed; the owner may free it */
};

/* Embed one, zero-filled, in the owner. After a change to a field, call content_changed(). */
struct screen {
	const struct screen_ops *ops;
	const char *kind; /* "page", "alert", "screen" or "menu", as `get` reports it */
	const char *name; /* any bytes; borrowed */
	int priority;
	nanos turn;       /* how long it shows if others of its priority wait; 0 for no limit */
	nanos expires_at; /* when it is removed; NEVER once added, until the owner sets it */
	/* Private to the scheduler. */
	nanos time_shown_limit, time_shown;
	TAILQ_ENTRY(screen) link;
};

struct scheduler {
	TAILQ_HEAD(screen_list, screen) screens;
	struct screen *current;
	struct screen *requested; /* by scheduler_show(), until its turn is over */
	bool request_begun;
	struct screen *interrupted; /* displaced by a higher priority; it comes back first */
	nanos shown_at;             /* when the current screen came up */
	nanos updated_at;
	nanos turn_began;
};

void scheduler_init(struct scheduler *scheduler);
void scheduler_add(struct scheduler *scheduler, struct screen *screen);
void scheduler_remove(struct scheduler *scheduler, struct screen *screen);

/* Gives the screen a turn now, whatever its priority, once no menu or alert outranks it. */
void scheduler_show(struct scheduler *scheduler, struct screen *screen);

/* Moves on to the next (1) or the previous (-1) screen of the highest priority. */
void scheduler_step(struct scheduler *scheduler, int direction, nanos now);

/* Has the screen removed once it has spent this much longer on display. */
void scheduler_limit_time_shown(struct scheduler *scheduler, struct screen *screen, nanos more,
				nanos now);

/* How long the screen has been on display in all: a clock that stands still while it is not. */
nanos scheduler_time_shown(const struct scheduler *scheduler, const struct screen *screen,
			   nanos now);

/* Removes the screens whose time is up. */
void scheduler_expire(struct scheduler *scheduler, nanos now);

/* Chooses `current`, which is NULL if there is nothing to show. Returns when to call it again. */
nanos scheduler_update(struct scheduler *scheduler, nanos now);
