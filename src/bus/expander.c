/*
 * The 4-bit parallel bus behind an I2C port expander: a PCF8574, an MCP23008 or an MCP23017.
 *
 * Each byte written to a PCF8574 appears on its pins. An MCP does the same once its register
 * pointer is set to stay on a port's GPIO register, so all three take a frame as a stream of steps.
 * Half a byte takes two steps, E high and E low. One more comes first if RS changes, and on a
 * fast bus idle steps pass the time until the controller is ready.
 */
#include "bus/driver.h"
#include "bus/i2c_port.h"

/* A wait that needs more idle steps than this ends the I2C message instead. */
enum { MAX_IDLE_STEPS = 24, LONGEST_OP = MAX_IDLE_STEPS + 5, MAX_STEPS = I2C_MESSAGE_SIZE - 1 };

/* The MCP23008's registers. With BANK set, the MCP23017 has them for port A, and again for B. */
enum { IODIR, IPOL, GPINTEN, DEFVAL, INTCON, IOCON, GPPU, GPIO = 9, OLAT, NEXT_PORT = 0x10 };
enum { IOCON_WITHOUT_BANK = 0x0a, BANK = 0x80, SEQOP = 0x20 };

static const struct chip {
	int ports; /* of eight pins */
	bool has_registers;
	struct {
		uint8_t address, value;
	} start[2]; /* sets IOCON from any state; address 0 ends the list */
} chips[BUS_TYPES] = {
	[BUS_PCF8574] = { .ports = 1 },
	[BUS_MCP23008] = { 1, true, { { IOCON, SEQOP } } },
	/*
	 * The first write clears BANK if that is set. If it is not, the same address is GPINTENB,
	 * and clearing that is harmless.
	 */
	[BUS_MCP23017] = { 2, true, { { IOCON, 0 }, { IOCON_WITHOUT_BANK, BANK | SEQOP } } },
};

/* In the order of writing: a pin becomes an output only once its level is right. */
static const uint8_t port_registers[] = { IPOL, GPINTEN, DEFVAL, INTCON, GPPU, OLAT, IODIR };

struct expander {
	struct i2c_port i2c;
	const struct chip *chip;
	const struct expander_pins *map;
	unsigned rs, rw, e, data; /* a bit mask of pins for each signal */
	unsigned pins;            /* the pins' levels after the last step */
	unsigned sent;            /* their levels after the last step that was sent */
	unsigned pressed;         /* the buttons, as last read */
	bool started;             /* IOCON has been changed */
	uint16_t steps[MAX_STEPS];
	size_t count;
};

static unsigned mask_of(int pin)
{
	return pin < 0 ? 0 : 1u << pin;
}

static uint8_t port_of(unsigned pins, int port)
{
	return (uint8_t)(pins >> 8 * port);
}

static uint8_t address_of(int mcp_register, int port)
{
	return (uint8_t)(mcp_register + port * NEXT_PORT);
}

static bool write_register(struct expander *expander, uint8_t address, uint8_t value,
			   struct error *error)
{
	return i2c_port_transfer(&expander->i2c, (uint8_t[]){ address, value }, 2, NULL, error);
}

/* Only the ports that have a pin in `mask` are read. A PCF8574 has nothing but GPIO. */
static bool read_ports(struct expander *expander, int mcp_register, unsigned mask, unsigned *value,
		       struct error *error)
{
	*value = 0;
	for (int port = 0; port < expander->chip->ports; port++) {
		uint8_t address = address_of(mcp_register, port), byte = 0;

		if (port_of(mask, port) &&
		    !i2c_port_transfer(&expander->i2c, &address, expander->chip->has_registers,
				       &byte, error))
			return false;
		*value |= (unsigned)byte << 8 * port;
	}
	return true;
}

static bool write_ports(struct expander *expander, int mcp_register, unsigned mask, unsigned value,
			struct error *error)
{
	for (int port = 0; port < expander->chip->ports && expander->chip->has_registers; port++)
		if (port_of(mask, port) && !write_register(expander, address_of(mcp_register, port),
							   port_of(value, port), error))
			return false;
	return true;
}

/* Every pin that the map does not drive is an input with a pull-up. */
static unsigned inputs_of(const struct expander *expander)
{
	return ~(expander->rs | expander->rw | expander->e | expander->data |
		 expander->map->lights);
}

static unsigned proper_value(const struct expander *expander, int mcp_register)
{
	if (mcp_register == OLAT)
		return expander->sent;
	return mcp_register == IODIR || mcp_register == GPPU ? inputs_of(expander) : 0;
}

