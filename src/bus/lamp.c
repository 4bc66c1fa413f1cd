#include "bus/lamp.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bus/device.h"
#include "bus/lines.h"
#include "util/buf.h"

struct lamp {
	struct lines *line; /* or: */
	char path[DEVICE_NAME_SIZE + 40];
	int fd;
	long long brightest;
	bool active_low;
};

static bool open_led(struct lamp *lamp, const char *name, struct error *error)
{
	struct buf number = { 0 };

	snprintf(lamp->path, sizeof lamp->path, "/sys/class/leds/%s/max_brightness", name);
	if (!buf_read_file(&number, lamp->path, 32))
		error_set(error, ERR_OFFLINE, "%s: %s; `ls /sys/class/leds` lists the LEDs",
			  lamp->path, strerror(errno));
	else if ((lamp->brightest = strtoll(buf_string(&number), NULL, 10)) <= 0)
		error_set(error, ERR_OFFLINE, "%s holds no brightness", lamp->path);
	buf_free(&number);
	if (lamp->brightest <= 0)
		return false;
	snprintf(lamp->path, sizeof lamp->path, "/sys/class/leds/%s/brightness", name);
	return (lamp->fd = open(lamp->path, O_WRONLY | O_CLOEXEC)) >= 0 ||
	       fail(error, ERR_OFFLINE,
		    "%s: %s; the daemon's user must be able to write it: see paneld-wiring(7)",
		    lamp->path, strerror(errno));
}

static bool set_led(struct lamp *lamp, int percent, struct error *error)
{
	long long level = (lamp->brightest * percent + 99) / 100; /* 1% is still lit */
	char text[24];
	int length = snprintf(text, sizeof text, "%lld\n",
			      lamp->active_low ? lamp->brightest - level : level);

	return (ftruncate(lamp->fd, 0) == 0 &&
		pwrite(lamp->fd, text, (size_t)length, 0) == length) ||
	       device_failed(lamp->path, "write it", error);
}

struct lamp *lamp_open(const struct bus_settings *settings, struct error *error)
{
	const struct pin_settings *pin = &settings->backlight;
	struct lines_request request = {
		.chip = pin->chip, .names = &pin->line, .count = 1, .levels = !pin->active_low
	};
	struct lamp *lamp = xzalloc(sizeof *lamp);

	lamp->fd = -1;
	lamp->active_low = pin->active_low;
	if (settings->led[0] ? open_led(lamp, settings->led, error)
			     : (lamp->line = lines_open(&request, error)) != NULL)
		return lamp;
	lamp_close(lamp);
	return NULL;
}

bool lamp_set(struct lamp *lamp, int percent, struct error *error)
{
	if (lamp->line)
		return lines_set(lamp->line, (percent > 0) != lamp->active_low, error);
	return set_led(lamp, percent, error);
}

void lamp_close(struct lamp *lamp)
{
	if (!lamp)
		return;
	if (lamp->fd >= 0)
		close(lamp->fd);
	lines_close(lamp->line);
	free(lamp);
}
