/* Looks for display adapters on an I2C bus, by reading alone. */
#include "bus/i2c_scan.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "util/buf.h"

/*
 * The last scan's result. It is kept between retries, so that the other devices on the bus are not
 * read each time.
 */
static struct {
	char device[DEVICE_NAME_SIZE];
	int address; /* the one that was silent; 0 before the first scan */
	char advice[256];
} last_scan;

bool i2c_scan_covers(int address)
{
	return (address & ~7) == 0x20 || (address & ~7) == 0x38;
}

/* Adapter drivers differ in how they report a missing acknowledgement. */
static bool is_silence(int number)
{
	return number == ENXIO || number == EREMOTEIO || number == EIO;
}

int i2c_scan_read(int fd, int address, uint8_t *bytes, size_t size)
{
	struct i2c_msg message = { (uint16_t)address, I2C_M_RD, (uint16_t)size, bytes };
	struct i2c_rdwr_ioctl_data transfer = { &message, 1 };

	if (ioctl(fd, I2C_SLAVE, (unsigned long)address) < 0 || ioctl(fd, I2C_RDWR, &transfer) < 0)
		return is_silence(errno) ? ENXIO : errno;
	return 0;
}

static void scan(int fd, const struct bus_settings *settings)
{
	struct buf others = { 0 };
	int count = 0, result = 0;
	uint8_t byte;

	/* Any other error ends the scan: on a stuck bus each address would cost a timeout. */
	for (int address = 0; address < 0x80 && (!result || result == ENXIO || result == EBUSY);
	     address++)
		if (i2c_scan_covers(address) && address != settings->address &&
		    (result = i2c_scan_read(fd, address, &byte, 1)) == 0)
			buf_printf(&others, "%s0x%02x", count++ ? ", " : "", address);
	if (count)
		snprintf(last_scan.advice, sizeof last_scan.advice,
			 "%s %s, so if the display is there, correct display.bus.address or run "
			 "paneld-setup",
			 others.data, count > 1 ? "answer" : "answers");
	else
		copy_string(last_scan.advice, sizeof last_scan.advice,
			    "no other display address answers, so check the wires and the power; "
			    "`i2cdetect` lists every address");
	copy_string(last_scan.device, sizeof last_scan.device, settings->device);
	last_scan.address = settings->address;
	buf_free(&others);
}

bool i2c_no_answer(int fd, const struct bus_settings *settings, struct error *error)
{
	int cause = errno;

	if (is_silence(cause) && (last_scan.address != settings->address ||
				  strcmp(last_scan.device, settings->device) != 0))
		scan(fd, settings);
	return fail(error, ERR_OFFLINE, "%s: no answer from address 0x%02x (%s); %s",
		    settings->device, settings->address, strerror(cause),
		    is_silence(cause) ? last_scan.advice : "check the wires and the power");
}

void i2c_scan_forget(void)
{
	last_scan.address = 0;
}