static bool set_iocon(struct expander *expander, struct error *error)
{
	const struct chip *chip = expander->chip;

	for (size_t i = 0; i < LENGTH(chip->start) && chip->start[i].address; i++) {
		if (!write_register(expander, chip->start[i].address, chip->start[i].value, error))
			return false;
		expander->started = true;
	}
	return true;
}

/* On a healthy expander this moves no pin. */
static bool restore_registers(struct expander *expander, struct error *error)
{
	expander->i2c.bus.doubted = false;
	if (!set_iocon(expander, error))
		return false;
	for (size_t i = 0; i < LENGTH(port_registers); i++)
		if (!write_ports(expander, port_registers[i], ~0u,
				 proper_value(expander, port_registers[i]), error))
			return false;
	return true;
}

static void add(struct expander *expander, unsigned pins)
{
	expander->pins = pins;
	expander->steps[expander->count++] = (uint16_t)pins;
}

/* A message goes to one port, so a new one starts wherever the other port changes. */
static bool flush(struct expander *expander, struct error *error)
{
	uint8_t message[I2C_MESSAGE_SIZE];
	size_t size = 0, count = expander->count;
	int open_port = -1;

	expander->count = 0;
	if (expander->i2c.bus.doubted && !restore_registers(expander, error))
		return false;
	for (size_t i = 0; i < count; i++) {
		unsigned changed = expander->steps[i] ^ expander->sent;

		expander->sent = expander->steps[i];
		for (int port = 0; port < expander->chip->ports; port++) {
			if (!port_of(changed ? changed : expander->e, port))
				continue;
			if (port != open_port) {
				if (size &&
				    !i2c_port_transfer(&expander->i2c, message, size, NULL, error))
					return false;
				open_port = port;
				message[0] = address_of(GPIO, port);
				size = expander->chip->has_registers;
			}
			message[size++] = port_of(expander->sent, port);
		}
	}
	return !size || i2c_port_transfer(&expander->i2c, message, size, NULL, error);
}

/* How many idle steps the controller needs before E rises again. Raising E is one more step. */
static nanos idle_steps(const struct expander *expander, nanos busy_ns)
{
	return MAX(busy_ns - 1, 0) / expander->i2c.byte_ns;
}

static unsigned spread_nibble(const struct expander *expander, unsigned nibble)
{
	unsigned pins = 0;

	for (int bit = 0; bit < 4; bit++)
		pins |= (nibble >> bit & 1) << expander->map->data[bit];
	return pins;
}

static unsigned gather_nibble(const struct expander *expander, unsigned pins)
{
	unsigned nibble = 0;

	for (int bit = 0; bit < 4; bit++)
		nibble |= (pins >> expander->map->data[bit] & 1) << bit;
	return nibble;
}

static bool expander_open(struct bus *bus, struct bus_peer peer, struct error *error)
{
	struct expander *expander = (struct expander *)bus;
	const struct expander_pins *map = &bus->settings.pins;

	expander->chip = &chips[bus->settings.type];
	expander->map = map;
	expander->rs = mask_of(map->rs);
	expander->rw = mask_of(map->rw);
	expander->e = mask_of(map->e);
	expander->data = spread_nibble(expander, 0x0f);
	if (!i2c_port_open(&expander->i2c, error) || !set_iocon(expander, error) ||
	    !read_ports(expander, GPIO, ~0u, &expander->sent, error))
		return false;
	int idle = (int)idle_steps(expander, peer.data_ns);

	bus->width = 4;
	bus->costs = (struct op_costs){ 4 + idle, 4 + idle, !idle };
	bus->doubted = true;
	/* E may be high. Lower it alone, so that no other pin changes on its falling edge. */
	expander->sent &= ~expander->e;
	add(expander, expander->sent);
	return flush(expander, error);
}

/* Other programs expect IOCON as it is after a reset. */
static void expander_close(struct bus *bus)
{
	struct expander *expander = (struct expander *)bus;
	struct error ignored;

	if (expander->started)
		write_register(expander, IOCON, 0, &ignored);
	i2c_port_close(bus);
}

static void add_nibble(struct expander *expander, unsigned control, unsigned nibble)
{
	add(expander, control | spread_nibble(expander, nibble) | expander->e);
	add(expander, control | spread_nibble(expander, nibble));
}

static void add_op(struct expander *expander, const struct op *op, nanos idle)
{
	unsigned control =
		(expander->pins & expander->map->lights) | (op->kind == OP_DATA ? expander->rs : 0);

	/* A strobe always sets RS and R/W first, since the expander may have lost power too. */
	if ((control ^ expander->pins) & (expander->rs | expander->rw) || op->kind == OP_STROBE)
		idle = MAX(idle, 1);
	while (idle--)
		add(expander, control | spread_nibble(expander, op->byte >> 4));
	add_nibble(expander, control, op->byte >> 4);
	if (op->kind != OP_STROBE)
		add_nibble(expander, control, op->byte & 0x0f);
}

