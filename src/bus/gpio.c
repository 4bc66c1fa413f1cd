/* The parallel bus, 4 or 8 bits wide, on GPIO lines. */
#include <string.h>

#include "bus/driver.h"
#include "bus/lines.h"

/*
 * The minimum times of the RW1073 and HD44780U at 3.3 V. The time for which E is high also covers
 * the data set-up time and the read delay.
 */
enum { CONTROL_SETUP_NS = 60, E_WIDTH_NS = 450, E_CYCLE_NS = 1000, HOLD_NS = 20 };

/* The RW1073 needs half an oscillator period more once its busy flag has fallen. */
#define AFTER_BUSY_FLAG (6 * MICROSECOND)

/* No instruction takes this long even at 50 kHz, so after it the flag must be misread. */
#define BUSY_FLAG_TIMEOUT (9 * MILLISECOND)

/* The order of the lines. R/W is left out if it is not wired, and the data lines move down. */
enum { E = 1 << 0, RS = 1 << 1, RW = 1 << 2 };

/*
 * All lines are one libgpiod request, so that a single system call moves E and the data together.
 * With read_back the data lines are a second request, because libgpiod 1 can only change the
 * direction of a whole request.
 */
struct gpio {
	struct bus bus;
	struct lines *lines, *data;
	unsigned data_shift;
	unsigned control, data_levels;
	bool listening; /* the data lines are inputs */
	/* The last step was a strobe, so the busy flag cannot be read yet. */
	bool strobed;
	nanos rose_at, fell_at;
	struct error *error; /* during `send` */
};

static bool gpio_open(struct bus *bus, struct bus_peer peer, struct error *error)
{
	struct gpio *gpio = (struct gpio *)bus;
	const struct bus_settings *settings = &bus->settings;
	struct line_name names[MAX_LINES] = { settings->e, settings->rs, settings->rw };
	struct lines_request request = { .chip = settings->device, .names = names, .lock = true };
	unsigned width = (unsigned)settings->data_lines;

	bus->width = settings->data_lines;
	/* An instruction takes 39/43 of a RAM write; moving RS takes one more system call. */
	bus->costs = (struct op_costs){ peer.data_ns * 39 / 43, peer.data_ns, 1000 };
	gpio->data_shift = settings->rw.text[0] ? 3 : 2;
	memcpy(names + gpio->data_shift, settings->data, width * sizeof *names);
	request.count = gpio->data_shift + (settings->read_back ? 0 : width);
	if (!(gpio->lines = lines_open(&request, error)))
		return false;
	request = (struct lines_request){ settings->device, settings->data, .count = width };
	return !settings->read_back || (gpio->data = lines_open(&request, error));
}

static void gpio_close(struct bus *bus)
{
	struct gpio *gpio = (struct gpio *)bus;

	lines_close(gpio->data);
	lines_close(gpio->lines);
}

static bool drive(struct gpio *gpio, unsigned control)
{
	unsigned data = gpio->data ? 0 : gpio->data_levels << gpio->data_shift;

	gpio->control = control;
	return lines_set(gpio->lines, control | data, gpio->error);
}

/* Sets RS and R/W. The data lines become inputs before the controller may drive them. */
static bool set_control(struct gpio *gpio, unsigned control)
{
	if (control == gpio->control)
		return true;
	clock_wait_until(gpio->fell_at + HOLD_NS);
	if (control & RW && !gpio->listening) {
		if (!lines_turn(gpio->data, LINE_INPUT, 0, gpio->error))
			return false;
		gpio->listening = true;
	}
	if (!drive(gpio, control))
		return false;
	clock_wait_until(clock_now() + CONTROL_SETUP_NS);
	return true;
}

/* One pulse of E. If `read` is given, the data lines are sampled into it while E is high. */
static bool pulse(struct gpio *gpio, unsigned *read)
{
	clock_wait_until(MAX(gpio->rose_at + E_CYCLE_NS, gpio->fell_at + E_WIDTH_NS));
	if (!drive(gpio, gpio->control | E))
		return false;
	gpio->rose_at = clock_now();
	clock_wait_until(gpio->rose_at + E_WIDTH_NS);
	if ((read && !lines_get(gpio->data, read, gpio->error)) || !drive(gpio, gpio->control & ~E))
		return false;
	gpio->fell_at = clock_now();
	return true;
}

static bool write_lines(struct gpio *gpio, unsigned levels)
{
	bool set = true;

	if (gpio->listening)
		set = lines_turn(gpio->data, LINE_OUTPUT, levels, gpio->error);
	else if (gpio->data && levels != gpio->data_levels)
		set = lines_set(gpio->data, levels, gpio->error);
	gpio->listening = false;
	gpio->data_levels = levels;
	return set && pulse(gpio, NULL);
}

static bool read_byte(struct gpio *gpio, unsigned rs, uint8_t *byte)
{
	unsigned first = 0, second = 0;

	if (!set_control(gpio, RW | rs) || !pulse(gpio, &first) ||
	    (gpio->bus.width == 4 && !pulse(gpio, &second)))
		return false;
	*byte = (uint8_t)(gpio->bus.width == 4 ? first << 4 | second : first);
	return true;
}

/* Moves `ready_at` to just after the controller itself says that it is ready. */
static bool await_busy_flag(struct gpio *gpio)
{
	if (gpio->strobed)
		clock_wait_until(gpio->bus.ready_at);
	nanos give_up = clock_now() + BUSY_FLAG_TIMEOUT;

	for (;;) {
		bool last_try = clock_now() > give_up;
		uint8_t status;

		if (!read_byte(gpio, 0, &status))
			return false;
		if (!(status & 0x80))
			break;
		if (last_try)
			return fail(gpio->error, ERR_OFFLINE,
				    "the controller's busy flag stays set; check the R/W and D7 "
				    "wires, or turn read_back off");
	}
	gpio->bus.ready_at = clock_now() + AFTER_BUSY_FLAG;
	return true;
}

static bool run_op(struct gpio *gpio, struct op *op)
{
	if (gpio->data && op->kind != OP_STROBE && !await_busy_flag(gpio))
		return false;
	if (op->kind == OP_READ) {
		clock_wait_until(gpio->bus.ready_at);
		return read_byte(gpio, RS, &op->byte);
	}
	if (!set_control(gpio, op->kind == OP_DATA ? RS : 0))
		return false;
	clock_wait_until(gpio->bus.ready_at);
	if (gpio->bus.width == 8)
		return write_lines(gpio, op->byte);
	return write_lines(gpio, op->byte >> 4) &&
	       (op->kind == OP_STROBE || write_lines(gpio, op->byte & 0x0f));
}

static size_t gpio_send(struct bus *bus, struct op *ops, UNUSED size_t count, UNUSED nanos budget,
			struct error *error)
{
	struct gpio *gpio = (struct gpio *)bus;

	gpio->error = error;
	if (!run_op(gpio, ops))
		return 0;
	bus->ready_at = gpio->fell_at + ops->busy_ns;
	gpio->strobed = ops->kind == OP_STROBE;
	return 1;
}

const struct bus_driver gpio_driver = {
	.size = sizeof(struct gpio),
	.open = gpio_open,
	.close = gpio_close,
	.send = gpio_send,
};
