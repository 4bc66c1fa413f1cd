/* Named alerts, which cover every other screen. */
#pragma once

#include "content/content.h"
#include "text/text.h"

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

/* Replaces an alert of the same name. */
bool alert_raise(struct content *content, const char *name, enum alert_level level,
		 const struct text *text, nanos until, struct error *error);

void alert_dismiss(struct alert *alert);
void alert_dismiss_all(struct content *content);

/* The alert that this screen is, or NULL. Accepts NULL. */
struct alert *alert_of(struct screen *screen);
