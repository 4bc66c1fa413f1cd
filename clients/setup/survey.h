/* Finds what may be a display on the I2C buses. No read proves that one is there. */
#pragma once

#include "draft.h"

enum { MAX_FINDINGS = 32 };

struct adapter {
	const char *title;  /* with "a" or "an" in front */
	const char *module; /* the likeliest */
	enum bus_type type;
};

struct finding {
	char device[24];
	int address;
	const struct adapter *adapter;
	uint8_t reading;   /* the first byte that it gave */
	const char *doubt; /* a sentence on why it may be the wrong one, or NULL */
	bool configured;   /* the configuration names this device and address already */
};

struct survey {
	struct finding findings[MAX_FINDINGS]; /* the likeliest first */
	size_t count;
	struct buf advice; /* what to check if the display is not among them; the caller frees it */
};

/* Only reads. `config` is the present one, or NULL. */
void survey_i2c(struct survey *survey, const struct config *config);

/*
 * Examines an expander again once no daemon has it. An MCP that a program has left in its streaming
 * mode reads like a PCF8574. Telling them apart needs a write, so the user must have agreed.
 */
void finding_identify(struct finding *finding);

/* The value of `display.bus`. `pins` may be NULL. */
void finding_write_bus(const struct finding *finding, const char *pins, char bus[BUS_TEXT_SIZE]);
