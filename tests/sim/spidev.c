/* spidev, with the limits that it has on a 64-bit Raspberry Pi. */
#include "kernel.h"

#include <errno.h>

enum { BUFFER_SIZE = 4096, DMA_ALIGNMENT = 128, CS_CHANGE_DELAY = 10 * US };
enum { FASTEST_HZ = 1000000, SLOWEST_KS_HZ = 50000 };

static bool fits(const struct spi_ioc_transfer *transfers, unsigned count)
{
	uint64_t sent = 0, received = 0;

	for (unsigned i = 0; i < count; i++) {
		uint64_t size =
			(transfers[i].len + DMA_ALIGNMENT - 1ull) & -(uint64_t)DMA_ALIGNMENT;

		sent += transfers[i].tx_buf ? size : 0;
		received += transfers[i].rx_buf ? size : 0;
	}
	return sent <= BUFFER_SIZE && received <= BUFFER_SIZE;
}

static bool can_follow(const struct call *call, unsigned hz)
{
	unsigned mode = call->file->spi_mode;

	return (mode == SPI_MODE_0 || mode == SPI_MODE_3) && hz <= FASTEST_HZ &&
	       (hz >= SLOWEST_KS_HZ || call->sim->model == SSD1803A);
}

static void shift(struct call *call, const struct spi_ioc_transfer *transfer)
{
	struct sim *sim = call->sim;
	const uint8_t *out = (const uint8_t *)(uintptr_t)transfer->tx_buf;
	uint8_t *in = (uint8_t *)(uintptr_t)transfer->rx_buf;
	unsigned hz = transfer->speed_hz ? transfer->speed_hz : call->file->spi_hz;
	bool heard = sim->wiring == SPI && can_follow(call, hz);

	sim->violations[CLOCK] += sim->wiring == SPI && !heard && transfer->len;
	for (unsigned i = 0; i < transfer->len; i++) {
		int byte = out ? out[i] : 0, answer = 0;

		for (int bit = 7; bit >= 0; bit--) {
			call->time += SECOND / hz;
			answer |= (heard && serial_clock(sim, call->time, byte >> bit & 1)) << bit;
		}
		if (in)
			in[i] = answer;
	}
}

int spidev_transfer(struct call *call, const struct spi_ioc_transfer *transfers, unsigned count)
{
	int total = 0;

	if (!fits(transfers, count))
		return -EMSGSIZE;
	for (unsigned i = 0; i < count; i++) {
		bool last = i + 1 == count, change = transfers[i].cs_change;

		shift(call, &transfers[i]);
		total += transfers[i].len;
		call->time += transfers[i].delay_usecs * US + (change && !last) * CS_CHANGE_DELAY;
		if (change != last || call->sim->failing)
			serial_deselect(call->sim);
		if (call->sim->failing)
			return -EIO;
	}
	return total;
}

static int set_mode(struct file *file, uint32_t mode)
{
	if (mode & SPI_LSB_FIRST)
		return -EINVAL;
	file->spi_mode = mode;
	return 0;
}

int spidev_ioctl(struct call *call, unsigned request, void *argument)
{
	struct file *file = call->file;
	uint8_t *byte = argument;
	uint32_t *word = argument;

	if (_IOC_TYPE(request) == SPI_IOC_MAGIC && _IOC_NR(request) == 0)
		return spidev_transfer(call, argument,
				       _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
	switch (request) {
	case SPI_IOC_WR_MODE:
		return set_mode(file, *byte);
	case SPI_IOC_WR_MODE32:
		return set_mode(file, *word);
	case SPI_IOC_WR_LSB_FIRST:
		return *byte ? -EINVAL : 0;
	case SPI_IOC_WR_BITS_PER_WORD:
		return *byte == 0 || *byte == 8 ? 0 : -EINVAL;
	case SPI_IOC_WR_MAX_SPEED_HZ:
		file->spi_hz = *word ? *word : file->spi_hz;
		return *word ? 0 : -EINVAL;
	case SPI_IOC_RD_MODE:
		*byte = file->spi_mode;
		return 0;
	case SPI_IOC_RD_MODE32:
		*word = file->spi_mode;
		return 0;
	case SPI_IOC_RD_MAX_SPEED_HZ:
		*word = file->spi_hz;
		return 0;
	default:
		return -ENOTTY;
	}
}
