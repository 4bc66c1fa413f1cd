/*
 * The controllers' serial mode, on spidev.
 *
 * Each byte is sent as three: a start byte, then each half of the byte with its bits reversed. The
 * controller executes a byte when those three have arrived, and must be done when the next byte's
 * last bit arrives, 20 clocks later (KS0073 datasheet, page 52). The SPI clock is chosen so that 20
 * clocks are long enough. A whole screen is then a single transfer that needs no pauses.
 */
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "bus/device.h"
#include "bus/driver.h"

enum { START_INSTRUCTION = 0xf8, START_DATA = 0xfa, START_READ = 0xfe };
enum { FRAME_CLOCKS = 24, EXECUTION_CLOCKS = 20, FASTEST_HZ = 1000000 };

/* spidev takes 4096 bytes a message, and on arm64 rounds each transfer up to 128. */
enum { MAX_TRANSFERS = 24, MAX_OPS = 256 };

struct spi {
	struct bus bus;
	int fd;
	uint32_t hz;
	nanos clock_ns;
	size_t read_size; /* bytes after one start byte */
};

struct message {
	struct spi_ioc_transfer transfers[MAX_TRANSFERS];
	uint8_t bytes[MAX_OPS * 3];
	size_t transfer_count, size;
	bool open; /* the last transfer may grow */
	nanos duration;
};

/* A Raspberry Pi cannot send the low bit first. */
static uint8_t reverse_bits(unsigned byte)
{
	byte = (byte & 0xf0) >> 4 | (byte & 0x0f) << 4;
	byte = (byte & 0xcc) >> 2 | (byte & 0x33) << 2;
	return (uint8_t)((byte & 0xaa) >> 1 | (byte & 0x55) << 1);
}

static bool spi_open(struct bus *bus, struct bus_peer peer, struct error *error)
{
	struct spi *spi = (struct spi *)bus;
	const char *path = bus->settings.device;
	uint8_t mode = SPI_MODE_3, bits = 8;

	bus->costs = (struct op_costs){ 1, 1, 0 };
	spi->read_size = reads_in_pairs(peer.family) ? 2 : 1;
	spi->hz = (uint32_t)MIN(EXECUTION_CLOCKS * SECOND / peer.data_ns, FASTEST_HZ);
	if (bus->settings.speed_hz)
		spi->hz = MIN(spi->hz, (uint32_t)bus->settings.speed_hz);
	spi->clock_ns = (SECOND + spi->hz - 1) / spi->hz;
	if ((spi->fd = device_open(path, DEVICE_SPI, error)) < 0 ||
	    !device_lock(spi->fd, path, 0, error))
		return false;
	return (ioctl(spi->fd, SPI_IOC_WR_MODE, &mode) == 0 &&
		ioctl(spi->fd, SPI_IOC_WR_BITS_PER_WORD, &bits) == 0 &&
		ioctl(spi->fd, SPI_IOC_WR_MAX_SPEED_HZ, &spi->hz) == 0) ||
	       device_failed(path, "set SPI mode 3", error);
}

static void spi_close(struct bus *bus)
{
	struct spi *spi = (struct spi *)bus;

	if (spi->fd >= 0)
		close(spi->fd);
}

static struct spi_ioc_transfer *add_byte(struct spi *spi, struct message *message, uint8_t byte)
{
	if (!message->open)
		message->transfers[message->transfer_count++] = (struct spi_ioc_transfer){
			.tx_buf = (uintptr_t)(message->bytes + message->size), .speed_hz = spi->hz
		};
	struct spi_ioc_transfer *transfer = &message->transfers[message->transfer_count - 1];

	message->open = true;
	message->bytes[message->size++] = byte;
	message->duration += 8 * spi->clock_ns;
	transfer->len++;
	return transfer;
}

static void add_delay(struct message *message, nanos delay)
{
	message->transfers[message->transfer_count - 1].delay_usecs =
		(uint16_t)((delay + MICROSECOND - 1) / MICROSECOND);
	message->open = false;
	message->duration += delay;
}

/* The controller needs time to fetch each byte, which then comes whole, low bit first. */
static size_t add_reads(struct spi *spi, struct message *message, struct op *ops)
{
	add_byte(spi, message, START_READ);
	for (size_t i = 0; i < spi->read_size; i++) {
		add_delay(message, ops[i].busy_ns);
		add_byte(spi, message, 0)->rx_buf = (uintptr_t)&ops[i].byte;
	}
	message->open = false;
	return spi->read_size;
}

/* Adds the steps that can share one start byte, and returns their number. */
static size_t add_ops(struct spi *spi, struct message *message, struct op *ops)
{
	uint8_t reversed = reverse_bits(ops->byte);

	if (ops->kind == OP_READ)
		return add_reads(spi, message, ops);
	add_byte(spi, message, ops->kind == OP_DATA ? START_DATA : START_INSTRUCTION);
	add_byte(spi, message, reversed & 0xf0);
	add_byte(spi, message, (uint8_t)(reversed << 4));
	return 1;
}

static size_t spi_send(struct bus *bus, struct op *ops, size_t count, nanos budget,
		       struct error *error)
{
	struct spi *spi = (struct spi *)bus;
	struct message message = { .size = 0 };
	size_t sent = 0;

	/*
	 * The budget covers the execution time of a whole screen. Scale it up to cover the time on
	 * the wire, or the screen would be drawn in two parts.
	 */
	budget = budget * FRAME_CLOCKS / EXECUTION_CLOCKS;
	sent += add_ops(spi, &message, ops);
	while (sent < MIN(count, MAX_OPS) && message.transfer_count + 3 <= MAX_TRANSFERS) {
		nanos busy = ops[sent - 1].busy_ns;

		if (message.duration + busy > budget)
			break;
		if (busy > EXECUTION_CLOCKS * spi->clock_ns)
			add_delay(&message, busy);
		sent += add_ops(spi, &message, ops + sent);
	}
	clock_wait_until(bus->ready_at);
	/* SPI_IOC_MESSAGE(n) with an n that is not a constant. */
	unsigned long request = _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0,
				     message.transfer_count * sizeof message.transfers[0]);

	if (ioctl(spi->fd, request, message.transfers) < 0)
		return device_failed(bus->settings.device, "send", error);
	bus->ready_at = clock_now() + ops[sent - 1].busy_ns;
	for (size_t i = 0; i < sent; i++)
		if (ops[i].kind == OP_READ)
			ops[i].byte = reverse_bits(ops[i].byte);
	return sent;
}

const struct bus_driver spi_driver = {
	.size = sizeof(struct spi),
	.open = spi_open,
	.close = spi_close,
	.send = spi_send,
};
