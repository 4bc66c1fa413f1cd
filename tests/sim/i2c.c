/* i2c-dev, and what can be on it: an SSD1803A, or a module behind an expander. */
#include "kernel.h"

#include <errno.h>
#include <linux/i2c-dev.h>

enum { LONGEST_MESSAGE = 8192, FASTEST_HZ = 400000, CONTINUATION = 0x80, DATA = 0x40 };

static struct pins backpack_pins(const struct sim *sim)
{
	const struct backpack *map = &sim->backpack;
	struct pins pins = {
		.rs = map->port >> map->rs & 1,
		.rw = map->rw >= 0 && map->port >> map->rw & 1,
		.e = map->port >> map->e & 1,
		.data = sim->floating_nibble,
	};

	for (int i = 0; i < 4; i++)
		pins.data |= (map->port >> map->data[i] & 1) << (4 + i);
	return pins;
}

void backpack_power_on(struct sim *sim)
{
	if (sim->wiring == PCF8574)
		sim->backpack.port = 0xff;
	else
		mcp_power_on(sim);
	sim->parallel.pins = backpack_pins(sim);
}

/* A port of a PCF8574 that is high is only pulled up, so the module may drive it. */
static void backpack_write(struct sim *sim, int64_t time, uint8_t byte)
{
	if (sim->wiring == PCF8574)
		sim->backpack.port = byte;
	else
		mcp_write(sim, byte);

	struct pins pins = backpack_pins(sim);
	int driven = sim->wiring == PCF8574 ? ~byte : mcp_outputs(sim), data = 0;

	for (int i = 0; i < 4; i++)
		data |= 1 << sim->backpack.data[i];
	sim->violations[CONTENTION] += pins.e && pins.rw && driven & data;
	parallel_drive(sim, time, pins);
}

static uint8_t backpack_read(struct sim *sim, int64_t time)
{
	int port = sim->backpack.port, answer = parallel_sense(sim, time);

	for (int i = 0; answer >= 0 && i < 4; i++)
		if (!(answer >> (4 + i) & 1))
			port &= ~(1 << sim->backpack.data[i]);
	return sim->wiring == PCF8574 ? port : mcp_read(sim, port);
}

static uint8_t ssd1803a_read(struct sim *sim, int64_t time)
{
	uint8_t byte = controller_answer(sim, time, sim->i2c_rs);

	controller_answered(sim, time, sim->i2c_rs);
	return byte;
}

/* `control` is the control byte in force, or -1 if one comes next. Returns the new `control`. */
static int ssd1803a_write(struct sim *sim, int64_t time, uint8_t byte, int control)
{
	if (sim->nibble_lost) {
		sim->nibble_lost = 0;
		return control;
	}
	if (control < 0) {
		sim->violations[FRAMING] += (byte & ~(CONTINUATION | DATA)) != 0;
		sim->i2c_rs = !!(byte & DATA);
		return byte;
	}
	controller_write(sim, time, sim->i2c_rs, byte);
	return control & CONTINUATION ? -1 : control;
}

/* A byte is nine clocks. One that is read is fetched before them, one written lands after. */
static int run_message(struct call *call, const struct i2c_msg *message)
{
	struct sim *sim = call->sim;
	int64_t clock = SECOND / sim->i2c_hz;
	int control = -1;

	call->time += 10 * clock;
	if (sim->wiring < I2C || message->addr != sim->i2c_address)
		return -EREMOTEIO;
	sim->violations[CLOCK] += sim->i2c_hz > FASTEST_HZ;
	if (sim->wiring == I2C)
		controller_begin_read(sim);
	for (unsigned i = 0; i < message->len; i++) {
		uint8_t *byte = &message->buf[i];
		int64_t start = call->time;

		if (sim->failing)
			return -EREMOTEIO;
		call->time += 9 * clock;
		if (message->flags & I2C_M_RD)
			*byte = (sim->wiring == I2C ? ssd1803a_read : backpack_read)(sim, start);
		else if (sim->wiring == I2C)
			control = ssd1803a_write(sim, call->time, *byte, control);
		else if (sim->wiring != PCF8574 && i == 0)
			sim->mcp.pointer = *byte;
		else
			backpack_write(sim, call->time, *byte);
	}
	return 0;
}

int i2c_transfer(struct call *call, const struct i2c_msg *messages, unsigned count)
{
	int result = 0;

	if (count == 0 || count > I2C_RDWR_IOCTL_MAX_MSGS)
		return -EINVAL;
	for (unsigned i = 0; i < count; i++)
		if (messages[i].len > LONGEST_MESSAGE)
			return -EINVAL;
	for (unsigned i = 0; i < count && result == 0; i++)
		result = run_message(call, &messages[i]);
	call->time += SECOND / call->sim->i2c_hz;
	return result < 0 ? result : (int)count;
}

int i2c_ioctl(struct call *call, unsigned request, void *argument)
{
	const struct i2c_rdwr_ioctl_data *batch = argument;

	switch (request) {
	case I2C_SLAVE:
		if (call->sim->address_held)
			return -EBUSY;
		call->file->i2c_address = (uintptr_t)argument;
		return 0;
	case I2C_FUNCS:
		*(unsigned long *)argument = I2C_FUNC_I2C;
		return 0;
	case I2C_RDWR:
		return i2c_transfer(call, batch->msgs, batch->nmsgs);
	default:
		return -ENOTTY;
	}
}
