"""paneld-setup's dialogue and --detect, on simulated modules."""
import contextlib
import itertools
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.daemon import ROOT, wait_for
from harness.person import BOARDS, Machine, Person
from harness.sim import Sim

SHIPPED = (ROOT / "conf/paneld.yaml").read_text().replace("/run/paneld/state", "off")
WORKING = "display:\n  module: hd44780-20x4\n  bus: {type: pcf8574}\nstartup: line 1 as before\n"
CTRL_C, CTRL_D = b"\x03", b"\x04"


@pytest.fixture
def machine(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        def make(module="hd44780-20x4", wiring="pcf8574", text=SHIPPED, systemd=True, **board):
            sim = stack.enter_context(Sim(module, wiring, i2c_hz=400_000, **board))
            sim.publish_i2c_clock()
            folder = tmp_path_factory.mktemp("pi")
            return stack.enter_context(contextlib.closing(Machine(folder, sim, text, systemd)))
        yield make


def at_once(check, cases):
    """A dialogue mostly waits for the display, so many can run side by side."""
    with ThreadPoolExecutor(len(cases)) as pool:
        list(pool.map(lambda case: check(*case), cases))
        list(pool.map(lambda case: case[0].close(), cases))


def finish(person):
    assert person.converse() == 0, person.transcript
    return person


def check_lit(machine, person):
    """The service shows text in every row and to the right edge, with symbols from the ROM."""
    rows, columns = machine.sim.module.rows, machine.sim.module.columns
    text = [f"{row} ä".ljust(columns - 1) + "#" for row in range(1, rows + 1)]
    machine.send(*(f"line {row[0]} {row}" for row in text))
    assert machine.sim.text() == text and person.is_lit()


def test_a_backpack_is_lit_after_at_most_six_questions(machine):
    def check(pi, lit_level):
        person = finish(Person(pi, lit_level))
        assert len(person.questions) <= 6, person.transcript
        check_lit(pi, person)

    at_once(check, [(machine(f"hd44780-{size}", backpack=ports, i2c_address=address), lit_level)
                    for (ports, lit_level), address, size
                    in itertools.product(BOARDS.values(), [0x27, 0x3F], ["16x2", "20x4", "16x4", "16x1"])])


def test_the_light_and_the_rom_are_settled_by_what_is_seen(machine):
    pi = machine("hd44780-40x2", mask_rom=1)
    check_lit(pi, finish(Person(pi, lit_level=0)))
    assert "rom: a02" in pi.config.read_text() and pi.sim.violations() == {}


def test_a_single_row_of_any_width_may_be_split_or_not(machine):
    at_once(lambda pi: check_lit(pi, finish(Person(pi))),
            [(machine(f"hd44780-{size}"),) for size in ("16x1-linear", "8x1-split", "20x1", "40x1")])


def test_a_backpack_that_cannot_be_read_is_found_by_asking(machine):
    ports = {key: port for key, port in BOARDS["lcdproc"][0].items() if key != "rw"}
    pi = machine(backpack=ports)
    person = finish(Person(pi, lit_level=0))
    check_lit(pi, person)
    assert person.heard("try 3 of 3")


@pytest.mark.parametrize("module, wiring, knows, wires", [
    ("hd44780-20x4", "mcp23008", {}, "an MCP23008 backpack"),
    ("hd44780-16x2", "mcp23017", {}, "an MCP23017 plate"),
    ("dogm204", "i2c", {"Which module": ""}, "an EA DOGM204"),
    ("us2066-20x4", "i2c", {"Which module": "us2066-20x4"}, "at address 0x3c"),
    ("ws0010-16x2", "gpio4", {"connected?": "2", "Which module": "ws0010-16x2"}, "VDD 2 3.3 V"),
    ("hd44780-16x2", "gpio4", {"connected?": "2", "Which module": "1602"}, "D4 11 GPIO 25 (header pin 22)"),
    ("dip205-4", "gpio4", {"connected?": "2", "Which module": "dip205-4", "numbers]": "7, 8, 25 24 23 18"},
     "RES 16 GPIO 17"),
    ("dip204-6", "spi", {"connected?": "3", "Which module": "EA DIP204B-6NLW"}, "SID 6 MOSI (header pin 19)"),
], ids=lambda value: value if isinstance(value, str) and " " not in value else "")
def test_the_other_buses(machine, module, wiring, knows, wires):
    pi = machine(module, wiring)
    person = finish(Person(pi, lit_level=wiring != "mcp23017", **knows))
    check_lit(pi, person)
    assert person.heard(wires) and pi.sim.violations() == {}


@pytest.mark.parametrize("wiring", ["mcp23008", "mcp23017"])
@pytest.mark.parametrize("configured", [True, False])
def test_an_mcp_in_use_or_left_by_a_crash_is_not_taken_for_a_pcf8574(machine, wiring, configured):
    pi = machine(wiring=wiring, text=WORKING.replace("pcf8574", wiring))
    pi.start_service()
    if not configured:
        calls = pi.sim["calls"]  # the plate's register pointer then rests on its buttons
        wait_for(lambda: wiring == "mcp23008" or pi.sim["calls"] > calls + 1)
        pi.crash_service()
        pi.config.write_text("listen: {unix: paneld.sock}\n")
    check_lit(pi, finish(Person(pi, lit_level=wiring == "mcp23008")))


def test_it_ends_with_the_dashboard_on_the_glass(machine):
    pi = machine()
    (pi.bin / "feeds.yaml").write_text(f"paneld: {pi.socket}\n")
    finish(Person(pi))
    wait_for(lambda: "cpu" in "".join(pi.sim.text()).lower(), pi.sim.text)


def test_the_service_makes_way_and_then_takes_over(machine):
    pi = machine("hd44780-16x2", text=WORKING)
    pi.start_service()
    finish(Person(pi))
    assert pi.jobs == ["stop paneld", "restart paneld", "enable paneld", "enable panelfeed",
                       "restart panelfeed"]
    pi.send()
    assert pi.sim.text() == ["as before       ", " " * 16]


def test_breaking_off_or_a_wrong_answer_changes_nothing(machine):
    def check(pi, knows):
        pi.start_service()
        before = pi.config.read_bytes()
        person = Person(pi, **knows)
        assert person.converse() == 1 and person.heard("Nothing has been saved"), person.transcript
        assert pi.config.read_bytes() == before and list(pi.config.parent.glob("*.yaml.*")) == []
        assert pi.jobs == ([] if "written to?" in knows else ["stop paneld", "start paneld"])
        pi.send()
        assert pi.sim.text()[0] == "as before".ljust(20)

    at_once(check, [(machine(text=WORKING), knows) for knows in [
        {"written to?": "n", "connected?": "1"}, {"Is it on?": CTRL_C}, {"What size": CTRL_D},
        {"What size": "40x4"}, {"What size": "16x2"}, {"What size": "none"}, {"Which one": "7"},
        {"look like that": CTRL_C}]])


def test_nothing_is_written_to_a_device_without_consent(machine):
    pi = machine()
    before = bytes(pi.sim.memory("backpack"))
    for arguments, answers in ([], ""), ([], "\n\n\n"), ([], "n\n1\n"), (["--detect"], "y\n"):
        pi.run(*arguments, answers=answers)
        assert bytes(pi.sim.memory("backpack")) == before


def test_without_systemd_it_says_how_to_start_the_daemon(machine):
    pi = machine(systemd=False)
    assert finish(Person(pi)).heard(f"paneld --config {pi.config}")
    assert "Hello!" in pi.sim.text()[0]


def test_a_service_that_reads_another_file_is_left_alone(machine):
    pi = machine()
    (pi.bin / "unit-config").write_text("/nonexistent/paneld.yaml")
    finish(Person(pi))
    assert pi.jobs == []


def test_a_daemon_that_cannot_be_stopped_is_not_disturbed(machine):
    pi = machine(text=WORKING, systemd=False)
    pi.start_service()
    done = pi.run(answers="y\n")
    assert done.returncode == 1 and "in use by another paneld" in " ".join(done.stderr.split())
    assert pi.sim.text()[0] == "as before".ljust(20)


def test_a_service_that_does_not_start_is_reported(machine):
    pi = machine()
    (pi.bin / "broken").write_text("restart paneld\n")
    person = Person(pi)
    assert person.converse() == 1 and person.heard("journalctl -u paneld")


BUS = "{type: pcf8574, device: /dev/i2c-1, address: 0x27, pins: usual}"
OLD = """\
# Küche
display:   # by the door
  module: dogm204   # since May
  bus:
    type: spi
    speed_hz: 200000   # a long cable

  contrast: 40
  # dark at night
  backlight: {line: 4, night: "22:00-06:30"}
# the end
farewell: |
  line 1 bye
"""
NEW = f"""\
# Küche
display:   # by the door
  module: hd44780-20x4   # since May
  bus: {BUS}

  # dark at night
  backlight: {{night: "22:00-06:30"}}
  rom: a00
# the end
farewell: |
  line 1 bye
"""
SECTION = f"display:\n  module: hd44780-20x4\n  bus: {BUS}\n  rom: a00\n"
FILES = {
    "block": (OLD.encode(), NEW.encode()),
    "bom and crlf": tuple(text.replace("\n", "\r\n").encode("utf-8-sig") for text in (OLD, NEW)),
    "latin-1": (OLD.encode("latin-1"), NEW.encode("latin-1")),
    "utf-16": (OLD.encode("utf-16"), NEW.encode()),
    "no section": (b"listen: off", b"listen: off\n" + SECTION.encode()),
    "json": (json.dumps({"display": None, "listen": "off"}).encode(),
             b'{"display": {module: hd44780-20x4, bus: %s, rom: a00}, "listen": "off"}\n' % BUS.encode()),
}
ANSWERS = "y\ny\n20x4\n1\ny\n"


@pytest.mark.parametrize("old, new", FILES.values(), ids=FILES)
def test_the_rest_of_the_file_and_a_backup_are_kept(machine, old, new):
    pi = machine(systemd=False)
    pi.config.write_bytes(old)
    pi.config.chmod(0o640)
    pi.config.with_suffix(".yaml.bak").write_text("earlier")
    done = pi.run(answers=ANSWERS)
    assert done.returncode == 0, done.stderr
    assert pi.config.read_bytes() == new and pi.config.stat().st_mode & 0o777 == 0o640
    assert [path.read_bytes() for path in sorted(pi.config.parent.glob("*.bak*"))] == [b"earlier", old]
    assert ("backlight.line, contrast." in " ".join(done.stdout.split())) == (b"night" in new)


def test_a_missing_file_is_made(machine, tmp_path):
    file = tmp_path / "new" / "paneld.yaml"
    assert machine(systemd=False).run("--config", file, answers=ANSWERS).returncode == 0
    assert file.read_text() == SECTION


@pytest.mark.parametrize("text, words", [
    ("lisen: off\n", "paneld.yaml:1: lisen"),
    ("startup: line 4 x\n", "does not suit the hd44780-16x2"),
])
def test_a_file_that_the_daemon_would_refuse_is_not_saved(machine, text, words):
    pi = machine("hd44780-16x2", text=text)
    before = pi.config.read_text()
    done = pi.run(answers=ANSWERS.replace("20x4", "16x2"))
    assert done.returncode == 1 and words in " ".join(done.stderr.split())
    assert pi.config.read_text() == before and pi.jobs == []


def test_a_bus_that_is_off_is_named_with_the_way_to_turn_it_on(machine):
    pi = machine()
    pi.sim.unplug()
    detected, asked = pi.run("--detect"), pi.run(answers="3\ndip204-6\n")
    assert (detected.returncode, detected.stdout) == (1, "") and "do_i2c 0" in detected.stderr
    assert asked.returncode == 1 and "I2C is off" in asked.stdout and "do_spi 0" in asked.stderr


@pytest.mark.parametrize("board, words", [
    ({"i2c_address": 0x50}, "SDA and SCL"), ({"forbidden": 1}, "permission denied"),
    ({"address_held": 1}, "kernel driver"),
])
def test_detect_says_what_to_check(machine, board, words):
    done = machine(**board).run("--detect")
    assert (done.returncode, done.stdout) == (1, "") and words in done.stderr


@pytest.mark.parametrize("module, wiring, board", [
    ("hd44780-20x4", "pcf8574", {"i2c_address": 0x3F}), ("hd44780-20x4", "mcp23008", {}),
    ("hd44780-16x2", "mcp23017", {"i2c_address": 0x21}), ("dogm204", "i2c", {}),
], ids=str)
def test_detect_prints_a_configuration_that_lights_the_display(machine, module, wiring, board):
    pi = machine(module, wiring, **board)
    done = pi.run("--detect")
    assert (done.returncode, pi.sim["writes"]) == (0, 0)
    pi.config.write_text(done.stdout + "listen: {unix: paneld.sock}\nstartup: line 2 found\n")
    pi.start_service()
    assert pi.sim.text()[1].strip() == "found"
