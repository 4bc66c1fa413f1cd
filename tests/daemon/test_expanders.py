"""Modules behind an MCP23008 or MCP23017, and the buttons of the plate."""
import random

import pytest

from harness.daemon import Client, wait_equal, wait_for
from harness.wired import Setup

BACKPACK, PLATE = Setup("hd44780-20x4", "mcp23008", 400_000), Setup("hd44780-16x2", "mcp23017", 400_000)
IOCON, OLAT = 5, 10


def registers(sim):
    return sim.memory("mcp").cast("i")


@pytest.mark.parametrize("setup", [BACKPACK, PLATE._replace(i2c_hz=100_000), PLATE._replace(read_back=True),
                                   PLATE._replace(module="dip204-6")], ids=str)
def test_first_light_a_quiet_repair_and_a_repair_after_a_power_cut(wire, setup):
    lcd = wire(setup).start().show_sample()
    sim = lcd.sim
    assert sim.violations() == {}
    sim.forget()
    lcd.ok("repair", "sync")
    assert (sim.flashes(), sim["changes"], sim.violations()) == ({}, 0, {})
    assert (sim["reads"] > 0, lcd.stats()["corrupt_bytes_total"]) == (setup.read_back, 0)

    healthy = list(registers(sim))[:IOCON + 2]
    sim.strike("power cut")
    lcd.ok("line 1 sent to an expander that has been reset", "sync", "repair", "sync")
    lcd.show_sample()
    assert list(registers(sim))[:IOCON + 2] == healthy
    assert lcd.stats()["keys_total"] == 0


@pytest.mark.parametrize("setup", [BACKPACK, PLATE], ids=str)
def test_it_starts_from_any_registers_and_half_a_byte_and_leaves_iocon_as_reset(wire, setup):
    lcd, chance = wire(setup), random.Random(23)
    for iocon in 0x00, 0x20, 0x80, 0xA0:
        with lcd.sim.locked():
            for number in range(OLAT):
                registers(lcd.sim)[number] = iocon if number == IOCON else chance.randrange(1 << 16)
            lcd.sim.set(dl=0, second_half=1, first_nibble=0x00)
        lcd.start().show_sample().stop()
        assert registers(lcd.sim)[IOCON] == 0


@pytest.mark.parametrize("setup, lights, on", [(BACKPACK, 0x80, 0x80), (PLATE, 0x1C0, 0)], ids=["one", "rgb"])
def test_the_light_is_switched(wire, setup, lights, on):
    lcd = wire(setup).start().show_sample()
    assert registers(lcd.sim)[OLAT] & lights == on
    lcd.ok("backlight off", "repair", "sync")
    assert registers(lcd.sim)[OLAT] & lights == on ^ lights


def test_a_pin_map_may_span_both_ports_and_without_buttons_nothing_is_polled(wire):
    ports = {"rs": 0, "rw": 9, "e": 2, "backlight": 15, "data": [12, 5, 14, 11]}
    lcd = wire(PLATE._replace(read_back=True), board={"backpack": ports, "buttons": 0}, bus={"pins": ports})
    lcd.start().show_sample().ok("repair", "sync")
    lcd.check_sample()
    assert (lcd.sim.violations(), lcd.stats()["corrupt_bytes_total"]) == ({}, 0)
    calls, plate = lcd.sim["calls"], wire(PLATE).start().show_sample()
    polls = plate.sim["calls"] + 5
    wait_for(lambda: plate.sim["calls"] > polls, "the plate's buttons to be polled")
    assert lcd.sim["calls"] == calls


def test_the_plate_s_buttons_are_keys_and_are_released_when_it_fails(wire):
    lcd = wire(PLATE).start().show_sample()
    with Client(lcd.unix) as watcher:
        watcher.ok("watch")
        lines = (line for line in iter(watcher.line, None) if line.startswith(("key ", "button ")))
        for pin, name in enumerate(["Enter", "Right", "Down", "Up", "Left"]):
            lcd.sim.set(pressed=1 << pin)
            assert [next(lines), next(lines)] == [f"key {name}", f"button {name} down"]
            lcd.sim.set(**{"failing": 1} if name == "Left" else {"pressed": 0})
            assert next(lines) == f"button {name} up"
    assert lcd.sim.violations() == {}


def test_polling_notices_a_power_cut_and_takes_it_for_no_key(wire):
    lcd = wire(PLATE).start()
    lcd.draw("line 1 still here")
    lcd.sim.strike("power cut")
    wait_equal(lcd.sim.text, lcd.padded("still here"))
    assert lcd.stats()["keys_total"] == 0
