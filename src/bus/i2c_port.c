/* One address on an i2c-dev adapter. */
#include "bus/i2c_port.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "bus/device.h"
#include "bus/i2c_scan.h"
#include "util/buf.h"
#include "util/log.h"

enum { STANDARD_HZ = 100000 };

/* A program cannot set the clock, but the device tree says what it is. */
static nanos adapter_hz(const char *device)
{
	char *node = realpath(device, NULL), path[DEVICE_NAME_SIZE + 64];
	struct buf cell = { 0 };
	uint32_t hz = 0;

	snprintf(path, sizeof path, "/sys/class/i2c-dev/%s/device/of_node/clock-frequency",
		 basename(node ? node : device));
	if (buf_read_file(&cell, path, sizeof hz) && cell.length == sizeof hz)
		memcpy(&hz, cell.data, sizeof hz);
	buf_free(&cell);
	free(node);
	return hz ? ntohl(hz) : STANDARD_HZ;
}

bool i2c_port_open(struct i2c_port *port, struct error *error)
{
	const struct bus_settings *settings = &port->bus.settings;
	const char *path = settings->device;
	nanos hz = settings->speed_hz ? settings->speed_hz : adapter_hz(path);
	unsigned long functions = 0;

	port->byte_ns = MAX(9 * SECOND / hz, MICROSECOND);
	if ((port->fd = device_open(path, DEVICE_I2C, error)) < 0 ||
	    !device_lock(port->fd, path, settings->address, error))
		return false;
	if (ioctl(port->fd, I2C_FUNCS, &functions) < 0)
		return device_failed(path, "use it as an I2C adapter", error);
	if (!(functions & I2C_FUNC_I2C))
		return fail(error, ERR_OFFLINE,
			    "%s speaks only SMBus; use an adapter that can do plain I2C", path);
	if (ioctl(port->fd, I2C_SLAVE, (unsigned long)settings->address) < 0)
		return errno != EBUSY ? device_failed(path, "set the address", error)
				      : fail(error, ERR_OFFLINE,
					     "%s: address 0x%02x is held by a kernel driver; "
					     "unbind it or remove its overlay",
					     path, settings->address);
	log_debug("%s: pacing for a clock of %d Hz", path, (int)hz);
	return true;
}

void i2c_port_close(struct bus *bus)
{
	struct i2c_port *port = (struct i2c_port *)bus;

	if (port->fd >= 0)
		close(port->fd);
}

bool i2c_port_exchange(struct i2c_port *port, uint8_t *bytes, size_t size, uint8_t *answer,
		       size_t answer_size, struct error *error)
{
	const struct bus_settings *settings = &port->bus.settings;
	uint16_t address = (uint16_t)settings->address;
	struct i2c_msg messages[] = { { address, 0, (uint16_t)size, bytes },
				      { address, I2C_M_RD, (uint16_t)answer_size, answer } };
	struct i2c_rdwr_ioctl_data transfer = { messages + !size, !!size + !!answer_size };

	clock_wait_until(port->bus.ready_at);
	if (ioctl(port->fd, I2C_RDWR, &transfer) < 0)
		return i2c_no_answer(port->fd, settings, error);
	i2c_scan_forget();
	return true;
}

bool i2c_port_transfer(struct i2c_port *port, uint8_t *bytes, size_t size, uint8_t *answer,
		       struct error *error)
{
	return i2c_port_exchange(port, bytes, size, answer, answer != NULL, error);
}
