/* The controller as its interfaces see it: reset, execution times, and bytes in and out. */
#include "sim.h"

#include <string.h>

enum { NOMINAL_KHZ = 270, SSD1803A_ID = 0x1a, US2066_ID = 0x21 };

static const struct registers common_reset = { .dl = 1, .n = 1, .increment = 1 };
static const struct registers hd44780_reset = { .dl = 1, .increment = 1 };
static const struct registers ssd1803a_reset = {
	.dl = 1,
	.n = 1,
	.nw = 1,
	.increment = 1,
	.view = 1,
	.tall_layout = 3,
	.frequency = 3,
	.shift_lines = 15,
	.scroll_lines = 15,
	.gain = 2,
	.contrast = 32,
	.coefficient = 2,
};

/* The SSD1803A's times are not published. At its usual 540 kHz they are taken to be the others'. */
static int64_t stretch(const struct sim *sim, int64_t nominal)
{
	static const int ssd1803a_khz[] = { 420, 460, 500, 540, 580, 620, 640, 680 };
	int khz = sim->model == SSD1803A ? ssd1803a_khz[sim->chip.r.frequency] / 2 : NOMINAL_KHZ;

	if (sim->chip.r.fw)
		nominal = nominal * 6 / 5;
	return nominal * NOMINAL_KHZ * 100 / khz / sim->oscillator_percent;
}

static int64_t ram_time(const struct sim *sim)
{
	return stretch(sim, times[sim->model].ram);
}

static void reset(struct sim *sim)
{
	struct controller *chip = &sim->chip;

	chip->r = is_plain(sim) ? hd44780_reset : is_solomon(sim) ? ssd1803a_reset : common_reset;
	if (sim->model == US2066) {
		chip->r.dl = sim->wiring == GPIO8 || sim->wiring == SPI || sim->wiring == I2C;
		chip->r.contrast = 0x7f;
	}
	memset(chip->ddram, ' ', sizeof chip->ddram);
	memory_seek(sim, DDRAM, 0);
	chip->awaited = chip->status_reads = chip->zero_nibbles = chip->resynchronising = 0;
	sim->parallel.second_half = 0;
	sim->serial = (struct serial_port){ 0 };
	glass_update(sim);
}

void controller_power_on(struct sim *sim, int64_t time)
{
	for (unsigned i = 0; i < LENGTH(sim->chip.cgram); i++)
		sim->chip.cgram[i] = noise(sim);
	for (unsigned i = 0; i < LENGTH(sim->chip.segram); i++)
		sim->chip.segram[i] = noise(sim);
	reset(sim);
	sim->chip.hung = sim->hangs;
	sim->chip.busy_until = time + times[sim->model].power_up;
}

void controller_reset_pin(struct sim *sim, int64_t time, bool level)
{
	struct controller *chip = &sim->chip;

	if (is_plain(sim) || chip->in_reset == !level)
		return;
	chip->in_reset = !level;
	if (chip->in_reset) {
		chip->reset_since = time;
		reset(sim);
		return;
	}
	chip->hung = 0;
	sim->resets++;
	sim->violations[PULSE] += time - chip->reset_since < MS;
	/* Only the HD44780U's sheet says how long a reset takes. */
	if (chip->busy_until < time + 10 * MS)
		chip->busy_until = time + 10 * MS;
}

bool controller_listens(struct sim *sim, int64_t time)
{
	bool ready = !sim->chip.in_reset && time >= sim->chip.busy_until;

	sim->violations[BUSY] += !ready;
	return ready && !sim->chip.hung;
}

static void store(struct sim *sim, uint8_t byte)
{
	struct controller *chip = &sim->chip;
	uint8_t *cell = memory_cell(sim);

	if (cell)
		*cell = byte;
	else
		sim->violations[ADDRESS]++;
	chip->data_register = byte;
	memory_step(sim, chip->r.increment);
	if (chip->ram == DDRAM && chip->r.entry_shift)
		memory_rotate(sim, chip->r.increment);
}

void controller_write(struct sim *sim, int64_t time, bool rs, uint8_t byte)
{
	struct controller *chip = &sim->chip;

	if (!controller_listens(sim, time))
		return;
	sim->log[sim->writes % LOG_SIZE] = (struct entry){
		time, rs, byte, chip->awaited ? PARAMETER : chip->ram, chip->ac, { 0 },
	};
	sim->writes++;
	chip->status_reads = 0;
	controller_begin_read(sim);
	if (rs)
		(chip->awaited ? instruction_parameter : store)(sim, byte);
	chip->busy_until =
		time + (rs ? ram_time(sim) : stretch(sim, instruction_execute(sim, byte)));
	glass_update(sim);
	if (sim->trap_countdown && --sim->trap_countdown == 0)
		strike(sim, time, sim->trap);
}

void controller_begin_read(struct sim *sim)
{
	sim->chip.dummy_due = is_solomon(sim) && (sim->wiring == I2C || sim->dummy_read);
}

uint8_t controller_answer(struct sim *sim, int64_t time, bool rs)
{
	struct controller *chip = &sim->chip;

	if (chip->hung)
		return 0;
	if (rs && (!controller_listens(sim, time) || chip->dummy_due))
		return noise(sim);
	if (rs)
		return chip->data_register;

	/* The flag falls half a clock period before the next instruction may come. */
	bool busy = chip->in_reset || time < chip->busy_until - stretch(sim, 1850);

	sim->busy_answers += busy;
	if (is_solomon(sim) && chip->status_reads % 2)
		return busy << 7 | (sim->model == US2066 ? US2066_ID : SSD1803A_ID);
	return busy << 7 | chip->ac;
}

void controller_answered(struct sim *sim, int64_t time, bool rs)
{
	struct controller *chip = &sim->chip;

	if (!rs) {
		chip->status_reads++;
		sim->status_reads++;
		return;
	}
	sim->reads++;
	if (chip->dummy_due || chip->hung) {
		chip->dummy_due = 0;
		return;
	}
	sim->violations[ADDRESS] += !memory_cell(sim);
	chip->status_reads = 0;
	memory_step(sim, chip->r.increment);
	memory_seek(sim, chip->ram, chip->ac);
	if (chip->busy_until < time + ram_time(sim))
		chip->busy_until = time + ram_time(sim);
	glass_update(sim);
}
