/* What the display shows: the reply to `get`, and its counterpart in JSON. */
#pragma once

#include "command/service.h"

/* Characters of each alert's text, so that a report stays small. `dump` has them all. */
enum { ALERT_TEXT_SHOWN = 80 };

/* Appends the data lines, without the closing OK. */
void report_state(struct service *service, struct buf *out);

/* Appends one JSON object, all on one line. */
void report_json(struct service *service, struct buf *out);

/* Appends "icon NAME ..." for an icon, in the form of its command. */
void report_icon(const struct controls *controls, int icon, struct buf *out);

/* The same for the cursor. */
void report_cursor(const struct cursor *cursor, struct buf *out);

/* Appends bytes that anyone may have sent as clean UTF-8 on one line. */
void report_text(struct buf *out, const char *bytes);
