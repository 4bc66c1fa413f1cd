/* The line protocol on TCP and Unix sockets. */
#pragma once

#include "net/conn.h"

/* Its `open` takes the `struct service` as its argument. */
extern const struct line_protocol native_protocol;
