/* The controllers' character ROMs. Codes 0x00 to 0x0f are CGRAM and are in none of them. */
#pragma once

#include "util/base.h"

enum rom {
	ROM_KS0073, /* also the SSD1803, the RW1073 and the SSD1803A's ROM A */
	ROM_SSD1803A_B,
	ROM_SSD1803A_C,
	ROM_HD44780_A00,
	ROM_HD44780_A02,
	ROMS,
};

/* ROM_CELL + CODE is a cell that shows that code, whatever the ROM draws for it. */
enum { ROM_CELL = 0x120000 };

/* The cell for a code: a plain character if every ROM draws that one, and a blank for CGRAM. */
uint32_t rom_cell(uint8_t code);

/* The character that a cell reads as in text, when this ROM draws it. */
uint32_t rom_reading(enum rom rom, uint32_t cell);

/* The code that draws this character or shape, or a true look-alike of it; -1 if none does. */
int rom_code(enum rom rom, uint32_t ch);

/* What a code draws: a character or a shape, or 0 if that is not known. */
uint32_t rom_character(enum rom rom, uint8_t code);
