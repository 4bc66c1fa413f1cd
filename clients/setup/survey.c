/* Reads every address that a display can have, and judges each device by its answer. */
#include "survey.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "bus/bus.h"
#include "bus/device.h"
#include "bus/i2c_scan.h"
#include "pin_maps.h"

#define HEADER_BUS "/dev/i2c-1" /* the one on a Raspberry Pi's pins 3 and 5 */

enum { BUSES = 64, READING_SIZE = 44, MOST_DEVICES = 12 };
enum { MCP23008_REGISTERS = 11, MCP23017_REGISTERS = 22, SSD1803A_ID = 0x1a, US2066_ID = 0x21 };
enum { IOCON = 0x05, IOCON_PAIRED = 0x0a, BANK = 0x80, SEQOP = 0x20 };
enum { PLATE_BUTTONS = 0x1f }; /* high at rest, like the pins of a fresh PCF8574 */

enum { PCF8574, MCP23008, MCP23017, SSD1803A, US2066 };

static const struct adapter adapters[] = {
	[PCF8574] = { "a PCF8574 backpack", "hd44780-20x4", BUS_PCF8574 },
	[MCP23008] = { "an MCP23008 backpack", "hd44780-20x4", BUS_MCP23008 },
	[MCP23017] = { "an MCP23017 plate", "hd44780-16x2", BUS_MCP23017 },
	[SSD1803A] = { "an EA DOGM204", "dogm204", BUS_I2C },
	[US2066] = { "a US2066 OLED", "us2066-20x4", BUS_I2C },
};

static bool repeats(const uint8_t *bytes, size_t period)
{
	return memcmp(bytes, bytes + period, READING_SIZE - period) == 0;
}

static bool is_controller_address(int address)
{
	return address == 0x3c || address == 0x3d;
}

/*
 * Tells chips apart by several bytes read in a row. A PCF8574 repeats the levels of its pins, an
 * MCP gives its registers in turn, and a controller gives its ID.
 */
static const struct adapter *judge(struct finding *finding, const uint8_t *bytes)
{
	finding->reading = *bytes;
	if (is_controller_address(finding->address)) {
		if (memchr(bytes, SSD1803A_ID, READING_SIZE) && !repeats(bytes, 1))
			return &adapters[SSD1803A];
		if (memchr(bytes, US2066_ID, READING_SIZE) && !repeats(bytes, 1))
			return &adapters[US2066];
		finding->doubt = "Graphic OLEDs, which paneld cannot drive, have this address too.";
		return &adapters[repeats(bytes, 1) && pin_maps_look_fresh(*bytes) ? PCF8574
										  : SSD1803A];
	}
	if (repeats(bytes, 1)) {
		if (*bytes == 0xff)
			finding->doubt = "All its pins are high, as on a relay board.";
		return &adapters[PCF8574];
	}
	if (finding->address > 0x27)
		return NULL;
	if (repeats(bytes, MCP23008_REGISTERS))
		return &adapters[MCP23008];
	return repeats(bytes, MCP23017_REGISTERS) ? &adapters[MCP23017] : NULL;
}

/* An MCP that a daemon drives reads like a PCF8574, and a controller may give no ID. */
static void trust_config(struct finding *finding, enum bus_type type, bool in_use)
{
	if (in_use || !finding->adapter || finding->doubt)
		for (size_t i = LENGTH(adapters); i--;)
			if (adapters[i].type == type)
				finding->adapter = &adapters[i];
}

static void survey_address(struct survey *survey, int fd, struct finding finding,
			   const struct config *config)
{
	const struct bus_settings *bus = config ? &config->display.bus : NULL;
	bool is_controller = is_controller_address(finding.address);
	uint8_t bytes[READING_SIZE] = { 0 };
	struct error error;

	finding.configured =
		bus && bus->address == finding.address && strcmp(bus->device, finding.device) == 0;
	bool in_use = !device_lock(fd, finding.device, finding.address, &error) &&
		      error.code == ERR_TAKEN;
	/*
	 * A read can move a controller's address counter, so one that a daemon drives is not read.
	 */
	int result = in_use && is_controller
			     ? 0
			     : i2c_scan_read(fd, finding.address, bytes, sizeof bytes);

	if (result == EBUSY)
		buf_printf(
			&survey->advice,
			"Address 0x%02x on %s is held by a kernel driver. If that is the display, "
			"remove the driver's overlay.\n",
			finding.address, finding.device);
	if (result)
		return;
	finding.adapter = judge(&finding, bytes);
	if (bus && finding.configured)
		trust_config(&finding, bus->type, in_use);
	else if (in_use)
		finding.doubt = "A running paneld drives it already.";
	if (!finding.adapter)
		buf_printf(&survey->advice,
			   "The device at 0x%02x on %s is not a display adapter.\n",
			   finding.address, finding.device);
	else if (survey->count < MAX_FINDINGS)
		survey->findings[survey->count++] = finding;
}

/*
 * False if it is no bus for a display: a PC's SMBus, or one on which nearly every address seems
 * to answer, as when SDA is held low.
 */
