/* The serial interface: five ones, R/W, RS and a zero, then bytes with the lowest bit first. */
#include "sim.h"

enum stage { IDLE, START_BYTE, PAYLOAD };
enum { UP_TO_D7 = 12 };

static void enter(struct serial_port *port, enum stage stage)
{
	port->stage = stage;
	port->bits = port->word = port->ones = 0;
}

static void take_start_bit(struct sim *sim, bool bit)
{
	struct serial_port *port = &sim->serial;

	port->word |= bit << port->bits;
	if (++port->bits < 3)
		return;
	port->reading = port->word & 1;
	port->rs = port->word >> 1 & 1;
	sim->violations[FRAMING] += bit;
	controller_begin_read(sim);
	enter(port, bit ? IDLE : PAYLOAD);
}

static void take_payload_bit(struct sim *sim, int64_t time, bool bit)
{
	struct serial_port *port = &sim->serial;

	port->word |= bit << port->bits;
	if (++port->bits == UP_TO_D7) /* by then the byte before must have been executed */
		port->lost = !controller_listens(sim, time);
	if (port->bits < 16)
		return;

	int word = port->word;

	port->bits = port->word = 0;
	sim->violations[FRAMING] += (word & 0xf0f0) != 0;
	if (!port->lost)
		controller_write(sim, time, port->rs, (word & 0x0f) | (word >> 4 & 0xf0));
}

static bool give_bit(struct sim *sim, int64_t time)
{
	struct serial_port *port = &sim->serial;

	if (port->bits == 0)
		port->word = controller_answer(sim, time, port->rs);

	bool bit = port->word >> port->bits & 1;

	if (++port->bits == 8) {
		port->bits = 0;
		controller_answered(sim, time, port->rs);
	}
	return bit;
}

bool serial_clock(struct sim *sim, int64_t time, bool bit)
{
	struct serial_port *port = &sim->serial;

	if (sim->nibble_lost) {
		sim->nibble_lost = (sim->nibble_lost + 1) % 5;
		return false;
	}
	port->ones = bit ? port->ones + 1 : 0;
	if (port->stage == START_BYTE)
		take_start_bit(sim, bit);
	else if (port->ones == 5)
		enter(port, START_BYTE);
	else if (port->stage == PAYLOAD && !port->reading)
		take_payload_bit(sim, time, bit);
	else if (port->stage == PAYLOAD && (!bit || port->bits))
		return give_bit(sim, time);
	return false;
}

void serial_deselect(struct sim *sim)
{
	if (sim->model == SSD1803A) /* the DOGM204 has no chip select */
		return;
	sim->violations[FRAMING] += sim->serial.stage == START_BYTE || sim->serial.bits;
	enter(&sim->serial, IDLE);
}
