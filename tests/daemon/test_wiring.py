"""Each table of wires in paneld-wiring(7) agrees with the configuration beside it, and with every example."""
import collections
import re

import pytest
import yaml

from harness.daemon import ROOT
from harness.sim import RESET, module_named
from harness.wired import Setup

# The GPIO number on each pin of the Raspberry Pi's header.
HEADER = {3: 2, 5: 3, 7: 4, 8: 14, 10: 15, 11: 17, 12: 18, 13: 27, 15: 22, 16: 23, 18: 24, 19: 10, 21: 9,
          22: 25, 23: 11, 24: 8, 26: 7, 29: 5, 31: 6, 32: 12, 33: 13, 35: 19, 36: 16, 37: 26, 38: 20, 40: 21}
SUPPLIES = {"ground": {6, 9, 14, 20, 25, 30, 34, 39}, "3.3 V": {1, 17}, "5 V": {2, 4}}

Wire = collections.namedtuple("Wire", "signal pi header note")
Table = collections.namedtuple("Table", "settings wires")


def read_tables():
    """By section: the settings that stand above a table, and its rows."""
    manual = (ROOT / "man/paneld-wiring.7").read_text().replace("\\&", "").replace("\\(dq", '"')
    tables = {}
    for section in re.split(r"(?m)^\.S[hs] ", manual):
        for above, body in re.findall(r"(?ms)(.*?)^\.Bl -column.*?\n(.*?)^\.El", section):
            head, *rows = [line.removeprefix(".It ").split(" Ta ") for line in body.splitlines()]
            if head[1:3] == ["Sy Pi", "Sy Header"]:
                settings = yaml.safe_load("\n".join(re.findall(r"(?m)^\.Dl (\w+: .*)", above)))
                name = section.partition("\n")[0]
                assert name not in tables, "give each table of wires a section of its own"
                tables[name] = Table(settings, [Wire(*row[:3], row[-1]) for row in rows])
    return tables


def read_examples():
    """Every configuration in conf/ and the docs, and each that the installed file has in a comment."""
    texts = {path.name: path.read_text() for path in sorted((ROOT / "conf").glob("*.yaml"))}
    del texts["feeds.yaml"]
    commented = re.findall(r"(?m)^  # module: .*\n(?:  # \w+: .*\n)+", texts["paneld.yaml"])
    for number, lines in enumerate(commented):
        texts[f"paneld.yaml-{number}"] = "display:\n" + lines.replace("# ", "")
    for path in ROOT / "README.md", *sorted((ROOT / "man").glob("*.[1578]")):
        blocks = re.findall(r"(?ms)^( *display:\n.*?)^(?: *```|\.Ed)", path.read_text())
        texts.update({f"{path.name}-{number}": block for number, block in enumerate(blocks)})
    files = {name: yaml.safe_load(text) for name, text in texts.items()}
    return {name: {**file["display"], "keys": file.get("keys")} for name, file in files.items()
            if (file.get("display") or {}).get("bus", {}).get("type", "virtual") != "virtual"}


TABLES, EXAMPLES = read_tables(), read_examples()


def gpio_of(wire):
    match = re.match(r"GPIO (\d+)", wire.pi)
    return int(match[1]) if match else None


def signals_of(settings):
    """The GPIO line of each signal that some settings drive or read."""
    bus, keys = settings.get("bus") or {}, settings.get("keys") or {}
    signals = dict(keys.get("lines", {}))
    signals.update({name.upper(): keys["encoder"][name] for name in "ab" if "encoder" in keys})
    if "reset" in settings:
        signals["RES"] = settings["reset"]["line"]
    if bus.get("type") == "gpio":
        signals.update({"RS": bus["rs"], "E": bus["e"], **({"R/W": bus["rw"]} if "rw" in bus else {})})
        signals.update({f"D{bit}": line for bit, line in enumerate(bus["data"], 8 - len(bus["data"]))})
    elif bus.get("type") == "spi":
        assert bus["device"] == "/dev/spidev0.0"
        signals.update({"CS": 8, "SID": 10, "SCLK": 11, **({"SOD": 9} if settings.get("read_back") else {})})
    elif bus:
        assert bus["device"] == "/dev/i2c-1"
        signals.update({"SDA": 2, "SCL": 3})
    return signals


def wired(table, optional=False):
    """A row whose note ends in "only" is wired just for the settings that the note names."""
    return {wire.signal: gpio_of(wire) for wire in table.wires
            if gpio_of(wire) is not None and (optional or not wire.note.endswith(" only"))}


def test_the_tables_and_the_examples_are_found():
    assert {"PARALLEL", "SPI", "I2C", "I2C BACKPACK", "KEYS"} <= set(TABLES)
    assert {"dip204-6-spi.yaml", "paneld.yaml-3", "paneld.yaml.5-0"} <= set(EXAMPLES)


@pytest.mark.parametrize("name", TABLES)
def test_a_table_has_the_right_header_pins_and_the_settings_for_them(name):
    table = TABLES[name]
    for wire in table.wires:
        if wire.pi in SUPPLIES:
            assert int(wire.header) in SUPPLIES[wire.pi], wire
        elif wire.pi != "\\-":
            assert HEADER[int(wire.header)] == gpio_of(wire), wire
    assert signals_of(table.settings) == wired(table)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_wired_as_the_table_for_its_bus_says(name):
    settings = EXAMPLES[name]
    by_bus = {table.settings["bus"]["type"]: table for table in TABLES.values() if "bus" in table.settings}
    table = by_bus.get(settings["bus"]["type"], TABLES["I2C BACKPACK"])
    signals, needed = signals_of({**settings, "keys": None}), wired(table)
    if module_named(settings["module"]).model in ("hd44780", "ws0010"):  # they have no RES pin
        needed.pop("RES", None)
    assert needed.items() <= signals.items() <= wired(table, optional=True).items()

    keys = signals_of({"keys": settings["keys"]}).items()
    assert keys <= {pair for table in TABLES.values() for pair in wired(table).items()}
    assert not re.search(r"gpiochip\d|'chip': \d", str(settings)), "chip numbers differ between kernels"


def test_res_on_a_line_needs_the_reset_setting_and_a_pull_up(wire):
    """What the manual warns of."""
    setup, bare = Setup("dip204-6", "spi"), {"reset_pull_low": True}
    unset = wire(setup, board=bare).start()
    unset.ok("sync")
    assert not unset.sim.glass().lit

    for board, stays_lit in (bare, False), ({}, True):
        lcd = wire(setup, board=board, display={"reset": {"line": RESET}}).start().show_sample()
        lcd.stop()
        assert lcd.sim.glass().lit == stays_lit