static bool survey_bus(struct survey *survey, int fd, struct finding where,
		       const struct config *config)
{
	unsigned long functions = 0;
	size_t before = survey->count;

	if (ioctl(fd, I2C_FUNCS, &functions) < 0 || !(functions & I2C_FUNC_I2C)) {
		buf_printf(&survey->advice, "%s cannot do plain I2C, which paneld needs.\n",
			   where.device);
		return false;
	}
	for (where.address = 0; where.address < 0x80; where.address++)
		if (i2c_scan_covers(where.address))
			survey_address(survey, fd, where, config);
	if (survey->count - before <= MOST_DEVICES)
		return true;
	survey->count = before;
	buf_printf(&survey->advice,
		   "Every address answers on %s. If the display is there, SDA is stuck low.\n",
		   where.device);
	return false;
}

static int unlikeliness(const struct finding *finding)
{
	bool usual_address = finding->address == 0x27 || finding->address == 0x3f;

	return 8 * !finding->configured + 4 * !!finding->doubt +
	       2 * (strcmp(finding->device, HEADER_BUS) != 0) +
	       (finding->adapter == &adapters[PCF8574] && !usual_address);
}

static int compare_findings(const void *first, const void *second)
{
	const struct finding *a = first, *b = second;

	return unlikeliness(a) - unlikeliness(b) ?: a->address - b->address;
}

static void advise(struct buf *advice, const struct buf *searched, bool has_header_bus)
{
	if (searched->length)
		buf_printf(
			advice,
			"If the display is on %s, check its four wires: VCC, GND, SDA (pin 3 of a "
			"Raspberry Pi) and SCL (pin 5). SDA and SCL are easily swapped.\n",
			searched->data);
	if (!has_header_bus)
		buf_printf(
			advice,
			"%s. To turn it on, on a Raspberry Pi:\n"
			"    sudo raspi-config nonint do_i2c 0\n"
			"Or put dtparam=i2c_arm=on in config.txt and reboot. Other boards have an "
			"overlay for it. The module i2c-dev must be loaded too.\n",
			searched->length ? "There is no " HEADER_BUS ", so I2C may be off"
					 : "I2C is off");
}

void survey_i2c(struct survey *survey, const struct config *config)
{
	struct buf searched = { 0 };
	bool has_header_bus = false;
	struct error error;

	*survey = (struct survey){ 0 };
	for (int bus = 0; bus < BUSES; bus++) {
		struct finding where = { 0 };

		snprintf(where.device, sizeof where.device, "/dev/i2c-%d", bus);
		if (access(where.device, F_OK) < 0)
			continue;
		int fd = device_open(where.device, DEVICE_I2C, &error);

		has_header_bus |= strcmp(where.device, HEADER_BUS) == 0;
		if (fd < 0) {
			buf_printf(&survey->advice, "%s. Or run paneld-setup with sudo.\n",
				   error.message);
			continue;
		}
		if (survey_bus(survey, fd, where, config))
			buf_printf(&searched, "%s%s", searched.length ? " or " : "", where.device);
		close(fd);
	}
	qsort(survey->findings, survey->count, sizeof survey->findings[0], compare_findings);
	advise(&survey->advice, &searched, has_header_bus);
	buf_truncate(&survey->advice, survey->advice.length - !!survey->advice.length);
	buf_free(&searched);
}

/*
 * Reads a register of an MCP. A PCF8574 would put the register's number on its pins and return
 * that, so it cannot seem to have SEQOP set.
 */
static uint8_t read_register(int fd, int address, uint8_t number)
{
	uint8_t value = 0;
	struct i2c_msg messages[] = { { (uint16_t)address, 0, 1, &number },
				      { (uint16_t)address, I2C_M_RD, 1, &value } };

	return ioctl(fd, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ messages, 2 }) < 0 ? 0 : value;
}

static const struct adapter *probe_expander(int fd, int address)
{
	uint8_t iocon = read_register(fd, address, IOCON);

	if (iocon & SEQOP)
		return &adapters[iocon & BANK ? MCP23017 : MCP23008];
	return &adapters[read_register(fd, address, IOCON_PAIRED) & SEQOP ? MCP23017 : PCF8574];
}

void finding_identify(struct finding *finding)
{
	uint8_t bytes[READING_SIZE];
	struct error error;
	int fd = finding->address > 0x27 ? -1 : device_open(finding->device, DEVICE_I2C, &error);

	if (fd < 0)
		return;
	if (device_lock(fd, finding->device, finding->address, &error) &&
	    i2c_scan_read(fd, finding->address, bytes, sizeof bytes) == 0) {
		const struct adapter *found = judge(finding, bytes);
		/*
		 * The probe sends junk to a display on a PCF8574, so an ordinary backpack is not
		 * probed.
		 */
		bool is_fresh = pin_maps_look_fresh(*bytes) && (~*bytes & PLATE_BUTTONS);
		bool is_ordinary =
			found == finding->adapter && (finding->address == 0x27 || is_fresh);

		if (found == &adapters[PCF8574] && !is_ordinary)
			found = probe_expander(fd, finding->address);
		finding->adapter = found ?: finding->adapter;
	}
	close(fd);
}

void finding_write_bus(const struct finding *finding, const char *pins, char bus[BUS_TEXT_SIZE])
{
	snprintf(bus, BUS_TEXT_SIZE, "{type: %s, device: %s, address: 0x%02x%s%s}",
		 bus_type_names[finding->adapter->type], finding->device, finding->address,
		 pins ? ", pins: " : "", pins ?: "");
}
