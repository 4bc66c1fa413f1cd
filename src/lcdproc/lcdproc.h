/* The LCDproc front end: LCDd's protocol, over the same scheduler as native pages. */
#pragma once

#include <event2/event.h>

#include "content/content.h"
#include "net/conn.h"

enum heartbeat { HEARTBEAT_OFF, HEARTBEAT_ON, HEARTBEAT_OPEN };

/* What the bytes of a client's text are: UTF-8 or Latin-1, or codes of the display's ROM. */
enum charset { CHARSET_TEXT, CHARSET_ROM };

#define DEFAULT_SCREEN_TURN (4 * SECOND)

struct lcdproc_settings {
	enum heartbeat heartbeat;
	nanos turn; /* of a screen that sets no -duration; with 0, no screen's turn ends */
	enum charset charset;
};

struct lcdproc;

/* Its `open` takes the `struct lcdproc` as its argument. */
extern const struct line_protocol lcdproc_protocol;

struct lcdproc *lcdproc_new(struct event_base *base, struct content *content);
void lcdproc_configure(struct lcdproc *lcdproc, const struct lcdproc_settings *settings);

/* Offers a key press to the clients and the menu. False if none of them wants it. */
bool lcdproc_key(struct lcdproc *lcdproc, const char *name);

/* Its connections must have been closed. Accepts NULL. */
void lcdproc_free(struct lcdproc *lcdproc);
