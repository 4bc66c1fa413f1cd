/*
 * What all buses share: splitting work into short slices, pauses, and the reset and backlight
 * lines.
 */
#include "bus/bus.h"

#include <stdlib.h>

#include "bus/backlight.h"
#include "bus/driver.h"
#include "bus/lines.h"

/* The longest run of bus work. A full frame on a fast bus takes 5.1 ms, and so just fits. */
#define SLICE (5500 * MICROSECOND)

const char *const bus_type_names[BUS_TYPES] = { "virtual", "gpio",     "spi",     "i2c",
						"pcf8574", "mcp23008", "mcp23017" };

static const struct bus_driver *const drivers[BUS_TYPES] = {
	[BUS_VIRTUAL] = &virtual_driver,   [BUS_GPIO] = &gpio_driver,
	[BUS_SPI] = &spi_driver,           [BUS_I2C] = &i2c_driver,
	[BUS_PCF8574] = &expander_driver,  [BUS_MCP23008] = &expander_driver,
	[BUS_MCP23017] = &expander_driver,
};

static bool has_backlight_output(const struct bus_settings *settings)
{
	return settings->backlight.line.text[0] || settings->led[0];
}

static bool open_side_lines(struct bus *bus, struct error *error)
{
	const struct bus_settings *settings = &bus->settings;

	if (settings->reset.line.text[0]) {
		struct lines_request request = { .chip = settings->reset.chip,
						 .names = &settings->reset.line,
						 .count = 1,
						 .levels = 1 };

		if (!(bus->reset = lines_open(&request, error)))
			return false;
	}
	return !has_backlight_output(settings) ||
	       (bus->backlight = backlight_output_open(settings, error));
}

struct bus *bus_open(const struct bus_settings *settings, struct bus_peer peer, struct error *error)
{
	const struct bus_driver *driver = drivers[settings->type];
	struct bus *bus = xzalloc(driver->size);

	bus->driver = driver;
	bus->settings = *settings;
	if (driver->open(bus, peer, error) && open_side_lines(bus, error))
		return bus;
	bus_close(bus);
	return NULL;
}

void bus_close(struct bus *bus)
{
	if (!bus)
		return;
	backlight_output_close(bus->backlight);
	lines_close(bus->reset);
	if (bus->driver->close)
		bus->driver->close(bus);
	free(bus);
}

static bool is_on_wire(const struct op *op)
{
	return op->kind != OP_RESET && op->kind != OP_PAUSE;
}

static bool run_off_wire(struct bus *bus, const struct op *op, struct error *error)
{
	if (op->kind == OP_RESET && bus->reset) {
		clock_wait_until(bus->ready_at);
		if (!lines_set(bus->reset, !op->byte, error))
			return false;
	}
	if (!bus->model)
		bus->ready_at = MAX(bus->ready_at, clock_now()) + op->busy_ns;
	return true;
}

bool bus_run(struct bus *bus, struct op *ops, size_t count, size_t *done, struct error *error)
{
	nanos start = clock_now(), end = start + SLICE;

	for (nanos now = start; *done < count && MAX(now, bus->ready_at) < end; now = clock_now()) {
		struct op *next = ops + *done;
		size_t run = 0;

		while (*done + run < count && is_on_wire(next + run))
			run++;
		if (run)
			run = bus->driver->send(bus, next, run, end - MAX(now, bus->ready_at),
						error);
		else
			run = run_off_wire(bus, next, error);
		if (!run)
			return false;
		*done += run;
		if (next[run - 1].kind == OP_PAUSE && !bus->model)
			break;
	}
	return true;
}

bool bus_lost_power(struct bus *bus)
{
	return bus->driver->lost_power && bus->driver->lost_power(bus);
}

bool bus_has_backlight(const struct bus_settings *settings)
{
	return has_backlight_output(settings) || settings->type == BUS_VIRTUAL ||
	       settings->pins.lights;
}

bool bus_set_backlight(struct bus *bus, int percent, struct error *error)
{
	if (bus->backlight && !backlight_output_set(bus->backlight, percent, error))
		return false;
	return !bus->driver->light || bus->driver->light(bus, percent > 0, error);
}

bool bus_read_buttons(struct bus *bus, unsigned *pressed, struct error *error)
{
	*pressed = 0;
	return !bus->driver->buttons || bus->driver->buttons(bus, pressed, error);
}
