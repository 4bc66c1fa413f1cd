"""Every module on every bus, with the controller's oscillator at 72% and its timing checked."""
import os
import random
import subprocess

import pytest

from harness.daemon import wait_equal, wait_for
from harness.sim import E, MODULES
from harness.wired import EACH_BUS, ONE_OF_EACH, Setup, setups

GPIO4, SPI = Setup("dip204-6", "gpio4"), Setup("dip204-6", "spi")
I2C, BACKPACK = Setup("dogm204", "i2c"), Setup("hd44780-20x4", "pcf8574", 400_000)


@pytest.mark.parametrize("setup", setups(MODULES, (100_000, 400_000), (False, True)), ids=str)
def test_text_glyphs_and_icons_arrive_and_repair_does_not_show(wire, setup):
    lcd = wire(setup).start().show_sample()
    sim = lcd.sim
    assert sim["clears"] == 0
    assert sim.violations() == {}

    sim.forget()
    sim.set(reads=0)
    lcd.ok("repair", "sync")
    lcd.check_sample()
    assert (sim.flashes(), sim["changes"]) == ({}, 0)
    assert (lcd.stats()["repairs_total"], lcd.stats()["corrupt_bytes_total"]) == (1, 0)
    assert (sim["reads"] > 0) == setup.read_back

    letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    rows = [letters[row:][:sim.module.columns] for row in range(sim.module.rows)]
    lcd.draw(*(f"line {number} {text}" for number, text in enumerate(rows, 1)))
    assert sim.text() == rows
    assert sim.violations() == {}


def test_gpio_goes_through_the_interface_of_the_libgpiod_under_test(wire):
    version = os.environ.get("PANELD_GPIOD") or subprocess.check_output(
        ["pkg-config", "--modversion", "libgpiod"], text=True)
    calls = wire(GPIO4._replace(read_back=True)).start().show_sample().sim.memory("uapi_calls").cast("q")
    assert [uapi for uapi, count in enumerate(calls, 1) if count] == [int(version[0])]


LEFT_OVER = {
    "half of a home": {"dl": 0, "second_half": 1, "first_nibble": 0x00},
    "half of a power-down": {"dl": 0, "second_half": 1, "first_nibble": 0x00, "re": 1},
    "half of a booster-off": {"dl": 0, "second_half": 1, "first_nibble": 0x50, "is": 1},
    "both banks": {"re": 1, "is": 1},
    "waiting for a parameter": {"re": 1, "awaited": 0x72},
    "powered down": {"re": 1, "pd": 1},
    "reversed and shifted": {"rev": 1, "rotation": 7, "entry_shift": 1, "increment": 0},
    "slowed down": {"fw": 1, "frequency": 0},
}


def check_start(lcd):
    lcd.start().show_sample()
    # Half a byte from before can make up any instruction.
    assert set(lcd.sim.violations()) <= {"undefined"}
    assert lcd.sim.cursor() is None
    lcd.stop()


@pytest.mark.parametrize("setup", setups(ONE_OF_EACH), ids=str)
def test_start_up_lights_a_controller_left_in_any_state(wire, setup):
    lcd, chance = wire(setup), random.Random(str(setup))
    sim = lcd.sim
    always = {"second_half", "first_nibble", "rotation", *["awaited"] * (sim.module.model == "ssd1803a")}
    states = [{name: value for name, value in state.items() if name in always | set(sim.register_ranges())}
              for state in LEFT_OVER.values()]
    for number, state in enumerate(filter(None, states)):
        sim.strike("power cut")
        sim.set(**state, floating_nibble=0xF * (number % 2))
        check_start(lcd)
    for floating in 0x0, 0xF:
        sim.scramble(chance)
        sim.set(floating_nibble=floating)
        check_start(lcd)


@pytest.mark.parametrize("pins, ports", [
    ("mjkdz", {"rs": 6, "rw": 5, "e": 4, "backlight": 7, "data": [0, 1, 2, 3]}),
    ("lcdproc", {"rs": 4, "rw": 5, "e": 6, "backlight": 7, "data": [0, 1, 2, 3]}),
    (None, {"rs": 7, "rw": 2, "e": 5, "backlight": 0, "data": [6, 1, 4, 3]}),
])
def test_a_backpack_may_have_any_pin_map(wire, pins, ports):
    lcd = wire(BACKPACK._replace(read_back=True), board={"backpack": ports, "i2c_address": 0x3F},
               bus={"pins": pins or ports}).start().show_sample()
    lit = int(pins is None)
    assert lcd.sim.backpack_light() == lit
    lcd.ok("backlight off", "repair", "sync")
    assert lcd.sim.backpack_light() == 1 - lit
    lcd.check_sample()
    assert (lcd.sim.violations(), lcd.stats()["corrupt_bytes_total"]) == ({}, 0)


@pytest.mark.parametrize("setup", [I2C._replace(i2c_hz=400_000), BACKPACK], ids=str)
def test_speed_hz_paces_an_adapter_that_does_not_tell_its_clock(wire, setup):
    told, untold = wire(setup, bus={"speed_hz": 400_000}), wire(setup)
    for lcd in told, untold:
        lcd.sim.write_file("/sys/class/i2c-dev/i2c-1/device/of_node/clock-frequency", b"")
        lcd.start()
    assert told.show_sample().sim.violations() == {}
    untold.ok("sync")
    assert "busy" in untold.sim.violations()


