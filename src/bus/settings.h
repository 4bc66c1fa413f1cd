/* How the module is wired. Plain data, zero-filled, so that two can be compared with memcmp. */
#pragma once

#include "util/base.h"

enum { DEVICE_NAME_SIZE = 128, LINE_NAME_SIZE = 32 };

enum bus_type {
	BUS_VIRTUAL,
	BUS_GPIO,
	BUS_SPI,
	BUS_I2C,
	BUS_PCF8574,
	BUS_MCP23008,
	BUS_MCP23017,
	BUS_TYPES
};

#define EXPANDER_BUSES (1u << BUS_PCF8574 | 1u << BUS_MCP23008 | 1u << BUS_MCP23017)

static inline bool is_expander(enum bus_type type)
{
	return EXPANDER_BUSES >> type & 1;
}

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

/* Which pin of an I2C expander goes where. An MCP23017's B0 to B7 are 8 to 15. */
struct expander_pins {
	int rs, rw, e, data[4]; /* rw is -1 if it is tied to ground */
	unsigned lights;        /* a bit for each pin; a colour backlight has three */
	bool backlight_active_low;
	unsigned buttons; /* a bit for each pin; their names are in struct button_settings */
};

struct bus_settings {
	enum bus_type type;
	char device[DEVICE_NAME_SIZE]; /* the spidev or i2c-dev node, or the GPIO chip */
	int address;                   /* I2C */
	int speed_hz;                  /* 0 if not given */
	struct line_name rs, e, rw, data[8];
	int data_lines; /* GPIO: 4 (D4 to D7) or 8 */
	struct expander_pins pins;
	bool read_back;
	struct pin_settings reset;     /* always active low; `active_low` is ignored */
	struct pin_settings backlight; /* a GPIO line for the backlight, unless `led` is set */
	char led[DEVICE_NAME_SIZE];    /* a name under /sys/class/leds */
};

enum { MAX_BUTTONS = 16, EXPANDER_PINS = 16, KEY_NAME_SIZE = 32 };

struct button_settings {
	char chip[DEVICE_NAME_SIZE];
	int count;
	char names[MAX_BUTTONS][KEY_NAME_SIZE];
	struct line_name lines[MAX_BUTTONS];
	struct line_name encoder[2]; /* a and b */
	int encoder_steps;           /* transitions in a detent; 0 if there is no encoder */
	char pin_names[EXPANDER_PINS][KEY_NAME_SIZE]; /* of the buttons on the display's expander */
	bool active_low; /* also picks the bias: pull-up if set, else pull-down */
	int debounce_ms;
};
