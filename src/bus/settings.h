/* How the module is wired. Plain data, zero-filled, so that two can be compared with memcmp. */
#pragma once

#include "util/base.h"

enum { DEVICE_NAME_SIZE = 128, LINE_NAME_SIZE = 32 };

enum bus_type { BUS_VIRTUAL, BUS_GPIO, BUS_SPI, BUS_I2C, BUS_PCF8574, BUS_TYPES };

/* A GPIO line as the user wrote it: a decimal offset, or a name such as GPIO7. Empty if unused. */
struct line_name {
	char text[LINE_NAME_SIZE];
};

/* One GPIO output. A chip is a path, a name such as gpiochip0, a number or a label. */
struct pin_settings {
	char chip[DEVICE_NAME_SIZE];
	struct line_name line;
	bool active_low;
};

/* Which of a PCF8574's ports P0 to P7 goes where; -1 for rw or backlight if there is none. */
struct backpack_pins {
	int rs, rw, e, backlight, data[4];
	bool backlight_active_low;
};

struct bus_settings {
	enum bus_type type;
	char device[DEVICE_NAME_SIZE]; /* the spidev or i2c-dev node, or the GPIO chip */
	int address;                   /* I2C */
	int speed_hz;                  /* 0 if not given */
	struct line_name rs, e, rw, data[8];
	int data_lines; /* GPIO: 4 (D4 to D7) or 8 */
	struct backpack_pins pins;
	bool read_back;
	struct pin_settings reset;     /* always active low; `active_low` is not looked at */
	struct pin_settings backlight; /* or: */
	char led[DEVICE_NAME_SIZE];    /* a name under /sys/class/leds */
};

enum { MAX_BUTTONS = 16, KEY_NAME_SIZE = 32 };

struct button_settings {
	char chip[DEVICE_NAME_SIZE];
	int count;
	char names[MAX_BUTTONS][KEY_NAME_SIZE];
	struct line_name lines[MAX_BUTTONS];
	bool active_low; /* also picks the bias: pull-up if set, else pull-down */
	int debounce_ms;
};
