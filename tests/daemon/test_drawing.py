"""What reaches a simulated controller: how few writes, and its own features."""
import pytest

from harness.daemon import wait_for
from harness.sim import rom
from harness.wired import EACH_BUS, SPADE, Setup, setups

DIP204, DOGM204 = Setup("dip204-6", "spi"), Setup("dogm204", "spi")


def spelt(writes):
    """Instructions in hex, and data after an equals sign."""
    return " ".join(f"{'=' * write.rs}{write.byte:02x}" for write in writes)


@pytest.mark.parametrize("setup", EACH_BUS, ids=str)
def test_an_unchanged_frame_costs_nothing(wire, setup):
    lcd = wire(setup).start().show_sample()
    calls = lcd.sim["calls"]
    lcd.show_sample()
    assert lcd.draw("line 1 Passing", "clear 1", "line 1 pi@nas $4 [ok]") == []
    assert lcd.sim["calls"] == calls


@pytest.mark.parametrize("setup", EACH_BUS, ids=str)
def test_small_changes_take_few_writes_and_no_clear(wire, setup):
    lcd = wire(setup).start()
    lcd.draw("line 1 00000000000000000000")
    assert spelt(lcd.draw("put 1 5 1")) == "84 =31"
    assert spelt(lcd.draw("put 1 6 2")) == "=32"
    assert spelt(lcd.draw("put 1 1 3", "put 1 20 4")) == "80 =33 93 =34"
    assert spelt(lcd.draw("clear")) == "80" + 20 * " =20"
    assert len(lcd.draw(*(f"line {row} {20 * 'x'}" for row in range(1, 5)))) <= 84
    assert lcd.sim.text() == 4 * [20 * "x"]
    assert (lcd.sim["clears"], lcd.sim.violations()) == (0, {})


def test_a_gap_of_one_cell_is_rewritten_where_an_address_costs_more(wire):
    lcd = wire(Setup("dogm204", "i2c")).start()
    assert spelt(lcd.draw("line 2 a b")) == "a0 =61 =20 =62"


def test_a_glyph_is_loaded_once_and_before_its_cell(wire):
    lcd = wire(DIP204).start()
    writes = lcd.draw("glyph ♠ " + SPADE.hex(" "), "line 1 ♠")
    assert [write.ram for write in writes if write.rs] == 8 * ["cgram"] + ["ddram"]
    assert [write.ram for write in lcd.draw("line 3 ♠♠") if write.rs] == 2 * ["ddram"]
    assert lcd.sim.glyph(3, 2) == SPADE


def test_every_icon_and_battery_level(wire):
    lcd = wire(DIP204).start()
    names = ("phone bell mail info wait calculator drive thermometer clock speaker left right up down "
             "attention")
    for address, name in enumerate(names.split()):
        for state, byte in ("on", 0x10), ("blink", 0x50), ("off", 0):
            assert len(lcd.draw(f"icon {name} {state}")) == 4
            assert lcd.sim.glass().icons == bytes(address) + bytes([byte]) + bytes(15 - address)
    for level, byte in ("0", 0x10), ("1", 0x18), ("2", 0x1C), ("3", 0x1E), ("4", 0x1F), ("3 blink", 0x9E):
        lcd.draw(f"icon battery {level}")
        assert lcd.sim.glass().icons[15] == byte


@pytest.mark.parametrize("setup", EACH_BUS, ids=str)
def test_the_cursor_stays_put_while_text_is_written(wire, setup):
    lcd = wire(setup).start()
    lcd.draw("cursor 3 7")
    assert lcd.sim.cursor() == (3, 7, 1, 0)
    lcd.draw("line 1 above", "line 4 below", "cursor 2 20 block")
    assert lcd.sim.cursor() == (2, 20, 0, 1)
    lcd.ok("repair", "sync")
    assert lcd.sim.cursor() == (2, 20, 0, 1)
    lcd.draw("cursor off")
    assert lcd.sim.cursor() is None


@pytest.mark.parametrize("setup", setups(["dip204-6", "dogm204"]), ids=str)
def test_invert_off_and_sleep_last_through_a_repair(wire, setup):
    lcd = wire(setup).start().show_sample()
    sim = lcd.sim
    lcd.draw("invert on")
    sim.forget()
    lcd.ok("repair", "sync")
    assert sim.glass().inverted and sim["changes"] == 0
    lcd.draw("invert off")
    for state, powered_down in ("off", 0), ("sleep", 1):
        lcd.draw(f"display {state}")
        sim.forget()
        lcd.ok("repair", "sync")
        assert (sim.glass().lit, sim["pd"], sim["darkenings"]) == (0, powered_down, 0)
    lcd.draw("display on")
    lcd.check_sample()
    assert sim.violations() == {}