/* A PCF8574's pin that is written high is only pulled up. An MCP's must be made an input. */
static bool read_byte(struct expander *expander, uint8_t *byte, struct error *error)
{
	unsigned data = expander->data, inputs = inputs_of(expander);
	unsigned listening =
		(expander->pins & expander->map->lights) | expander->rs | expander->rw | data;

	if (!write_ports(expander, IODIR, data, inputs | data, error))
		return false;
	for (int half = 0; half < 2; half++) {
		unsigned pins;

		add(expander, listening);
		add(expander, listening | expander->e);
		if (!flush(expander, error) || !read_ports(expander, GPIO, data, &pins, error))
			return false;
		*byte = (uint8_t)(*byte << 4 | gather_nibble(expander, pins));
	}
	add(expander, listening);
	return flush(expander, error) && write_ports(expander, IODIR, data, inputs, error);
}

/* With data and E on different ports, most steps take a message of their own. */
static nanos step_time(const struct expander *expander)
{
	unsigned busy_pins = expander->data | expander->e;

	return expander->i2c.byte_ns * (port_of(busy_pins, 0) && port_of(busy_pins, 1) ? 4 : 1);
}

static size_t expander_send(struct bus *bus, struct op *ops, size_t count, nanos budget,
			    struct error *error)
{
	struct expander *expander = (struct expander *)bus;
	size_t room = (size_t)MIN(budget / step_time(expander), MAX_STEPS - LONGEST_OP);
	size_t sent = 1;

	if (ops->kind == OP_READ) {
		if (!read_byte(expander, &ops->byte, error))
			return 0;
	} else {
		add_op(expander, ops, 0);
		for (; sent < count && expander->count < room && ops[sent].kind != OP_READ;
		     sent++) {
			nanos idle = idle_steps(expander, ops[sent - 1].busy_ns);

			if (idle > MAX_IDLE_STEPS)
				break;
			add_op(expander, &ops[sent], idle);
		}
	}
	if (!flush(expander, error))
		return 0;
	bus->ready_at = clock_now() + ops[sent - 1].busy_ns;
	return sent;
}

static bool expander_light(struct bus *bus, bool on, struct error *error)
{
	struct expander *expander = (struct expander *)bus;
	unsigned lights = expander->map->lights;
	bool high = on != expander->map->backlight_active_low;

	add(expander, high ? expander->pins | lights : expander->pins & ~lights);
	return flush(expander, error);
}

/* Sets `doubted` if the buttons' pins are no longer set up as they were. */
static bool check_registers(struct expander *expander, struct error *error)
{
	static const uint8_t checked[] = { IODIR, IPOL, GPPU };
	unsigned buttons = expander->map->buttons, value;

	for (size_t i = 0; i < LENGTH(checked); i++) {
		if (!read_ports(expander, checked[i], buttons, &value, error))
			return false;
		if ((value ^ proper_value(expander, checked[i])) & buttons)
			expander->i2c.bus.doubted = true;
	}
	return true;
}

/* An expander that has lost power would seem to have every button pressed. */
static bool expander_buttons(struct bus *bus, unsigned *pressed, struct error *error)
{
	struct expander *expander = (struct expander *)bus;
	unsigned buttons = expander->map->buttons, levels;

	/*
	 * A transfer would block until the controller is ready, so keep the last reading until
	 * then.
	 */
	if (!bus->doubted && bus->ready_at < clock_now() + MILLISECOND) {
		if (!read_ports(expander, GPIO, buttons, &levels, error) ||
		    ((~levels & buttons) != expander->pressed && !check_registers(expander, error)))
			return false;
		expander->pressed = bus->doubted ? 0 : ~levels & buttons;
	}
	*pressed = expander->pressed;
	return true;
}

/*
 * Detects a power cut: power-up clears an MCP's IOCON, and sets a PCF8574's pins high. Errors are
 * left for the next transfer to report.
 */
static bool expander_lost_power(struct bus *bus)
{
	struct expander *expander = (struct expander *)bus;
	struct error ignored;
	unsigned value;

	if (!read_ports(expander, IOCON, 0xff, &value, &ignored))
		return false;
	if (expander->chip->has_registers)
		return !(value & SEQOP);
	if (value & expander->e) /* lower E alone, as when the bus is opened */
		add(expander, value & ~expander->e);
	return value & expander->e;
}

const struct bus_driver expander_driver = {
	.size = sizeof(struct expander),
	.open = expander_open,
	.close = expander_close,
	.send = expander_send,
	.light = expander_light,
	.lost_power = expander_lost_power,
	.buttons = expander_buttons,
};
