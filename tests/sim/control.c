/* What harness/sim.py calls: setting up, finding fields by name, and faults. */
#include "kernel.h"

#include <errno.h>
#include <stddef.h>
#include <time.h>

struct field {
	const char *name;
	long offset, size;
};

EXPORTED void sim_create(struct sim *sim);
EXPORTED void sim_power_on(struct sim *sim);
EXPORTED void sim_strike(struct sim *sim, enum fault fault);

/* clang-format off */
#define NAMED(name, member) { name, offsetof(struct sim, member), sizeof ((struct sim *)0)->member }
#define FIELD(member) NAMED(#member, member)
#define CHIP(member) NAMED(#member, chip.member)
#define REGISTER(member) NAMED(#member, chip.r.member)

EXPORTED const long sim_size = sizeof(struct sim);
EXPORTED const struct field sim_fields[] = {
	FIELD(directory), FIELD(model), FIELD(rows), FIELD(columns), FIELD(has_icons),
	FIELD(mask_rom), FIELD(oscillator_percent), FIELD(wiring), FIELD(floating_nibble),
	FIELD(spi_hz), FIELD(i2c_hz), FIELD(i2c_address), FIELD(wired_chip), FIELD(spin),
	FIELD(split), FIELD(dummy_read), FIELD(hangs), FIELD(reset_pull_low), FIELD(labels),
	FIELD(forbidden), FIELD(failing), FIELD(address_held), FIELD(plugged), FIELD(nibble_lost),
	FIELD(trap), FIELD(trap_countdown), FIELD(noise), FIELD(backpack), FIELD(lines),
	FIELD(glass), FIELD(cursor_row), FIELD(cursor_column), FIELD(violations), FIELD(writes),
	FIELD(reads), FIELD(status_reads), FIELD(busy_answers), FIELD(calls), FIELD(wire_ns),
	FIELD(resets), FIELD(uapi_calls), FIELD(darkenings), FIELD(inversions), FIELD(clears),
	FIELD(changes), FIELD(sleeps), FIELD(log),
	FIELD(sequential_segments),
	NAMED("mcp", mcp.registers), NAMED("buttons", mcp.buttons), NAMED("pressed", mcp.pressed),
	NAMED("second_half", parallel.second_half), NAMED("first_nibble", parallel.first_nibble),
	CHIP(ddram), CHIP(cgram), CHIP(segram), CHIP(ram), CHIP(ac), CHIP(awaited),
	CHIP(busy_until), CHIP(hung),
	REGISTER(dl), REGISTER(n), REGISTER(nw), REGISTER(fw), REGISTER(re), REGISTER(is),
	REGISTER(be), REGISTER(lp), REGISTER(pd), REGISTER(rev), REGISTER(bid),
	REGISTER(inverting_cursor), REGISTER(display), REGISTER(cursor), REGISTER(blink),
	REGISTER(increment), REGISTER(entry_shift), REGISTER(shift_per_line), REGISTER(shift_lines),
	REGISTER(scroll_lines), REGISTER(scroll_dots), REGISTER(tall), REGISTER(tall_layout),
	REGISTER(view), REGISTER(rom), REGISTER(coefficient), REGISTER(bias), REGISTER(frequency),
	REGISTER(icons_on), REGISTER(booster), REGISTER(divider), REGISTER(gain),
	REGISTER(contrast), REGISTER(rotation), REGISTER(sd), REGISTER(oled_awaits),
	REGISTER(fade), REGISTER(alternating_segments), REGISTER(font_table), REGISTER(graphics),
	{ NULL, 0, 0 },
};
/* clang-format on */

int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (int64_t)time.tv_sec * SECOND + time.tv_nsec;
}

uint8_t noise(struct sim *sim)
{
	sim->noise = sim->noise * 1664525 + 1013904223;
	return sim->noise >> 24;
}

void sim_create(struct sim *sim)
{
	pthread_mutexattr_t attributes;

	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
	pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST); /* tests kill daemons */
	pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
	pthread_mutex_init(&sim->mutex, &attributes);
	for (int i = 0; i < GPIO_LINES; i++)
		sim->lines[i].bias = sim->lines[i].outside = OPEN_CIRCUIT;
}

void sim_lock(struct sim *sim)
{
	if (pthread_mutex_lock(&sim->mutex) == EOWNERDEAD)
		pthread_mutex_consistent(&sim->mutex);
}

void sim_unlock(struct sim *sim)
{
	pthread_mutex_unlock(&sim->mutex);
}

void sim_power_on(struct sim *sim)
{
	controller_power_on(sim, now());
	board_update_reset(sim, now());
	if (sim->wiring >= PCF8574)
		backpack_power_on(sim);
}

void strike(struct sim *sim, int64_t time, enum fault fault)
{
	if (fault == POWER_CUT) {
		sim_power_on(sim);
		sim->chip.busy_until = time; /* the fault is over once the controller is up again */
	} else if (fault == SPIKE && sim->wiring == SPI) {
		serial_clock(sim, time, noise(sim) & 1);
	} else if (fault == SPIKE && sim->wiring != I2C) {
		parallel_spike(sim, time);
	} else if (fault == BUS_ERROR) {
		sim->failing = 1;
	} else {
		sim->nibble_lost = 1;
	}
}

void sim_strike(struct sim *sim, enum fault fault)
{
	strike(sim, now(), fault);
}
