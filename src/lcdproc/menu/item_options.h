/* The options of menu items. Each bad one gets a `huh?` and does not stop the rest. */
#pragma once

#include "lcdproc/menu/item.h"

void item_set_options(struct item *item, int count, char **words);

/* Sets `previous` or `next` of the item. */
void item_set_link(struct item *item, char **link, const char *target);
