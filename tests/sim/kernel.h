/* The drivers behind the device nodes. They run under the lock, and return -errno on failure. */
#pragma once

#include <linux/i2c.h>
#include <linux/spi/spidev.h>

#include "sim.h"

enum kind { ORDINARY, GPIO_CHIP, GPIO_REQUEST, SPIDEV, I2C_DEV, ATTRIBUTE };

/* An open descriptor. */
struct file {
	enum kind kind;
	int plugged; /* as it was in struct sim */
	int chip;
	unsigned line_count;
	uint8_t lines[64];
	unsigned spi_mode, spi_hz, i2c_address;
};

/* One system call. A transfer moves `time` on, and the call returns no sooner. */
struct call {
	struct sim *sim;
	struct file *file;
	int64_t time;
};

/* Opens a file that no path leads to, and tracks it. Returns the descriptor, or -errno. */
int open_anonymous(const char *path, const struct file *file);

int gpio_chip_ioctl(struct call *call, unsigned request, void *argument);
int gpio_request_ioctl(struct call *call, unsigned request, void *argument);
void gpio_release(struct sim *sim, const struct file *file);

int spidev_ioctl(struct call *call, unsigned request, void *argument);
int spidev_transfer(struct call *call, const struct spi_ioc_transfer *transfers, unsigned count);

int i2c_ioctl(struct call *call, unsigned request, void *argument);
int i2c_transfer(struct call *call, const struct i2c_msg *messages, unsigned count);
void backpack_power_on(struct sim *sim);

/* mcp.c: keeps backpack.port at the levels that the expander gives. */
void mcp_power_on(struct sim *sim);
void mcp_write(struct sim *sim, uint8_t byte);
uint8_t mcp_read(struct sim *sim, int levels);
int mcp_outputs(const struct sim *sim);

/* board.c: what the GPIO lines are connected to. */
enum { RISING = 1, FALLING = 2 };
void board_update_reset(struct sim *sim, int64_t time);
void board_update(struct sim *sim, int64_t time);
uint64_t board_levels(struct sim *sim, int64_t time, uint64_t lines);
void board_stream_path(const struct sim *sim, int line, char *path, unsigned size);
int board_level(const struct sim *sim, int line);
EXPORTED void board_pull(struct sim *sim, int line, int level);
