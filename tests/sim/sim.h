/*
 * A module and the board it is wired to, in memory shared by the test and the programs under test.
 * Times are nanoseconds of CLOCK_MONOTONIC. Nothing here comes from src/: it is a second opinion.
 */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#define EXPORTED __attribute__((visibility("default")))
#define LENGTH(array) (sizeof(array) / sizeof *(array))

/* harness/sim.py lists the names of these enums in the same order. */
enum model { HD44780, KS0073, SSD1803, RW1073, SSD1803A, WS0010, US2066 };
enum wiring { GPIO4, GPIO8, SPI, I2C, PCF8574, MCP23008, MCP23017 };
enum ram { DDRAM, CGRAM, SEGRAM, PARAMETER };
enum fault { NO_FAULT, POWER_CUT, LOST_NIBBLE, SPIKE, BUS_ERROR };
enum violation {
	BUSY,       /* spoken to before the last instruction ended */
	PULSE,      /* E or RES too short */
	SETUP,      /* a line moved, or was read, too soon */
	HOLD,       /* a line moved with the falling edge of E */
	FRAMING,    /* a broken serial frame or I2C control byte */
	CLOCK,      /* a clock rate or SPI mode that the controller cannot follow */
	ADDRESS,    /* RAM that does not exist */
	CONTENTION, /* host and controller drive a data line at once */
	UNDEFINED,  /* an instruction that this controller's datasheet does not list */
	VIOLATIONS,
};

enum { US = 1000, MS = 1000 * US, SECOND = 1000 * MS };
enum { GPIO_LINES = 54, LOG_SIZE = 1 << 15, OPEN_CIRCUIT = -1, KERNEL_DRIVER = -1 };

/* Under the datasheets' names, where they have short ones. */
struct registers {
	int dl, n, nw, fw, re, is, be, lp, pd, rev, bid, inverting_cursor;
	int display, cursor, blink, increment, entry_shift;
	int shift_per_line, shift_lines, scroll_lines, scroll_dots;
	int tall, tall_layout, view, rom, coefficient;
	int bias, frequency, icons_on, booster, divider, gain, contrast;
	int sd, oled_awaits, fade, alternating_segments; /* US2066 */
	int font_table, graphics;                        /* WS0010, whose converter is `booster` */
	int rotation[4]; /* cells that each line is shifted to the left */
};

struct controller {
	struct registers r;
	uint8_t ddram[128], cgram[64], segram[16];
	int ram, ac, data_register;
	int awaited;         /* the instruction whose parameter comes next as data, or 0 */
	int zero_nibbles;    /* in a row, on a WS0010 */
	int resynchronising; /* so many more function sets belong to a WS0010's five zeros */
	int status_reads;    /* in a row */
	int in_reset;
	int hung;      /* deaf and mute until RES is pulsed */
	int dummy_due; /* the next read of RAM gives noise, and moves nothing */
	int64_t busy_until, reset_since;
};

/* What a person would see. All zero while it is dark, or in a mode that makes it unreadable. */
struct glass {
	uint8_t lit, inverted, rom, top_view, contrast;
	uint8_t tall; /* 0, or 1 + UD */
	uint8_t lines;
	uint8_t codes[4][40];
	uint8_t glyphs[8][8]; /* only those in use */
	uint8_t scrolled[4];  /* dots that each row stands to the left */
	uint8_t icons[16];    /* with their blink bits only while those have an effect */
};

struct pins {
	int rs, rw, e, data;
};

struct parallel_port {
	struct pins pins;
	int second_half, first_nibble, answer, output;
	int64_t rose, fell, control_moved, data_moved;
};

struct serial_port {
	int stage, ones, bits, word, reading, rs, lost;
};

struct gpio_line {
	int holder; /* a process, KERNEL_DRIVER or 0 */
	int output, level, active_low;
	int bias, outside;       /* the level that each pulls it to, or OPEN_CIRCUIT */
	int edges, uapi, stream; /* who hears of changes: stream is the first line of the request */
	char consumer[32];
};

struct backpack {
	int rs, rw, e, light, data[4]; /* port numbers; -1 if not connected */
	int port;
};

/* Port B is in the high byte. */
struct mcp {
	int registers[11];
	int pointer;
	int buttons, pressed; /* pins that have a button, and those that it grounds now */
};

