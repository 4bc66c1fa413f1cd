"""Blinking glyphs, the other cursors, smooth scrolling and switching the ROM."""
import subprocess

import pytest

from harness.daemon import PANELCTL, wait_equal, wait_for
from harness.programs import environment
from harness.web import state
from harness.wired import SPADE, Setup

DIP204, DOGM204, HD44780 = Setup("dip204-6", "spi"), Setup("dogm204", "i2c"), Setup("hd44780-20x4", "gpio4")
BLINKING_SPADE = f"glyph ♠ {SPADE.hex(' ')} blink"
LONG = "abcdefghijklmnopqrstuvwxyz0123456789"


@pytest.mark.parametrize("setup", [DIP204, Setup("dip205-4", "gpio4"), DOGM204._replace(read_back=True)],
                         ids=str)
def test_an_ea_module_blinks_a_glyph_by_itself(wire, setup):
    lcd = wire(setup).start()
    lcd.draw(BLINKING_SPADE, f"glyph x {SPADE.hex(' ')}", "line 1 ♠x")
    blinking = bytes(row and row | 0x80 for row in SPADE)
    assert (lcd.sim.glyph(1, 1), lcd.sim.glyph(1, 2)) == (blinking, SPADE)
    assert lcd.draw("line 1 ♠x") == []
    lcd.ok("repair", "sync")
    assert lcd.sim.glyph(1, 1) == blinking
    assert (lcd.stats()["corrupt_bytes_total"], lcd.sim.violations()) == (0, {})
    lcd.stop()
    assert lcd.sim.glyph(1, 1) == SPADE


def test_other_modules_blink_a_glyph_by_one_write_and_stop_with_it_shown(wire):
    lcd = wire(HD44780).start()
    lcd.draw(BLINKING_SPADE, "line 1 a♠b")
    first = lcd.sim["writes"]
    for dots in SPADE, None:
        wait_equal(lambda: lcd.sim.glyph(1, 2), dots)
        assert lcd.rows()[0].startswith("a♠b")
    assert {(write.ram, write.address) for write in lcd.sim.writes(first) if write.rs} == {("ddram", 1)}
    lcd.stop()
    assert lcd.sim.glyph(1, 2) == SPADE


@pytest.mark.parametrize("setup", [DIP204, DOGM204, HD44780], ids=str)
def test_the_other_cursors(wire, setup):
    lcd = wire(setup).start()
    lcd.draw("cursor 2 3 both")
    assert lcd.sim.cursor() == (2, 3, 1, 1)
    if setup is HD44780:
        assert lcd.error("cursor 2 3 invert").startswith("ERR unsupported ")
        return
    lcd.draw("cursor 4 5 invert")
    lcd.sim.strike("power cut")
    lcd.ok("repair", "sync")
    assert (lcd.sim.cursor()[:2], lcd.sim["inverting_cursor"]) == ((4, 5), 1)
    lcd.draw("cursor off")
    assert (lcd.sim.cursor(), lcd.sim["inverting_cursor"]) == (None, 0)


@pytest.mark.parametrize("setup, hardware_scroll", [(DIP204, True), (DOGM204, False)], ids=str)
def test_smooth_scrolling_moves_one_row_by_dots(wire, setup, hardware_scroll):
    lcd = wire(setup, display={"hardware_scroll": hardware_scroll}).start()
    sim = lcd.sim
    lcd.draw("line 1 Still", "layout 2 left overflow=smooth speed=1500ms", f"line 2 {LONG}")

    def scrolled():
        with sim.locked():
            assert sim.text()[0].startswith("Still") and sim.text()[1][0] == " "
            glass = sim.glass()
        assert glass.scrolled[0] == glass.scrolled[2] == glass.scrolled[3] == 0
        return glass.scrolled[1]

    wait_for(scrolled)
    assert "smooth 2" in lcd.ok("get")
    assert sim.violations() == {}
    sim.strike("power cut")
    lcd.ok("repair", "sync")
    # A step may come before the repair, and write to an address that a reset controller lacks.
    assert set(sim.violations()) <= {"address"}
    sim.forget()
    wait_for(scrolled)
    lcd.stop()
    assert (any(sim.glass().scrolled), sim.text()[1][:3], sim.violations()) == (False, "abc", {})


