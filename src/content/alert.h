/* Named alerts, which cover every other screen. */
#pragma once

#include "content/store.h"
#include "text/text.h"
#include "util/error.h"

enum alert_level { ALERT_INFO, ALERT_WARN, ALERT_CRIT };

extern const char *const alert_level_names[3];

struct alert {
	struct screen screen; /* its `expires_at` is NEVER while the alert is held */
	struct content *content;
	uint64_t serial;
	char name[NAME_SIZE];
	enum alert_level level;
	struct text text;
};

struct alert *alert_find(const struct content *content, const char *name);

/*
 * Replaces an alert of the same name. At the limit, the oldest alert of the lowest level makes way
 * for one of a higher level.
 */
bool alert_raise(struct content *content, const char *name, enum alert_level level,
		 const struct text *text, nanos until, struct error *error);

void alert_dismiss(struct alert *alert);

/* Dismisses every alert whose name starts with the prefix; "" is all of them. */
void alert_dismiss_prefix(struct content *content, const char *prefix);

/* The alert that this screen is, or NULL. Accepts NULL. */
struct alert *alert_of(struct screen *screen);