/* A byte that the controller accepted. `ram` and `address` say where data went. */
struct entry {
	int64_t time;
	uint8_t rs, byte, ram, address;
	uint8_t unused[4];
};

struct sim {
	pthread_mutex_t mutex;
	char directory[512]; /* stands for / in the paths of devices */

	int split; /* the right half of its one row is on the second set of common lines */
	int model, rows, columns, has_icons, mask_rom, oscillator_percent;
	int wiring, floating_nibble, spi_hz, i2c_hz, i2c_address, wired_chip;
	int sequential_segments; /* how a US2066 is wired to its glass */
	int dummy_read;          /* the dummy byte comes on other buses than I2C too */
	int hangs;               /* after power comes, it needs a pulse of RES */
	int reset_pull_low; /* RES is wired to its line with no pull-up, so the Pi pulls it down */
	char labels[2][32]; /* of the wired GPIO chip, and of the other */
	int spin;           /* end each transfer on the dot, at the cost of processor time */

	int forbidden, failing, address_held;
	int plugged; /* counts up each time the devices vanish; older descriptors stay dead */
	int nibble_lost, trap, trap_countdown;
	uint32_t noise;

	struct controller chip;
	struct parallel_port parallel;
	struct serial_port serial;
	int i2c_rs;
	struct backpack backpack;
	struct mcp mcp;
	struct gpio_line lines[GPIO_LINES];
	struct glass glass;
	int cursor_row, cursor_column; /* -1 if out of sight */

	int64_t violations[VIOLATIONS];
	int64_t writes, reads, status_reads, busy_answers, calls, sleeps, wire_ns, resets,
		uapi_calls[2];
	int64_t darkenings, inversions, clears, changes; /* of a lit glass */
	struct entry log[LOG_SIZE];
};

/* Solomon's two controllers share their banks, their I2C interface and their dummy byte. */
static inline bool is_solomon(const struct sim *sim)
{
	return sim->model == SSD1803A || sim->model == US2066;
}

/* These have no extended instructions and no RES pin. */
static inline bool is_plain(const struct sim *sim)
{
	return sim->model == HD44780 || sim->model == WS0010;
}

/* controller.c: whole bytes. What arrives while it is busy is lost. */
void controller_power_on(struct sim *sim, int64_t time);
void controller_reset_pin(struct sim *sim, int64_t time, bool level);
bool controller_listens(struct sim *sim, int64_t time);
void controller_write(struct sim *sim, int64_t time, bool rs, uint8_t byte);
void controller_begin_read(struct sim *sim); /* after a write, a start byte or an I2C message */
uint8_t controller_answer(struct sim *sim, int64_t time, bool rs);
void controller_answered(struct sim *sim, int64_t time, bool rs);

/* instructions.c. Times are at the nominal clock; executing an instruction returns its own. */
extern const struct times {
	int instruction, ram, clear, power_up;
} times[];
int instruction_execute(struct sim *sim, uint8_t byte);
void instruction_parameter(struct sim *sim, uint8_t byte);

/* oled.c: what the WS0010 and US2066 do differently. False for an instruction that they share. */
bool oled_execute(struct sim *sim, uint8_t byte);
bool oled_synchronise(struct sim *sim, bool rs, int nibble); /* true if it took the nibble */

/* memory.c */
uint8_t *memory_cell(struct sim *sim); /* the one at the address counter, or NULL */
void memory_seek(struct sim *sim, enum ram ram, int address);
void memory_step(struct sim *sim, bool up);
void memory_rotate(struct sim *sim, bool left);
int memory_ring(const struct sim *sim);

/* glass.c: call it after any change to the controller. */
EXPORTED void glass_update(struct sim *sim);

/* parallel.c and serial.c: pins and bits. */
void parallel_drive(struct sim *sim, int64_t time, struct pins pins);
int parallel_sense(struct sim *sim, int64_t time); /* D0 to D7, or -1 if it drives nothing */
void parallel_spike(struct sim *sim, int64_t time);
bool serial_clock(struct sim *sim, int64_t time, bool bit);
void serial_deselect(struct sim *sim);

/* control.c */
int64_t now(void);
uint8_t noise(struct sim *sim);
EXPORTED void sim_lock(struct sim *sim);
EXPORTED void sim_unlock(struct sim *sim);
void strike(struct sim *sim, int64_t time, enum fault fault);
