"""Push buttons and a rotary encoder on GPIO lines."""
import itertools
import random

import pytest

from harness.daemon import Client, wait_equal, wait_for
from harness.sim import LINE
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


def key_lines(watcher):
    """Those that have been sent so far."""
    watcher.send("help ping")
    lines = iter(watcher.line, None)
    before = itertools.takewhile(lambda line: not line.startswith("help "), lines)
    return [line for line in before if line.startswith(("key ", "button "))]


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


def test_only_a_real_button_goes_down_and_up_and_a_reload_releases_it(wire):
    lcd = wire(SPI, keys=keys()).start()
    with watch(lcd) as watcher:
        lcd.ok("key Up")
        move(lcd, UP, 0)
        move(lcd, UP, None)
        move(lcd, ENTER, 0)
        assert key_lines(watcher) == ["key Up", "key Up", "button Up down", "button Up up",
                                      "key Enter", "button Enter down"]
        with watch(lcd) as late:
            lcd.reload(keys={"lines": {"Up": UP}})
            assert (key_lines(watcher), key_lines(late)) == (["button Enter up"], [])


def test_a_watcher_that_is_behind_gets_the_release_and_no_new_press(wire):
    lcd = wire(SPI, keys=keys()).start()
    with watch(lcd) as watcher:
        move(lcd, UP, 0)
        for _ in range(30):
            lcd.ok(*500 * ["key " + 31 * "x"])
        move(lcd, ENTER, 0)
        move(lcd, UP, None)
        move(lcd, ENTER, None)
        assert [line for line in key_lines(watcher) if "button" in line] == ["button Up down", "button Up up"]


A, B = 16, 20


@pytest.mark.parametrize("steps, active_low", [(4, True), (2, True), (4, False)])
def test_bounce_neither_adds_nor_loses_a_step_of_the_encoder(wire, steps, active_low):
    lcd = wire(SPI, keys={"encoder": {"a": A, "b": B, "steps": steps}, "active_low": active_low}).start()
    chance, levels = random.Random(steps), {A: int(active_low), B: int(active_low)}

    def flip(line):
        for _ in range(1 + 2 * chance.randrange(4)):
            levels[line] ^= 1
            lcd.sim.pull(line, levels[line])

    turns = [chance.choice(["Up", "Down"]) for _ in range(60)]
    with watch(lcd) as watcher:
        for turn in turns:
            order = ([A, B, A, B] if turn == "Down" else [B, A, B, A])[:steps]
            hesitation = order[:chance.randrange(steps)]
            for line in hesitation + hesitation[::-1] + order:
                flip(line)
        assert [next_key(watcher) for _ in turns] == [f"key {turn}" for turn in turns]
        assert key_lines(watcher) == [f"button {turns[-1]} down", f"button {turns[-1]} up"]


def test_an_edge_that_the_kernel_drops_loses_no_step(wire):
    lcd = wire(SPI, keys={"encoder": {"a": A, "b": B}}).start()
    with watch(lcd) as watcher:
        lcd.ok("sync")
        with lcd.sim.locked():
            calls = lcd.sim["calls"]
            lcd.sim.pull(A, 0)
            lcd.sim.pull(A, 1)
            unreported = lcd.sim.line(A)._replace(outside=0, level=0)
            LINE.pack_into(lcd.sim.memory("lines"), A * LINE.size, *unreported)
        wait_for(lambda: lcd.sim["calls"] >= calls + 2, "both lines to be read")
        lcd.ok("ping")
        for line, level in (B, 0), (A, 1), (B, 1):
            lcd.sim.pull(line, level)
        assert next_key(watcher) == "key Down"
