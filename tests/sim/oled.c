/* Where the WS0010 departs from the HD44780, and the US2066 from the SSD1803A. */
#include "sim.h"

enum { SYNCHRONISING_ZEROS = 5 };
enum { REGULATOR = 0x71, SELECT_ROM = 0x72, SD_OFF = 0x78, SD_ON = 0x79 };
enum { FADE = 0x23, CONTRAST = 0x81, CLOCK_RATE = 0xd5, PHASES = 0xd9, SEGMENTS = 0xda };
enum { VCOMH = 0xdb, VSL_AND_GPIO = 0xdc };

/* After five zeros a WS0010 takes the next nibble for a whole instruction, whatever its phase. */
bool oled_synchronise(struct sim *sim, bool rs, int nibble)
{
	struct controller *chip = &sim->chip;

	chip->zero_nibbles = rs || nibble ? 0 : chip->zero_nibbles + 1;
	if (sim->model != WS0010 || chip->zero_nibbles < SYNCHRONISING_ZEROS)
		return false;
	chip->r.dl = 1;
	chip->resynchronising = 2;
	sim->parallel.second_half = 0;
	return true;
}

static bool ws0010_execute(struct sim *sim, uint8_t byte)
{
	struct controller *chip = &sim->chip;

	if (byte >> 5 == 1) {
		/* Its sheet allows function set only while the display is off. */
		sim->violations[UNDEFINED] += chip->r.display && !chip->resynchronising;
		chip->resynchronising -= chip->resynchronising > 0;
		chip->r.font_table = byte & 3;
		return false;
	}
	if (byte)
		chip->resynchronising = 0;
	sim->violations[UNDEFINED] += byte == 0x03; /* Return Home with a test bit */
	if ((byte & 0xf3) != 0x13)
		return byte == 0;
	chip->r.graphics = byte >> 3 & 1;
	chip->r.booster = byte >> 2 & 1;
	return true;
}

static void take_parameter(struct registers *r, uint8_t byte)
{
	if (r->oled_awaits == CONTRAST)
		r->contrast = byte;
	else if (r->oled_awaits == SEGMENTS)
		r->alternating_segments = byte >> 4 & 1;
	else if (r->oled_awaits == FADE)
		r->fade = byte >> 5 & 1;
	r->oled_awaits = 0;
}

static bool has_parameter(uint8_t byte)
{
	return byte == FADE || byte == CONTRAST || byte == CLOCK_RATE ||
	       (byte >= PHASES && byte <= VSL_AND_GPIO);
}

static bool us2066_execute(struct sim *sim, uint8_t byte)
{
	struct registers *r = &sim->chip.r;

	if (r->sd && r->oled_awaits)
		take_parameter(r, byte);
	else if (r->sd && has_parameter(byte))
		r->oled_awaits = byte;
	else if ((r->sd || r->re) && (byte == SD_OFF || byte == SD_ON))
		r->sd = byte == SD_ON;
	else if (!r->sd && r->re && (byte == REGULATOR || byte == SELECT_ROM))
		sim->chip.awaited = byte;
	else if (r->sd || (r->re && byte >> 1 == 1) || ((r->re || r->is) && byte >> 6 == 1) ||
		 (!r->re && r->is && byte >> 4 == 1)) /* the SSD1803A's power and bias among them */
		sim->violations[UNDEFINED]++;
	else
		return false;
	return true;
}

bool oled_execute(struct sim *sim, uint8_t byte)
{
	if (sim->model == WS0010)
		return ws0010_execute(sim, byte);
	return sim->model == US2066 && us2066_execute(sim, byte);
}
