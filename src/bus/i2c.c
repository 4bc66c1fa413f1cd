/*
 * The I2C interface that is built into the SSD1803A and the US2066.
 *
 * A control byte says whether instructions or data follow, and whether it applies to one byte or to
 * the rest of the message. Data is streamed, after a single control byte, if a byte on the wire
 * lasts as long as the controller needs, as at 100 kHz. On a faster bus each byte gets its own
 * control byte, which doubles the time. If that is still too short, each byte gets its own message.
 */
#include "bus/driver.h"
#include "bus/i2c_port.h"

enum { ONE_INSTRUCTION = 0x80, ONE_DATA_BYTE = 0xc0, ALL_DATA = 0x40 };

struct i2c {
	struct i2c_port port;
	bool streams;
};

static bool i2c_open(struct bus *bus, struct bus_peer peer, struct error *error)
{
	struct i2c *i2c = (struct i2c *)bus;

	if (!i2c_port_open(&i2c->port, error))
		return false;
	i2c->streams = i2c->port.byte_ns >= peer.data_ns;
	/*
	 * Costs are bytes on the wire. Starting a stream costs a control byte, and ending it costs
	 * the address byte of a new message.
	 */
	bus->costs = i2c->streams ? (struct op_costs){ 2, 1, 1 } : (struct op_costs){ 2, 2, 0 };
	return true;
}

/* A dummy byte comes first. */
static size_t read_pair(struct i2c_port *port, struct op *ops, struct error *error)
{
	uint8_t control = ALL_DATA, answer[2];

	if (!i2c_port_exchange(port, &control, 1, answer, sizeof answer, error))
		return 0;
	ops[0].byte = answer[0];
	ops[1].byte = answer[1];
	return LENGTH(answer);
}

static size_t write_ops(struct i2c *i2c, const struct op *ops, size_t count, nanos budget,
			struct error *error)
{
	uint8_t bytes[I2C_MESSAGE_SIZE];
	size_t room = (size_t)CLAMP(budget / i2c->port.byte_ns, 2, I2C_MESSAGE_SIZE - 1);
	size_t size = 0, sent = 0;
	bool streaming = false;

	while (sent < count && size < room) {
		const struct op *op = &ops[sent];
		bool data = op->kind == OP_DATA;

		if (op->kind == OP_READ || (streaming && !data))
			break;
		if (!streaming)
			bytes[size++] = !data          ? ONE_INSTRUCTION
					: i2c->streams ? ALL_DATA
						       : ONE_DATA_BYTE;
		streaming = data && i2c->streams;
		bytes[size++] = op->byte;
		sent++;
		if (op->busy_ns > (streaming ? 1 : 2) * i2c->port.byte_ns)
			break;
	}
	return i2c_port_transfer(&i2c->port, bytes, size, NULL, error) ? sent : 0;
}

static size_t i2c_send(struct bus *bus, struct op *ops, size_t count, nanos budget,
		       struct error *error)
{
	struct i2c *i2c = (struct i2c *)bus;
	size_t sent = ops->kind == OP_READ ? read_pair(&i2c->port, ops, error)
					   : write_ops(i2c, ops, count, budget, error);

	/* Sending the next message's address and control byte uses up some of the wait. */
	if (sent)
		bus->ready_at = clock_now() + ops[sent - 1].busy_ns - 2 * i2c->port.byte_ns;
	return sent;
}

const struct bus_driver i2c_driver = {
	.size = sizeof(struct i2c),
	.open = i2c_open,
	.close = i2c_port_close,
	.send = i2c_send,
};
