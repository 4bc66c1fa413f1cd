/* What the GPIO lines are connected to: the module, and whatever a test pulls them to. */
#include "kernel.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { RS = 7, E = 8, RW = 11, RESET = 17 };
static const int data_lines[8] = { 5, 6, 12, 13, 25, 24, 23, 18 };

static int first_wired_bit(const struct sim *sim)
{
	return sim->wiring == GPIO8 ? 0 : sim->wiring == GPIO4 ? 4 : 8;
}

/* A line that nothing drives or pulls keeps its last level. */
int board_level(const struct sim *sim, int number)
{
	const struct gpio_line *line = &sim->lines[number];

	if (line->output)
		return line->level;
	if (line->outside != OPEN_CIRCUIT)
		return line->outside;
	return line->bias != OPEN_CIRCUIT ? line->bias : line->level;
}

/* A line that has been released is an input again. */
void board_update_reset(struct sim *sim, int64_t time)
{
	const struct gpio_line *line = &sim->lines[RESET];

	controller_reset_pin(sim, time,
			     line->holder && line->output ? line->level : !sim->reset_pull_low);
}

void board_update(struct sim *sim, int64_t time)
{
	struct pins pins = { board_level(sim, RS), board_level(sim, RW), board_level(sim, E), 0 };
	bool driven = false;

	board_update_reset(sim, time);
	if (sim->wiring != GPIO4 && sim->wiring != GPIO8)
		return;
	if (sim->wiring == GPIO4)
		pins.data = sim->floating_nibble;
	for (int bit = first_wired_bit(sim); bit < 8; bit++) {
		const struct gpio_line *line = &sim->lines[data_lines[bit]];

		pins.data |= (!line->output || line->level) << bit; /* the module has pull-ups */
		driven |= line->output;
	}
	sim->violations[CONTENTION] += driven && pins.e && pins.rw;
	parallel_drive(sim, time, pins);
}

uint64_t board_levels(struct sim *sim, int64_t time, uint64_t lines)
{
	uint64_t levels = 0, data = 0;

	for (int line = 0; line < GPIO_LINES; line++)
		levels |= (uint64_t)board_level(sim, line) << line;
	for (int bit = first_wired_bit(sim); bit < 8; bit++)
		data |= (uint64_t)!sim->lines[data_lines[bit]].output << data_lines[bit];
	if (!(lines & data))
		return levels;

	int answer = parallel_sense(sim, time);

	levels &= ~data;
	for (int bit = first_wired_bit(sim); bit < 8; bit++)
		levels |= (uint64_t)(answer < 0 || answer >> bit & 1) << data_lines[bit] & data;
	return levels;
}

void board_stream_path(const struct sim *sim, int line, char *path, unsigned size)
{
	snprintf(path, size, "%s/events-%d", sim->directory, line);
}

static void report_edge(struct sim *sim, int number, int edge)
{
	const struct gpio_line *line = &sim->lines[number];
	struct gpioevent_data old = { .timestamp = now(), .id = edge };
	struct gpio_v2_line_event new = { .timestamp_ns = now(), .id = edge, .offset = number };
	char path[PATH_MAX];

	board_stream_path(sim, line->stream, path, sizeof path);

	int fd = syscall(SYS_openat, AT_FDCWD, path, O_RDWR | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		abort();
	/* Like the kernel, this drops events that nobody collects. */
	if (line->uapi == 1)
		syscall(SYS_write, fd, &old, sizeof old);
	else
		syscall(SYS_write, fd, &new, sizeof new);
	syscall(SYS_close, fd);
}

void board_pull(struct sim *sim, int number, int level)
{
	struct gpio_line *line = &sim->lines[number];
	int before = board_level(sim, number);

	line->outside = level;
	line->level = board_level(sim, number);

	int edge = line->level != line->active_low ? RISING : FALLING;

	if (line->level != before && line->edges & edge)
		report_edge(sim, number, edge);
}
