"""What tells a newcomer why the glass is blank, or what it should show."""
import re
import subprocess

import pytest

from harness.daemon import PANELD, PATIENCE, ROOT
from harness.wired import Setup

SHIPPED = (ROOT / "conf/paneld.yaml").read_text()
BACKPACK = Setup("hd44780-20x4", "pcf8574", 400_000)


def check(folder, text):
    (folder / "paneld.yaml").write_text(text)
    return subprocess.run([PANELD, "--check", "--config", folder / "paneld.yaml"], capture_output=True,
                          text=True, timeout=PATIENCE, check=True)


@pytest.mark.parametrize("bus, title", [("pcf8574", "HD44780 20x4"), ("gpio", "HD44780 16x2"),
                                        ("spi", "EA DIP204-6"), ("i2c", "EA DOGM204")])
def test_each_example_in_the_shipped_file_carries_its_module(tmp_path, bus, title):
    done = check(tmp_path, re.sub(rf"# (module: .*\n  )# (bus: {{type: {bus},)", r"\1\2", SHIPPED))
    assert f"OK ({title}, {bus} bus)" in done.stdout and done.stderr == ""


def test_a_backpack_with_no_module_is_warned_of(tmp_path):
    done = check(tmp_path, SHIPPED.replace("# bus: {type: pcf8574", "bus: {type: pcf8574"))
    assert re.search(r"paneld.yaml:\d+: display.module is not given.*module: hd44780", done.stderr)


def test_a_virtual_display_says_so(daemon, wire):
    assert "virtual yes" in daemon.ok("get")
    assert not any(line.startswith("virtual") for line in wire(BACKPACK).start().ok("get"))


def test_the_address_that_answers_is_named_and_not_written_to(wire):
    lcd = wire(BACKPACK, bus={"address": 0x3F}).start()
    assert re.search("display offline: .*no answer from address 0x3f.*; 0x27 answers", lcd.log)
    assert any(line.startswith("fault ") and "0x27 answers" in line for line in lcd.ok("get"))
    assert (lcd.sim["writes"], lcd.sim.backpack_light()) == (0, 1)


def test_the_manual_shows_the_test_pattern_for_each_rom(wire):
    manual = re.sub(r"\\\[u(\w+)\]", lambda match: chr(int(match[1], 16)),
                    (ROOT / "man/paneld.8").read_text()).replace("\\e", "\\")

    def glass(rom, mask_rom):
        lcd = wire(BACKPACK, board={"mask_rom": mask_rom}, display={"rom": rom},
                   arguments=["--test-pattern"]).start()
        lcd.ok("sync")
        assert "\n".join(lcd.rows()) in manual
        return lcd.sim.text()

    assert f"A00 Ta row 2 reads Li {glass('a02', 0)[1].split()[1]} " in manual
    assert f"A02 Ta rows end in Li {glass('a00', 1)[0][-1]} " in manual
