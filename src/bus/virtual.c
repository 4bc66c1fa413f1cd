/* The virtual bus: it sends the steps to a software model of the controller. */
#include "bus/driver.h"

struct virtual_bus {
	struct bus bus;
	struct model model;
};

static bool virtual_open(struct bus *bus, struct bus_peer peer, UNUSED struct error *error)
{
	struct model *model = &((struct virtual_bus *)bus)->model;

	model_init(model, peer.family);
	bus->model = model;
	bus->costs = (struct op_costs){ 1, 1, 0 };
	return true;
}

static size_t virtual_send(struct bus *bus, struct op *ops, size_t count, UNUSED nanos budget,
			   UNUSED struct error *error)
{
	struct model *model = &((struct virtual_bus *)bus)->model;

	for (struct op *op = ops; op < ops + count; op++) {
		if (op->kind == OP_READ)
			op->byte = model_read(model);
		else if (op->kind == OP_DATA)
			model_write(model, op->byte);
		else
			model_instruction(model, op->byte);
	}
	return count;
}

const struct bus_driver virtual_driver = {
	.size = sizeof(struct virtual_bus),
	.open = virtual_open,
	.send = virtual_send,
};
