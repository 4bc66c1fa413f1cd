"""Push buttons on GPIO lines."""
import pytest

from harness.daemon import Client, wait_equal, wait_for
from harness.wired import Setup

SPI = Setup("dip204-6", "spi")
UP, ENTER = 19, 21


def keys(**settings):
    return {"chip": "/dev/gpiochip0", "lines": {"Up": UP, "Enter": f"GPIO{ENTER}"}, **settings}


def watch(lcd):
    watcher = Client(lcd.unix)
    watcher.ok("watch")
    return watcher


def next_key(watcher):
    return next(line for line in iter(watcher.line, None) if line.startswith("key "))


def move(lcd, line, *levels):
    """Returns once the daemon has found the line at rest, which it learns by reading it."""
    lcd.ok("sync")
    with lcd.sim.locked():
        calls = lcd.sim["calls"]
        for level in levels:
            lcd.sim.pull(line, level)
    wait_for(lambda: lcd.sim["calls"] > calls, "the line to be read")


@pytest.mark.parametrize("active_low", [True, False])
def test_a_press_reaches_a_watcher_and_a_release_does_not(wire, active_low):
    lcd, down = wire(SPI, keys=keys(active_low=active_low)).start(), int(not active_low)
    with watch(lcd) as watcher:
        for line, name in (UP, "Up"), (UP, "Up"), (ENTER, "Enter"):
            move(lcd, line, down)
            move(lcd, line, None)
            assert next_key(watcher) == f"key {name}"
    assert lcd.stats()["keys_total"] == 3


def test_a_bouncing_contact_is_one_press_and_a_glitch_is_none(wire):
    lcd = wire(SPI, keys=keys(active_low=True)).start()
    with watch(lcd) as watcher:
        move(lcd, ENTER, 0, None)
        move(lcd, UP, *20 * [0, None], 0)
        move(lcd, UP, None, 0)
        move(lcd, UP, *20 * [None, 0], None)
        move(lcd, ENTER, 0)
        assert [next_key(watcher), next_key(watcher)] == ["key Up", "key Enter"]
    assert lcd.stats()["keys_total"] == 2


def test_a_held_line_is_named_and_taken_once_it_is_free(wire):
    lcd = wire(SPI, keys=keys(active_low=True))
    lcd.sim.hold(ENTER, "gpio-keys")
    lcd.start().show_sample()
    assert 'line 21 of /dev/gpiochip0 is held by "gpio-keys"' in lcd.log
    lcd.sim.hold(ENTER, None)
    wait_for(lambda: "the keys work" in lcd.log, lambda: lcd.log)
    move(lcd, ENTER, 0)
    wait_equal(lambda: lcd.stats()["keys_total"], 1)
