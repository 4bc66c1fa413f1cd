"""The WS0010 and US2066 OLEDs: start-up, a repair that does not flash, and what they can be told."""
import random

import pytest

from harness.daemon import wait_equal
from harness.sim import RESET
from harness.wired import Setup

WS0010 = [Setup("ws0010-16x2", "gpio4"), Setup("ws0010-20x4", "gpio8", read_back=True),
          Setup("ws0010-20x2", "pcf8574")]
US2066 = [Setup("us2066-20x4", "i2c"), Setup("us2066-16x2", "i2c", 400_000, True),
          Setup("us2066-20x4", "spi"), Setup("us2066-16x4", "spi", read_back=True),
          Setup("us2066-20x2", "gpio8", read_back=True)]
WITH_RESET = [Setup("us2066-20x4", "gpio4"), Setup("us2066-16x2", "pcf8574", 400_000)]


def wire_oled(wire, setup, board=None, **display):
    """On four data lines, only RES puts a US2066 in step."""
    reset = {"reset": {"line": RESET}} if setup in WITH_RESET else {}
    return wire(setup, board={"busy_until": 0, **(board or {})}, display={**reset, **display})


@pytest.mark.parametrize("setup", WS0010 + US2066 + WITH_RESET, ids=str)
def test_first_light_a_quiet_repair_and_repair_after_a_power_cut(wire, setup):
    lcd = wire_oled(wire, setup, repair_every="250ms").start().show_sample()
    sim = lcd.sim
    assert sim.violations() == {}

    sim.forget()
    sim.corrupt("ddram", 0, 1)
    lcd.await_repairs()
    lcd.check_sample()
    assert (sim.flashes(), sim["changes"], sim.violations()) == ({}, 2, {})
    assert lcd.stats()["corrupt_bytes_total"] <= setup.read_back

    lcd.reload(display={**lcd.config["display"], "repair_every": "off"})
    lcd.ok("sync")
    sim.strike("power cut")
    lcd.ok("repair", "sync")
    lcd.check_sample()
    assert sim.violations() == {}


@pytest.mark.parametrize("setup", [WS0010[0], *WITH_RESET], ids=str)
def test_a_warm_start_from_half_a_byte(wire, setup):
    """A zero is the half that 3, 3, 3, 2 would make a forbidden instruction of, on a WS0010."""
    lcd = wire_oled(wire, setup)
    lcd.sim.set(dl=0, second_half=1, first_nibble=0x00, graphics=1, display=1)
    assert lcd.start().show_sample().sim.violations() == {}


@pytest.mark.parametrize("setup", [WS0010[1], *US2066[::2], WITH_RESET[0]], ids=str)
def test_start_up_lights_an_oled_left_in_any_state(wire, setup):
    lcd = wire_oled(wire, setup)
    lcd.sim.scramble(random.Random(str(setup)))
    assert set(lcd.start().show_sample().sim.violations()) <= {"undefined"}


@pytest.mark.parametrize("awaits", [0, 0x81])
def test_a_repair_leads_a_us2066_out_of_its_third_bank(wire, awaits):
    lcd = wire_oled(wire, US2066[0]).start().show_sample()
    lcd.sim.set(re=1, sd=1, oled_awaits=awaits, fade=1, contrast=0)
    lcd.ok("repair", "sync")
    lcd.check_sample()
    assert (lcd.sim.glass().contrast, lcd.sim["sd"]) == (0x7F, 0)


@pytest.mark.parametrize("setup, display", [
    (WS0010[2], {}), (Setup("ws0010-16x2", "mcp23008"), {}), (WS0010[0]._replace(read_back=True), {}),
    (US2066[0], {}), (US2066[2], {"rom": "b"}),
], ids=str)
def test_periodic_repair_undoes_a_power_cut(wire, setup, display):
    """A WS0010 needs its start-up for that, and so an expander or read_back to notice."""
    lcd = wire_oled(wire, setup, repair_every="250ms", **display).start()
    lcd.ok("line 1 pi@nas $4", "sync")
    lcd.cut_power_between_repairs()
    wait_equal(lcd.sim.text, lcd.padded("pi@nas $4"))


@pytest.mark.parametrize("wiring", ["pcf8574", "mcp23008"])
def test_new_text_does_not_hide_that_a_ws0010_has_lost_power(wire, wiring):
    lcd = wire_oled(wire, Setup("ws0010-16x2", wiring, 400_000)).start()
    lcd.draw("line 1 12:00", "line 2 still here")
    lcd.sim.strike("power cut")
    lcd.ok("line 1 12:01", "sync")
    assert (lcd.sim.text(), lcd.sim.violations()) == (lcd.padded("12:01", "still here"), {})


def test_a_us2066_takes_contrast_view_rom_and_its_kind_of_glass(wire):
    lcd = wire_oled(wire, US2066[0], {"sequential_segments": True}, view="top", sequential_segments=True)
    lcd.start()
    lcd.draw("line 1 Жук @", "invert on", "tall top")
    glass = lcd.sim.glass()
    assert (glass.contrast, glass.top_view, glass.inverted, glass.lines) == (0x7F, True, True, 3)

    lcd.sim.forget()
    assert [write.byte for write in lcd.draw("contrast 63")] == [0x3B, 0x79, 0x81, 0xFF, 0x78, 0x3C]
    assert lcd.sim.flashes() == {}
    lcd.draw("rom b", "line 1 ЖУК @")
    assert (lcd.sim.glass().rom, lcd.sim.text()[0][0], lcd.sim.violations()) == (1, "Ж", {})


@pytest.mark.parametrize("module, commands", [
    ("ws0010-16x2", ["contrast 3", "invert on", "rom b", "cursor 1 1 invert", "display sleep"]),
    ("us2066-16x2", ["tall top", "display sleep", "icon mail on"]),
])
def test_what_an_oled_lacks_is_unsupported(start_daemon, module, commands):
    daemon = start_daemon(display={"module": module})
    assert [command for command in commands if not daemon.error(command).startswith("ERR unsupported ")] == []
