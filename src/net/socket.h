/* Listening sockets. */
#pragma once

#include "net/access.h"

/* A non-blocking descriptor, or -1 with an error that names the likely fix. */
int socket_listen(const struct address *address, const struct access *access, struct error *error);

/* Gives a Unix socket its owner, group and mode. Does nothing for other addresses. */
bool socket_guard(const struct address *address, const struct access *access, struct error *error);

/* Whether it is a Unix socket whose file has been deleted, so that nobody can connect. */
bool socket_is_lost(const struct address *address);

/* Takes a Unix socket's file away. */
void socket_unlink(const struct address *address);

/* Whether it is a stream socket that takes connections. */
bool socket_is_listening(int fd);

/* The address that a socket is bound to. */
bool socket_address(int fd, struct address *address);
