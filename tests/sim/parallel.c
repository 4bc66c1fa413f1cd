/* The 4-bit and 8-bit interface, with the datasheets' timing for a supply below 4.5 V. */
#include "sim.h"

enum {
	E_CYCLE = 1000,
	E_WIDTH = 450,
	CONTROL_SETUP = 60,
	CONTROL_HOLD = 20,
	DATA_SETUP = 195,
	DATA_HOLD = 10,
	READ_DELAY = 360,
};

static void rise(struct sim *sim, int64_t time)
{
	struct parallel_port *port = &sim->parallel;

	sim->violations[PULSE] += time - port->rose < E_CYCLE || time - port->fell < E_WIDTH;
	sim->violations[SETUP] += time - port->control_moved < CONTROL_SETUP;
	port->rose = time;
	if (!port->pins.rw)
		return;
	if (!port->second_half)
		port->answer = controller_answer(sim, time, port->pins.rs);
	port->output = port->second_half ? (port->answer << 4 & 0xf0) : port->answer;
}

/* Reads and writes share one count of halves, which is why a stray pulse upsets both. */
static void latch(struct sim *sim, int64_t time)
{
	struct parallel_port *port = &sim->parallel;
	struct pins pins = port->pins;

	if (!pins.rw && !controller_listens(sim, time))
		return;
	if (oled_synchronise(sim, pins.rs || pins.rw, pins.data >> 4))
		return;
	if (!sim->chip.r.dl && !port->second_half) {
		port->second_half = 1;
		port->first_nibble = pins.rw ? port->first_nibble : pins.data & 0xf0;
		return;
	}

	int byte = port->second_half ? port->first_nibble | pins.data >> 4 : pins.data;

	port->second_half = 0;
	if (pins.rw)
		controller_answered(sim, time, pins.rs);
	else
		controller_write(sim, time, pins.rs, byte);
}

static void fall(struct sim *sim, int64_t time)
{
	struct parallel_port *port = &sim->parallel;

	sim->violations[PULSE] += time - port->rose < E_WIDTH;
	sim->violations[SETUP] += !port->pins.rw && time - port->data_moved < DATA_SETUP;
	port->fell = time;
	if (sim->nibble_lost)
		sim->nibble_lost = 0;
	else
		latch(sim, time);
}

void parallel_drive(struct sim *sim, int64_t time, struct pins pins)
{
	struct parallel_port *port = &sim->parallel;
	struct pins old = port->pins;

	if (old.e && !pins.e)
		fall(sim, time);
	if (pins.rs != old.rs || pins.rw != old.rw) {
		sim->violations[HOLD] += old.e || time - port->fell < CONTROL_HOLD;
		port->control_moved = time;
	}
	if (pins.data != old.data) {
		sim->violations[HOLD] += !old.rw && time - port->fell < DATA_HOLD;
		port->data_moved = time;
	}
	port->pins = pins;
	if (!old.e && pins.e)
		rise(sim, time);
}

int parallel_sense(struct sim *sim, int64_t time)
{
	const struct parallel_port *port = &sim->parallel;

	if (!port->pins.e || !port->pins.rw)
		return -1;
	if (time - port->rose >= READ_DELAY)
		return port->output;
	sim->violations[SETUP]++;
	return noise(sim);
}

void parallel_spike(struct sim *sim, int64_t time)
{
	latch(sim, time > sim->chip.busy_until ? time : sim->chip.busy_until);
}
