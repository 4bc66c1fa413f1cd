/*
 * The SSD1803A's own I2C interface.
 *
 * A control byte says whether instructions or data follow, and whether just one or all the rest
 * of the message. Data is streamed if a byte on the wire lasts as long as the controller needs,
 * as at 100 kHz. At 400 kHz each byte gets its own control byte, which doubles the time.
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
	/* In bytes. A stream is opened by a control byte, and left by a new message's address. */
	bus->costs = i2c->streams ? (struct op_costs){ 2, 1, 1 } : (struct op_costs){ 2, 2, 0 };
	return true;
}

static size_t i2c_send(struct bus *bus, struct op *ops, size_t count, nanos budget,
		       struct error *error)
{
	struct i2c *i2c = (struct i2c *)bus;
	uint8_t bytes[I2C_MESSAGE_SIZE];
	size_t room = (size_t)CLAMP(budget / i2c->port.byte_ns, 2, I2C_MESSAGE_SIZE - 1);
	size_t size = 0, sent = 0;
	uint8_t *answer = NULL;
	bool streaming = false;

	if (ops->kind == OP_READ) {
		bytes[size++] = ALL_DATA;
		answer = &ops[sent++].byte;
	}
	while (!answer && sent < count && size < room) {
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
	if (!i2c_port_transfer(&i2c->port, bytes, size, answer, error))
		return 0;
	bus->ready_at = clock_now() + ops[sent - 1].busy_ns;
	return sent;
}

const struct bus_driver i2c_driver = {
	.size = sizeof(struct i2c),
	.open = i2c_open,
	.close = i2c_port_close,
	.send = i2c_send,
};