@pytest.mark.parametrize("module", ["dip205-4", "hd44780-20x4"])
def test_smooth_is_scroll_on_a_controller_without_dot_scroll(start_daemon, module):
    daemon = start_daemon(display={"module": module})
    daemon.ok("layout 1 left overflow=smooth speed=1h", f"line 1 {LONG}")
    assert daemon.rows()[0] == LONG[:20]


def test_the_mirrors_dots_follow_a_smooth_scroll(start_daemon):
    daemon = start_daemon()
    daemon.ok("glyph x 1f 0 0 0 0 0 0 0", "layout 1 left overflow=smooth speed=500ms", "line 1 " + "x" * 99)

    def top_dots():
        return "".join(f"{int(cell[:2], 16):05b}" for cell in state(daemon)["dots"][0])

    dots = wait_for(lambda: (dots := top_dots()).startswith("1", 4) and dots)
    assert dots.strip("0") == "1" * 95 and dots.startswith("0") and dots.endswith("0")


def test_switching_the_rom_keeps_the_text(wire):
    lcd = wire(DOGM204).start()
    lcd.draw("line 1 Жизнь @ $")
    assert lcd.sim.glyph(1, 1)
    for name, number in ("b", 1), ("C", 2), ("a", 0), ("b", 1):
        lcd.draw(f"rom {name}")
        assert (lcd.sim.glass().rom, lcd.sim.text()[0][5:9]) == (number, " @ $")
    lcd.sim.strike("power cut")
    lcd.ok("repair", "sync")
    assert (lcd.sim.text()[0][0], lcd.sim.violations()) == ("Ж", {})
    assert "use a, b or c" in lcd.error("rom a00")


@pytest.mark.parametrize("module", ["dip204-6", "hd44780-16x2"])
def test_a_rom_that_is_fixed_cannot_be_switched(start_daemon, module):
    assert start_daemon(display={"module": module}).error("rom a").startswith("ERR unsupported ")


def test_get_dump_show_and_the_state_file_know_them(make_daemon, tmp_path):
    daemon = make_daemon(arguments=["--show"], display={"module": "dogm204"},
                         state_file=tmp_path / "state").start()
    commands = ["cursor 2 3 invert", "rom b", f"glyph U+2660 {SPADE.hex(' ')} blink",
                "layout 2 left overflow=smooth"]
    daemon.ok(*commands, "line 1 a♠♠")
    for _ in "sent", "restored":
        assert {f"cmd {command}" for command in commands} <= set(daemon.ok("dump"))
        assert [line for line in daemon.ok("get") if line.startswith(("cursor", "rom", "glyph"))] == [
            "cursor 2 3 invert", "rom b", "glyph ♠ blink"]
        daemon.stop()
        daemon.start()
    shown = state(daemon)
    assert shown["blinking"] == [{"row": 1, "column": 2}, {"row": 1, "column": 3}]
    assert (shown["dots"][0][1], shown["cursor"]["style"]) == (SPADE.hex(), "invert")
    view = subprocess.check_output([PANELCTL, "show"], env=environment(daemon.unix, LC_ALL="C.UTF-8"))
    assert "cursor 2 3 invert, contrast 50, rom b, glyph ♠ blink" in view.decode()

    daemon.ok(f"line 2 {LONG}")
    wait_for(lambda: "[smooth]" in daemon.output)

    daemon.reload(display={"module": "hd44780-20x4", "rom": "a02"})
    assert "cursor 2 3 block" in daemon.ok("get")
    daemon.ok(*(line.removeprefix("cmd ") for line in daemon.ok("dump")))
