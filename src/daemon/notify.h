/* Keeps systemd informed: readiness, the display's state, and the watchdog. Harmless without it. */
#pragma once

#include "panel/panel.h"

struct notify;

/* Says READY. */
struct notify *notify_new(struct event_base *base, struct panel *panel);

void notify_reloading(void);

/* `problem` is why the reload failed, or NULL. */
void notify_reloaded(struct notify *notify, const char *problem);

/* Says STOPPING. Accepts NULL. */
void notify_free(struct notify *notify);
