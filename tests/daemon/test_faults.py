"""What the world does to a display, and that the right picture comes back."""
import random

import pytest

from harness.daemon import wait_equal, wait_for
from harness.wired import EACH_BUS, ONE_OF_EACH, Setup, setups


def repair(lcd):
    lcd.ok("repair", "sync")
    lcd.check_sample()


def draw_out_of_step(lcd):
    for command in "line 4 Out of step", "clear 4":
        lcd.ok(command)
        wait_equal(lambda: lcd.ask("sync"), ["OK"])


@pytest.mark.parametrize("setup", setups(ONE_OF_EACH, read_backs=(False, True)), ids=str)
def test_one_repair_undoes_each_fault(wire, setup):
    lcd, chance = wire(setup).start().show_sample(), random.Random(str(setup))
    sim = lcd.sim
    for floating in 0x0, 0xF:
        sim.set(floating_nibble=floating)
        sim.strike("power cut")
        assert not sim.glass().lit
        repair(lcd)

        sim.strike("lost nibble")
        draw_out_of_step(lcd)
        assert sim.struck()
        repair(lcd)

        sim.strike("spike")
        draw_out_of_step(lcd)
        repair(lcd)

        sim.scramble(chance)
        repair(lcd)
        assert sim.cursor() is None
    # Half a byte out of step, a bit of the address is read as the busy flag. If that bit happens to
    # be set, the daemon goes offline and starts the controller again.
    may_misread = setup.wiring == "gpio4" and setup.read_back
    assert lcd.log.count("offline") == may_misread * lcd.log.count("offline: the controller's busy flag")


@pytest.mark.parametrize("setup, dummy_read", [
    *((setup, False) for setup in EACH_BUS),
    *((Setup("dogm204", wiring), dummy_read) for wiring in ("gpio4", "spi") for dummy_read in (False, True)),
], ids=str)
def test_read_back_counts_corrupt_bytes(wire, setup, dummy_read):
    lcd = wire(setup._replace(read_back=True), board={"dummy_read": dummy_read}).start().show_sample()
    sim = lcd.sim
    slot = sim.glass().codes[50]
    spoilt = [("ddram", 0x00), ("ddram", 0x41), ("ddram", 0x53), ("cgram", slot * 8 + 2)]
    spoilt += [("segram", 5)] * sim.module.icons
    for ram, address in spoilt:
        sim.corrupt(ram, address, 0x10)
    for _ in "found", "gone":
        repair(lcd)
        assert lcd.stats()["corrupt_bytes_total"] == len(spoilt)
    assert f"repaired {len(spoilt)} corrupt bytes" in lcd.log
    assert sim.violations() == {}


@pytest.mark.parametrize("setup", EACH_BUS, ids=str)
def test_a_failing_bus_goes_offline_once_and_comes_back(wire, setup):
    lcd = wire(setup).start()
    lcd.ok("sync")
    lcd.sim.strike("bus error", after_writes=5)
    lcd.ok("line 1 Cut off in the midst")
    assert lcd.error("sync").startswith("ERR offline /dev/")
    calls = lcd.sim["calls"]
    wait_for(lambda: lcd.sim["calls"] > calls, "another attempt")
    lcd.send_sample()
    assert lcd.error("sync").startswith("ERR offline /dev/")
    assert lcd.stats()["display_online"] == 0 and lcd.stats()["bus_errors_total"] > 0

    lcd.sim.set(failing=0)
    wait_equal(lambda: lcd.ask("sync"), ["OK"])
    lcd.check_sample()
    assert (lcd.log.count("display offline"), lcd.log.count("display online")) == (1, 2)


@pytest.mark.parametrize("setup", EACH_BUS, ids=str)
def test_a_device_may_come_late_vanish_and_return(wire, setup):
    lcd = wire(setup, display={"repair_every": "50ms"})
    lcd.sim.unplug()
    lcd.start().send_sample()
    for _ in "late", "again":
        wait_for(lambda: lcd.ask("sync")[0].startswith("ERR offline"), "the loss to be noticed")
        lcd.sim.plug_in()
        wait_equal(lambda: lcd.ask("sync"), ["OK"])
        lcd.check_sample()
        lcd.sim.unplug()
    wait_equal(lambda: lcd.log.count("display offline"), 3)
    assert lcd.log.count("display online") == 2


def test_gpio_read_back_without_a_module_names_the_wires(wire):
    lcd = wire(Setup("dip204-6", "gpio4", read_back=True))
    lcd.sim.set(busy_until=2 ** 62)
    assert "check the R/W and D7 wires" in lcd.start().error("sync")


def test_a_backpack_that_lost_power_gets_its_light_setting_back(wire):
    lcd = wire(Setup("hd44780-20x4", "pcf8574", 400_000)).start().show_sample()
    lcd.draw("backlight off")
    lcd.sim.strike("power cut")
    assert lcd.sim.backpack_light() == 1
    repair(lcd)
    assert lcd.sim.backpack_light() == 0


ODDS = {"power cut": 20, "lost nibble": 20, "spike": 20, "ram": 10, "register": 20, "everything": 8,
        "bus error": 2}


def do_harm(lcd, chance):
    """Returns the fault's name once it is over. Most strike in the middle of a repair."""
    sim = lcd.sim
    fault, = chance.choices(list(ODDS), ODDS.values())
    if fault == "ram":
        ram = chance.choice(["ddram", "cgram", "segram"])
        sim.corrupt(ram, chance.randrange(len(sim.memory(ram))), chance.randrange(1, 256))
    elif fault == "register":
        name, size = chance.choice(list(sim.register_ranges().items()))
        with sim.locked():
            sim.set(**{name: (sim[name] + chance.randrange(1, size)) % size})
    elif fault == "everything":
        sim.scramble(chance)
    else:
        sim.strike(fault, after_writes=chance.randrange(1, 100))
        wait_for(sim.struck, fault)
    if fault == "bus error":
        wait_equal(lambda: lcd.stats()["display_online"], 0)
        sim.set(failing=0)
    return fault


SOAKED = [
    Setup("dip204-6", "gpio4"), Setup("dogm204", "gpio4"), Setup("hd44780-16x2", "gpio4", read_back=True),
    Setup("dip205-4", "gpio8"), Setup("dip203-6", "spi"), Setup("dogm204", "spi"),
    Setup("dogm204", "spi", read_back=True), Setup("dogm204", "i2c", 400_000),
    Setup("hd44780-16x2", "pcf8574", 400_000), Setup("dip205-4", "pcf8574", 400_000),
]


@pytest.mark.parametrize("setup", SOAKED, ids=str)
def test_a_thousand_random_faults_are_each_gone_within_a_repair_period(wire, setup):
    lcd = wire(setup, display={"repair_every": "10ms"}).start().show_sample()
    chance, right = random.Random(str(setup)), lcd.sim.glass()
    for number in range(1000 // len(SOAKED)):
        fault = do_harm(lcd, chance)
        # The repair that is under way may be too late for this fault; the one after it must not be.
        due = lcd.stats()["repairs_total"] + 2
        wait_for(lambda: lcd.stats()["repairs_total"] >= due, lambda: lcd.log)
        assert lcd.sim.glass() == right, f"fault {number}: {fault}"
