/* Opening device nodes, with errors that say what to do about them. */
#pragma once

#include "util/error.h"

enum device_kind { DEVICE_GPIO, DEVICE_SPI, DEVICE_I2C };

/* A descriptor, or -1. */
int device_open(const char *path, enum device_kind kind, struct error *error);

/*
 * Locks a part of the device, such as an I2C address, against other daemons until the descriptor is
 * closed. Fails with ERR_TAKEN.
 */
bool device_lock(int fd, const char *path, int part, struct error *error);

/* Sets the error for a call that has just failed with errno, and returns false. */
bool device_failed(const char *path, const char *doing, struct error *error);
