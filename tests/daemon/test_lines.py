"""The default GPIO chip, the reset line, and the backlight on a line or an LED."""
import pytest

from harness.daemon import wait_equal
from harness.sim import BACKLIGHT, RESET
from harness.wired import Setup

SPI = Setup("dip204-6", "spi")
CHIP = "/dev/gpiochip0"


def with_reset(wire, setup, board=None, **display):
    return wire(setup, board=board, display={"reset": {"line": RESET}, **display}).start().show_sample()


@pytest.mark.parametrize("setup", [SPI, Setup("dip205-4", "gpio4", read_back=True)], ids=str)
def test_a_dip_module_is_reset_at_the_start_and_not_by_repair(wire, setup):
    lcd = with_reset(wire, setup)
    lcd.ok("repair", "sync")
    lcd.check_sample()
    assert (lcd.sim["resets"], lcd.sim.line(RESET).level, lcd.sim.violations()) == (1, 1, {})


@pytest.mark.parametrize("setup", [Setup("dogm204", "i2c"), Setup("dogm204", "spi", read_back=True)], ids=str)
def test_a_dogm204_that_hangs_after_a_dip_is_reset_by_the_repair_command(wire, setup):
    lcd = with_reset(wire, setup, {"hangs": True})
    lcd.sim.strike("power cut")
    lcd.ok("repair", "sync")
    lcd.check_sample()
    assert (lcd.sim["resets"], lcd.stats()["repairs_total"], lcd.sim.violations()) == (2, 1, {})


def test_corruption_is_counted_before_the_repair_command_resets_a_dogm204(wire):
    lcd = with_reset(wire, Setup("dogm204", "i2c", read_back=True))
    lcd.sim.corrupt("ddram", 1, 0x10)
    lcd.ok("repair", "sync")
    lcd.check_sample()
    assert (lcd.sim["resets"], lcd.stats()["corrupt_bytes_total"]) == (2, 1)


@pytest.mark.parametrize("hangs", [False, True])
@pytest.mark.parametrize("wiring", ["gpio4", "spi", "i2c"])
def test_periodic_repair_resets_a_dogm204_only_when_read_back_finds_it_reset(wire, wiring, hangs):
    lcd = with_reset(wire, Setup("dogm204", wiring, read_back=True), {"hangs": hangs}, repair_every="200ms")
    lcd.sim.corrupt("ddram", 0, ord("p") ^ ord(" "))
    lcd.await_repairs()
    assert (lcd.sim["resets"], lcd.sim.flashes()) == (1, {})

    lcd.cut_power_between_repairs()
    wait_equal(lambda: lcd.sim["resets"], 2)
    lcd.await_repairs()
    lcd.check_sample()


def test_a_dogm204_is_reset_when_it_comes_back_online(wire):
    lcd = with_reset(wire, Setup("dogm204", "i2c"), {"hangs": True})
    lcd.sim.unplug()
    lcd.ok("line 4 Gone")
    assert lcd.error("sync").startswith("ERR offline")
    lcd.ok("clear 4")
    lcd.sim.plug_in()
    wait_equal(lambda: lcd.ask("sync"), ["OK"])
    lcd.check_sample()


@pytest.mark.parametrize("labels, wired_chip", [
    (("pinctrl-rp1", "gpio-brcmstb@107d508500"), 1), (("pinctrl-bcm2711", "raspberrypi-exp-gpio"), 1),
    (("pinctrl-bcm2835", "ftdi-cbus"), 1), (("1c20800.pinctrl", "1f02c00.pinctrl"), 0),
])
def test_the_default_chip_is_the_pis_header_or_else_the_first(wire, labels, wired_chip):
    lcd = wire(Setup("dip204-6", "gpio4"), board={"labels": labels, "wired_chip": wired_chip},
               display={"reset": {"line": RESET}})
    del lcd.config["display"]["bus"]["chip"]
    lcd.configure()
    assert lcd.start().show_sample().sim["resets"] == 1


def test_the_internal_chip_of_a_pi_5_is_never_the_default(wire):
    lcd = wire(SPI, board={"labels": ("gpio-brcmstb@107d508500", "expander")},
               display={"reset": {"line": RESET}}).start()
    assert 'no GPIO chip has the label "pinctrl-rp1"' in lcd.error("sync")
    assert not lcd.sim.line(RESET).output


@pytest.mark.parametrize("active_low", [False, True])
def test_a_backlight_on_a_line(wire, active_low):
    backlight = {"chip": CHIP, "line": BACKLIGHT, "active_low": active_low}
    lcd = wire(SPI, display={"backlight": backlight}).start()

    def lit():
        return lcd.sim.line(BACKLIGHT).level != active_low

    lcd.ok("sync")
    assert lit()
    for setting, expected in ("off", False), ("1", True), ("0", False), ("on", True):
        assert lcd.draw(f"backlight {setting}") == []
        assert lit() == expected
    lcd.ok("backlight blink")
    wait_equal(lit, False)
    wait_equal(lit, True)


def test_an_led_is_dimmed(wire):
    lcd = wire(SPI, display={"backlight": {"led": "lcd"}})
    lcd.sim.add_led("lcd", 255)
    lcd.start()
    for setting, brightness in ("on", 255), ("40", 102), ("1", 3), ("off", 0):
        lcd.draw(f"backlight {setting}")
        assert lcd.sim.brightness("lcd") == brightness


def test_a_missing_led_is_named_and_taken_once_it_appears(wire):
    lcd = wire(SPI, display={"backlight": {"led": "lcd"}}).start()
    assert "ls /sys/class/leds" in lcd.error("sync")
    lcd.sim.add_led("lcd", 1)
    wait_equal(lambda: lcd.sim.brightness("lcd"), 1)


def test_a_backlight_that_is_not_wired_is_unsupported(wire):
    assert wire(SPI).start().error("backlight off").startswith("ERR unsupported ")
