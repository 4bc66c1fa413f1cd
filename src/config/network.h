/* The sections `listen` and `access`. */
#pragma once

#include "config/section.h"

enum { ACCESS_KEYS = 8 };
extern const struct setting access_keys[ACCESS_KEYS], listen_keys[LISTENER_KINDS];

bool read_listen_off(struct reader *reader, const char *word);
bool check_access(struct reader *reader);
bool check_listen(struct reader *reader);
void set_default_listeners(struct config *config);
