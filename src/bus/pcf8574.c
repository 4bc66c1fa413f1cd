/*
 * The 4-bit parallel bus behind a PCF8574 backpack, where each byte written appears on the pins.
 *
 * Half a byte takes two writes, E high and E low. One more comes first if RS changes, and on a
 * fast bus idle writes pass the time until the controller is ready.
 */
#include "bus/driver.h"
#include "bus/i2c_port.h"

/* A longer wait ends the message instead. */
enum { MAX_IDLE_BYTES = 24, LONGEST_OP = MAX_IDLE_BYTES + 5 };

struct backpack {
	struct i2c_port port;
	uint8_t rs, rw, e, light; /* masks */
	uint8_t pins;             /* as last written */
	uint8_t bytes[I2C_MESSAGE_SIZE];
	size_t size;
};

static uint8_t mask_of(int port)
{
	return port < 0 ? 0 : (uint8_t)(1 << port);
}

static void add(struct backpack *pack, unsigned pins)
{
	pack->bytes[pack->size++] = pack->pins = (uint8_t)pins;
}

static bool flush(struct backpack *pack, uint8_t *answer, struct error *error)
{
	size_t size = pack->size;

	pack->size = 0;
	return i2c_port_transfer(&pack->port, pack->bytes, size, answer, error);
}

/* Bytes that must pass before E rises again, which itself takes one. */
static nanos idle_bytes(const struct backpack *pack, nanos busy_ns)
{
	return MAX(busy_ns - 1, 0) / pack->port.byte_ns;
}

static bool backpack_open(struct bus *bus, struct bus_peer peer, struct error *error)
{
	struct backpack *pack = (struct backpack *)bus;
	const struct backpack_pins *map = &bus->settings.pins;

	pack->rs = mask_of(map->rs);
	pack->rw = mask_of(map->rw);
	pack->e = mask_of(map->e);
	pack->light = mask_of(map->backlight);
	if (!i2c_port_open(&pack->port, error) || !flush(pack, &pack->pins, error))
		return false;
	int idle = (int)idle_bytes(pack, peer.data_ns);

	bus->width = 4;
	bus->costs = (struct op_costs){ 4 + idle, 4 + idle, !idle };
	/* All pins are high at power-up. Lower E by itself, so that nothing moves at its edge. */
	add(pack, pack->pins & ~pack->e);
	return flush(pack, NULL, error);
}

static unsigned spread_nibble(const struct backpack *pack, unsigned nibble)
{
	unsigned pins = 0;

	for (int bit = 0; bit < 4; bit++)
		pins |= (nibble >> bit & 1) << pack->port.bus.settings.pins.data[bit];
	return pins;
}

static unsigned gather_nibble(const struct backpack *pack, unsigned pins)
{
	unsigned nibble = 0;

	for (int bit = 0; bit < 4; bit++)
		nibble |= (pins >> pack->port.bus.settings.pins.data[bit] & 1) << bit;
	return nibble;
}

static void add_nibble(struct backpack *pack, unsigned control, unsigned nibble)
{
	add(pack, control | spread_nibble(pack, nibble) | pack->e);
	add(pack, control | spread_nibble(pack, nibble));
}

static void add_op(struct backpack *pack, const struct op *op, nanos idle)
{
	unsigned control = (pack->pins & pack->light) | (op->kind == OP_DATA ? pack->rs : 0);

	/* A strobe trusts nothing: the backpack may have lost power too. */
	if ((control ^ pack->pins) & (pack->rs | pack->rw) || op->kind == OP_STROBE)
		idle = MAX(idle, 1);
	while (idle--)
		add(pack, control | spread_nibble(pack, op->byte >> 4));
	add_nibble(pack, control, op->byte >> 4);
	if (op->kind != OP_STROBE)
		add_nibble(pack, control, op->byte & 0x0f);
}

/* A port that is written high is only pulled up, so the controller can drive it. */
static bool read_byte(struct backpack *pack, uint8_t *byte, struct error *error)
{
	unsigned listening =
		(pack->pins & pack->light) | pack->rs | pack->rw | spread_nibble(pack, 0x0f);

	for (int half = 0; half < 2; half++) {
		uint8_t pins = 0;

		add(pack, listening);
		add(pack, listening | pack->e);
		if (!flush(pack, &pins, error))
			return false;
		*byte = (uint8_t)(*byte << 4 | gather_nibble(pack, pins));
	}
	add(pack, listening);
	return true;
}

static size_t backpack_send(struct bus *bus, struct op *ops, size_t count, nanos budget,
			    struct error *error)
{
	struct backpack *pack = (struct backpack *)bus;
	size_t room = (size_t)MIN(budget / pack->port.byte_ns, I2C_MESSAGE_SIZE - LONGEST_OP);
	size_t sent = 1;

	if (ops->kind == OP_READ) {
		if (!read_byte(pack, &ops->byte, error))
			return 0;
	} else {
		add_op(pack, ops, 0);
		for (; sent < count && pack->size < room && ops[sent].kind != OP_READ; sent++) {
			nanos idle = idle_bytes(pack, ops[sent - 1].busy_ns);

			if (idle > MAX_IDLE_BYTES)
				break;
			add_op(pack, &ops[sent], idle);
		}
	}
	if (!flush(pack, NULL, error))
		return 0;
	bus->ready_at = clock_now() + ops[sent - 1].busy_ns;
	return sent;
}

static bool backpack_light(struct bus *bus, bool on, struct error *error)
{
	struct backpack *pack = (struct backpack *)bus;
	bool high = on != bus->settings.pins.backlight_active_low;

	add(pack, high ? pack->pins | pack->light : pack->pins & ~pack->light);
	return flush(pack, NULL, error);
}

const struct bus_driver pcf8574_driver = {
	.size = sizeof(struct backpack),
	.open = backpack_open,
	.close = i2c_port_close,
	.send = backpack_send,
	.light = backpack_light,
};