def test_contrast(wire):
    lcd = wire(DOGM204, display={"contrast": 21}).start()
    lcd.ok("sync")
    assert lcd.sim.glass().contrast == 21
    for contrast in 0, 15, 16, 63:
        lcd.draw(f"contrast {contrast}")
        assert lcd.sim.glass().contrast == contrast
    assert lcd.sim.flashes() == {}


@pytest.mark.parametrize("where, layout, lines",
                         [("top", 3, 3), ("middle", 1, 3), ("bottom", 0, 3), ("both", 2, 2)])
def test_tall_rows(wire, where, layout, lines):
    lcd, rows = wire(DOGM204).start(), ["one", "two", "three", "four"]
    lcd.draw(*(f"line {number} {text}" for number, text in enumerate(rows, 1)), f"tall {where}")
    lcd.ok("repair", "sync")
    assert (lcd.sim.glass().tall - 1, lcd.sim.text()) == (layout, lcd.padded(*rows)[:lines])
    lcd.draw("tall off")
    assert (lcd.sim.glass().tall, lcd.sim.text()) == (0, lcd.padded(*rows))
    assert (lcd.sim.flashes(), lcd.sim.violations()) == ({}, {})


def test_top_view(wire):
    lcd = wire(DOGM204, display={"view": "top"}).start()
    lcd.draw("line 1 Turned")
    assert (lcd.sim.glass().top_view, lcd.sim.text()) == (True, lcd.padded("Turned"))


@pytest.mark.parametrize("setup, choice, mask, table", [
    (DIP204, None, 0, "ks0073"), (DOGM204, "a", 0, "ks0073"), (DOGM204, "b", 0, "ssd1803a-b"),
    (DOGM204, "c", 0, "ssd1803a-c"), (Setup("hd44780-20x4", "gpio8"), "a00", 0, "hd44780-a00"),
    (Setup("hd44780-20x4", "gpio8"), "a02", 1, "hd44780-a02"),
], ids=str)
def test_every_letter_and_ascii_sign_of_a_rom_comes_from_that_rom(wire, setup, choice, mask, table):
    lcd = wire(setup, board={"mask_rom": mask}, display=choice and {"rom": choice}).start()
    letters = "".join(char for char in rom(table)[16:] if char.isascii() or char.lower() != char.upper())
    for start in range(0, len(letters), 20):
        lcd.draw(f"line 1 {letters[start:start + 20]}")
        assert lcd.sim.text() == lcd.padded(letters[start:start + 20])
    assert lcd.sim.violations() == {}


LONG = "abcdefghijklmnopqrstuvwxyz0123456789"
SCROLLING = [DIP204, Setup("dip205-4", "gpio4"), Setup("dogm204", "i2c")]


@pytest.mark.parametrize("setup", SCROLLING, ids=str)
def test_hardware_scroll_takes_three_writes_a_step_and_keeps_repair_and_cursor_right(wire, setup):
    lcd = wire(setup, display={"hardware_scroll": True}).start()
    lcd.draw("line 1 Still", f"line 2 {LONG[:20]}", "line 3 as well")

    def step_to(start):
        writes = lcd.draw(f"line 2 {LONG[start:start + 20]}")
        assert lcd.sim.text() == lcd.padded("Still", LONG[start:start + 20], "as well")
        return len(writes)

    step_to(1)  # also picks the row that shifts
    assert max(step_to(start) for start in [*range(2, 12), *range(10, 5, -1)]) <= 3
    lcd.draw("cursor 2 4")
    step_to(7)
    assert lcd.sim.cursor() == (2, 4, 1, 0)
    lcd.ok("repair", "sync")
    assert step_to(7) == 0 and lcd.sim.cursor() == (2, 4, 1, 0)
    lcd.sim.strike("power cut")
    lcd.ok("repair", "sync")
    step_to(8)
    assert step_to(9) <= 4 and lcd.sim.cursor() == (2, 4, 1, 0)
    assert lcd.sim.violations() == {}


@pytest.mark.parametrize("hardware", [False, True])
def test_a_row_that_scrolls_by_itself_uses_the_shift_only_if_told_to(wire, hardware):
    lcd = wire(DIP204, display={"hardware_scroll": hardware}).start()
    lcd.ok("layout 2 left overflow=bounce speed=20ms", f"line 2 {LONG}", "sync")
    wait_for(lambda: lcd.sim.text()[1] == LONG[-20:], lcd.sim.text)  # where it rests
    assert any(not write.rs and write.byte == 0x18 for write in lcd.sim.writes()) == hardware
    assert lcd.sim.violations() == {}
