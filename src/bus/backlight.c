/* Switches a GPIO line, or writes a brightness under /sys/class/leds. */
#include "bus/backlight.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bus/device.h"
#include "bus/lines.h"
#include "util/buf.h"

struct backlight_output {
	struct lines *line; /* NULL if an LED is used */
	char path[DEVICE_NAME_SIZE + 40];
	int fd;
	long long brightest;
	bool active_low;
};

static bool open_led(struct backlight_output *output, const char *name, struct error *error)
{
	struct buf number = { 0 };

	snprintf(output->path, sizeof output->path, "/sys/class/leds/%s/max_brightness", name);
	if (!buf_read_file(&number, output->path, 32))
		error_set(error, ERR_OFFLINE, "%s: %s; `ls /sys/class/leds` lists the LEDs",
			  output->path, strerror(errno));
	else if ((output->brightest = strtoll(buf_string(&number), NULL, 10)) <= 0)
		error_set(error, ERR_OFFLINE, "%s holds no brightness", output->path);
	buf_free(&number);
	if (output->brightest <= 0)
		return false;
	snprintf(output->path, sizeof output->path, "/sys/class/leds/%s/brightness", name);
	return (output->fd = open(output->path, O_WRONLY | O_CLOEXEC)) >= 0 ||
	       fail(error, ERR_OFFLINE,
		    "%s: %s; the daemon's user must be able to write it: see paneld-wiring(7)",
		    output->path, strerror(errno));
}

static bool set_led(struct backlight_output *output, int percent, struct error *error)
{
	/* Rounded up, so that 1% is still lit. */
	long long level = (output->brightest * percent + 99) / 100;
	char text[24];
	int length = snprintf(text, sizeof text, "%lld\n",
			      output->active_low ? output->brightest - level : level);

	return (ftruncate(output->fd, 0) == 0 &&
		pwrite(output->fd, text, (size_t)length, 0) == length) ||
	       device_failed(output->path, "write it", error);
}

struct backlight_output *backlight_output_open(const struct bus_settings *settings,
					       struct error *error)
{
	const struct pin_settings *pin = &settings->backlight;
	struct lines_request request = {
		.chip = pin->chip, .names = &pin->line, .count = 1, .levels = !pin->active_low
	};
	struct backlight_output *output = xzalloc(sizeof *output);

	output->fd = -1;
	output->active_low = pin->active_low;
	if (settings->led[0] ? open_led(output, settings->led, error)
			     : (output->line = lines_open(&request, error)) != NULL)
		return output;
	backlight_output_close(output);
	return NULL;
}

bool backlight_output_set(struct backlight_output *output, int percent, struct error *error)
{
	if (output->line)
		return lines_set(output->line, (percent > 0) != output->active_low, error);
	return set_led(output, percent, error);
}

void backlight_output_close(struct backlight_output *output)
{
	if (!output)
		return;
	if (output->fd >= 0)
		close(output->fd);
	lines_close(output->line);
	free(output);
}
