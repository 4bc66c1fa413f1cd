/* Opens and locks a device node, and explains why that failed. */
#include "bus/device.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

static const struct {
	const char *group, *if_missing;
} kinds[] = {
	[DEVICE_GPIO] = { "gpio", "`gpiodetect` lists the GPIO chips" },
	[DEVICE_SPI] = { "spi", "enable SPI (on a Raspberry Pi: dtparam=spi=on in config.txt, "
				"then reboot)" },
	[DEVICE_I2C] = { "i2c", "enable I2C (on a Raspberry Pi: dtparam=i2c_arm=on in config.txt, "
				"then reboot) and load the i2c-dev module" },
};

int device_open(const char *path, enum device_kind kind, struct error *error)
{
	int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY);

	if (fd >= 0)
		return fd;
	if (errno == ENOENT || errno == ENODEV || errno == ENXIO)
		error_set(error, ERR_OFFLINE, "%s does not exist; %s", path,
			  kinds[kind].if_missing);
	else if (errno == EACCES || errno == EPERM)
		error_set(error, ERR_OFFLINE,
			  "%s: permission denied; join the group that owns it (usually: sudo "
			  "usermod -aG %s USER) and log in again, or install paneld's udev rules",
			  path, kinds[kind].group);
	else
		device_failed(path, "open it", error);
	return -1;
}

bool device_lock(int fd, const char *path, int part, struct error *error)
{
	struct flock lock = { .l_type = F_WRLCK, .l_start = part, .l_len = 1 };

	if (fcntl(fd, F_OFD_SETLK, &lock) == 0)
		return true;
	if (errno != EAGAIN && errno != EACCES)
		return device_failed(path, "lock it", error);
	return fail(error, ERR_TAKEN,
		    "the display on %s is already in use by another paneld; stop that one first "
		    "(systemctl stop paneld), or send it your commands",
		    path);
}

bool device_failed(const char *path, const char *doing, struct error *error)
{
	return fail(error, ERR_OFFLINE, "%s: cannot %s: %s", path, doing, strerror(errno));
}
