/* Looks for display adapters on an I2C bus. It only reads: a write could switch a relay board. */
#pragma once

#include "bus/settings.h"
#include "util/error.h"

/* Whether a backpack or a display can have this address: 0x20 to 0x27, or 0x38 to 0x3f. */
bool i2c_scan_covers(int address);

/*
 * A plain read. Returns 0, or an errno value: EBUSY if a kernel driver has the address, and ENXIO
 * if nothing answers.
 */
int i2c_scan_read(int fd, int address, uint8_t *bytes, size_t size);

/*
 * Sets the error for a transfer that has just failed with errno, and returns false. The message
 * lists the addresses that do answer. The bus is scanned for them only once, until
 * i2c_scan_forget().
 */
bool i2c_no_answer(int fd, const struct bus_settings *settings, struct error *error);

void i2c_scan_forget(void);
