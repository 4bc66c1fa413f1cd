/* The topics that a display takes messages on, and the commands that those stand for. */
#pragma once

#include "broker.h"
#include "panelfeed/queue.h"

/* The filters to subscribe to under a display's topic or a group, such as "line/+". */
struct names topic_filters(void);

enum translation { TOPIC_IGNORED, TOPIC_REFUSED, TOPIC_TAKEN };

/* `base` is the topic or a group. Only a script's text has more than one line. */
enum translation topic_translate(const char *base, const struct message *message,
				 enum order_kind *kind, struct buf *text, struct error *error);
