/* What all LCDproc clients share. Only this directory looks inside. */
#pragma once

#include "lcdproc/index.h"
#include "lcdproc/lcdproc.h"
#include "lcdproc/menu/menu.h"

struct lcdproc {
	struct event_base *base;
	struct content *content;
	struct lcdproc_settings settings;
	size_t pool_used;  /* see account.h */
	struct index keys; /* every client's reservations */
	struct menu menu;
	struct text decoded, joined; /* scratch space for the running command */
};

/* A word as cells, borrowed until the next call. */
struct text *server_decode(struct lcdproc *server, const char *word);
