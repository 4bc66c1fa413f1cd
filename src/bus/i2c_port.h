/* One address on an i2c-dev adapter; the part that the two I2C buses share. */
#pragma once

#include "bus/bus.h"

enum { I2C_MESSAGE_SIZE = 512 };

struct i2c_port {
	struct bus bus;
	int fd;
	nanos byte_ns; /* nine periods of the adapter's clock */
};

bool i2c_port_open(struct i2c_port *port, struct error *error);
void i2c_port_close(struct bus *bus);

/* Once the controller is ready, writes the bytes, if any, and reads the answer, if any. */
bool i2c_port_exchange(struct i2c_port *port, uint8_t *bytes, size_t size, uint8_t *answer,
		       size_t answer_size, struct error *error);

/* The same with an answer of one byte, or with NULL for none. */
bool i2c_port_transfer(struct i2c_port *port, uint8_t *bytes, size_t size, uint8_t *answer,
		       struct error *error);
