"""The reset line, and the backlight on a line or an LED."""
import pytest

from harness.daemon import wait_equal
from harness.sim import BACKLIGHT, RESET
from harness.wired import Setup

SPI = Setup("dip204-6", "spi")
CHIP = "/dev/gpiochip0"


@pytest.mark.parametrize("setup", [SPI, Setup("dip205-4", "gpio4", read_back=True), Setup("dogm204", "i2c")],
                         ids=str)
def test_reset_is_pulsed_at_the_start_and_not_by_repair(wire, setup):
    lcd = wire(setup, display={"reset": {"chip": CHIP, "line": RESET}}).start().show_sample()
    lcd.ok("repair", "sync")
    lcd.check_sample()
    assert (lcd.sim["resets"], lcd.sim.line(RESET).level, lcd.sim.violations()) == (1, 1, {})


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