def test_speed_hz_slows_spi_down(wire):
    writes = wire(SPI, bus={"speed_hz": 100_000}).start().draw("line 1 ab")
    assert writes[-1].time - writes[-2].time == 24 * 10_000


@pytest.mark.parametrize("setup", [GPIO4, Setup("hd44780-20x4", "gpio8"), Setup("dogm204", "gpio4")], ids=str)
def test_the_busy_flag_carries_a_controller_slower_than_configured(wire, setup):
    slow = {"oscillator_percent": 40}
    lcd = wire(setup._replace(read_back=True), board=slow).start().show_sample()
    assert lcd.sim.violations() == {}
    assert lcd.sim["busy_answers"] > 0

    blind = wire(setup, board=slow).start()
    blind.ok("sync")
    assert "busy" in blind.sim.violations()
    assert blind.sim["status_reads"] == 0


def test_oscillator_khz_waits_for_a_slower_controller(wire):
    lcd = wire(SPI, board={"oscillator_percent": 40}, display={"oscillator_khz": 105}).start()
    assert lcd.show_sample().sim.violations() == {}


@pytest.mark.parametrize("chip", ["pinctrl-sim", "gpiochip1", 1])
def test_gpio_chips_and_lines_are_found_by_name(wire, chip):
    lcd = wire(GPIO4, board={"wired_chip": 1},
               bus={"chip": chip, "rs": "GPIO7", "e": "gpio8", "data": ["GPIO25", 24, "GPIO23", 18]})
    assert lcd.start().show_sample().sim.line(E).consumer.startswith(b"paneld\0")


@pytest.mark.parametrize("setup", EACH_BUS, ids=str)
def test_a_second_daemon_is_told_that_the_display_is_taken(wire, make_daemon, setup):
    first = wire(setup).start().show_sample()
    writes = first.sim["writes"]
    second = make_daemon(env=first.env, display=first.config["display"])
    second.spawn()
    assert wait_for(second.process.poll, lambda: second.log) > 0
    assert "already in use by another paneld" in second.log
    assert first.sim["writes"] == writes

    first.stop(9)
    second.start().ok("line 1 Mine now", "sync")
    assert first.sim.text() == first.padded("Mine now")


def test_two_daemons_may_use_two_addresses_of_one_adapter(wire, make_daemon):
    first = wire(BACKPACK).start().show_sample()
    display = first.config["display"]
    second = make_daemon(env=first.env, display={**display, "bus": {**display["bus"], "address": 0x26}})
    assert "no answer from address 0x26" in second.start().error("sync")


def forbid(sim):
    sim.set(forbidden=1)


def unplug(sim):
    sim.unplug()


@pytest.mark.parametrize("setup, spoil, words", [
    (SPI, unplug, ["/dev/spidev0.0 does not exist", "dtparam=spi=on"]),
    (I2C, unplug, ["/dev/i2c-1 does not exist", "dtparam=i2c_arm=on"]),
    (GPIO4, unplug, ["/dev/gpiochip0 does not exist", "gpiodetect"]),
    (SPI, forbid, ["/dev/spidev0.0: permission denied", "usermod -aG spi"]),
    (BACKPACK, forbid, ["/dev/i2c-1: permission denied", "usermod -aG i2c"]),
    (GPIO4, forbid, ["/dev/gpiochip0: permission denied", "usermod -aG gpio"]),
    (GPIO4, lambda sim: sim.hold(E, "spi0 CS0"), ['line 8 of /dev/gpiochip0 is held by "spi0 CS0"']),
    (BACKPACK, lambda sim: sim.set(address_held=1), ["0x27 is held by a kernel driver"]),
    (BACKPACK, lambda sim: sim.set(i2c_address=0x3F), ["no answer from address 0x27", "0x3f answers"]),
], ids=lambda value: str(value) if isinstance(value, Setup) else "")
def test_a_device_that_cannot_be_had_is_named_with_the_fix_and_taken_later(wire, setup, spoil, words):
    lcd = wire(setup)
    sim, address = lcd.sim, lcd.sim["i2c_address"]
    spoil(sim)
    lcd.start().send_sample()
    refusal = lcd.error("sync")
    assert refusal.startswith("ERR offline ")
    for word in words:
        assert word in refusal and word in lcd.log
    assert "online no" in lcd.ok("get")

    with sim.locked():
        sim.plug_in()
        sim.hold(E, None)
        sim.set(forbidden=0, address_held=0, i2c_address=address)
    wait_equal(lambda: lcd.ask("sync"), ["OK"])
    lcd.check_sample()
    assert sim.violations() == {}
    assert (lcd.log.count("display offline"), lcd.log.count("display online")) == (1, 1)


@pytest.mark.parametrize("bus, message", [
    ({"chip": "pinctrl-bcm2711"},
     'no GPIO chip has the label "pinctrl-bcm2711"; /dev/gpiochip0 is "pinctrl-sim"'),
    ({"rs": "PIN26"}, '/dev/gpiochip0 has no line named "PIN26"'),
    ({"rs": 54}, "/dev/gpiochip0 has no line 54, only 0 to 53"),
])
def test_a_gpio_name_that_fits_nothing_is_explained(wire, bus, message):
    assert message in wire(GPIO4, bus=bus).start().error("sync")
