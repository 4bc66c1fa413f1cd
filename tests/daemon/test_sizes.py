"""HD44780 modules of every size, on the simulated glass."""
import string

import pytest

from harness.wired import Setup

# The addresses at which the rows, or the halves of a split row, start in the datasheets.
SIZES = {
    "8x1": [0x00], "16x1": [0x00, 0x40], "16x1-linear": [0x00], "20x1-linear": [0x00], "20x1": [0x00, 0x40],
    "40x1-linear": [0x00], "40x1": [0x00, 0x40], "8x2": [0x00, 0x40], "20x2": [0x00, 0x40],
    "24x2": [0x00, 0x40], "40x2": [0x00, 0x40], "16x4": [0x00, 0x40, 0x10, 0x50],
}
TEXT = string.ascii_letters + string.digits + string.ascii_uppercase[::-1]


@pytest.mark.parametrize("size", SIZES)
def test_each_size_starts_from_half_a_byte_and_is_repaired_after_a_power_cut(wire, size):
    lcd = wire(Setup(f"hd44780-{size}", "pcf8574", 400_000))
    sim, width, height = lcd.sim, lcd.sim.module.columns, lcd.sim.module.rows
    rows = [TEXT[row * width:][:width] for row in range(height)]
    lcd.start().draw(*(f"line {number} {text}" for number, text in enumerate(rows, 1)),
                     f"cursor {height} {width} line")
    part = width * height // len(SIZES[size])
    assert b"".join(sim.memory("ddram")[start:][:part] for start in SIZES[size]).decode() == "".join(rows)
    assert (sim.text(), sim.cursor(), sim.violations()) == (rows, (height, width, 1, 0), {})

    lcd.ok("repair", "sync")
    assert (sim.flashes(), sim.violations()) == ({}, {})
    sim.strike("power cut")
    lcd.ok("repair", "sync")
    assert sim.text() == rows

    lcd.stop()
    sim.set(second_half=1, first_nibble=0x00)
    lcd.start().draw("clear", "line 1 again")
    assert sim.text() == lcd.padded("again")
