"""What LCDproc's clients get on each size of display and on each character ROM."""
import pytest

from harness.daemon import padded, wait_equal
from harness.lcdproc import GREETING, LcdClient, press
from harness.wired import Setup

SIZES = [(8, 1), (8, 2), (16, 1), (16, 4), (24, 2), (40, 1), (40, 2)]
BACKPACK = Setup("hd44780-20x4", "pcf8574", 400_000)
EACH_ROM = [(BACKPACK, "a00"), (BACKPACK, "a02"), (Setup("dogm204", "spi"), "A"),
            (Setup("dogm204", "spi"), "B"), (Setup("dogm204", "spi"), "C")]


@pytest.mark.parametrize("columns, rows", SIZES)
def test_greeting_widgets_and_menu_follow_the_size(start_daemon, columns, rows):
    daemon = start_daemon(display={"module": f"hd44780-{columns}x{rows}"})
    with LcdClient(daemon.lcdproc) as client:
        assert client.ask("hello") == [GREETING.replace("wid 20 hgt 4", f"wid {columns} hgt {rows}")]
        client.ok("screen_add s", "widget_add s b hbar", f"widget_set s b 1 {rows} {5 * (columns - 2)}",
                  "widget_add s w string", f"widget_set s w {columns - 1} {rows} abc")
        wait_equal(lambda: daemon.rows()[-1], "█" * (columns - 2) + "ab")
        client.expect("listen s")

        client.ok("client_set -name Demo", "menu_add_item {} n numeric Day -value 7", "menu_goto {}")
        first = min(rows - 1, 1)
        entry = "Day    7" if columns == 8 else "▶Day".ljust(columns - 2) + "7 "
        wait_equal(lambda: daemon.rows()[first], entry)
        press(daemon, "Enter Up")
        wait_equal(lambda: daemon.rows()[first], " 8".ljust(columns))
        press(daemon, "Enter Enter")
        wait_equal(lambda: daemon.rows()[first], entry.replace("7", "8"))
        client.expect("menuevent enter _client_menu_", "ignore s", "menuevent leave _client_menu_",
                      "menuevent enter n", "menuevent update n 8")


def test_rom_codes_reach_the_glass_unchanged(wire):
    daemon = wire(BACKPACK, lcdproc={"charset": "rom"}).start()
    with LcdClient(daemon.lcdproc) as client:
        client.ok("screen_add s", "widget_add s w string", b"widget_set s w 1 1 \xff\xff_F\xf5r_21\xdf",
                  "widget_add s x string", b"widget_set s x 1 2 \xc3\xbc\xe7\xf8~\x01")
        daemon.ok("sync")
        assert daemon.rows() == padded("██_Für_21°", "ﾃｼg →")
        codes = daemon.sim.glass().codes
        assert b"\xff\xff_F\xf5r_21\xdf " in codes and b"\xc3\xbc\xe7\xf8~ " in codes


def test_rom_codes_come_back_from_an_editor_unchanged(start_daemon):
    daemon = start_daemon(lcdproc={"charset": "rom"})
    with LcdClient(daemon.lcdproc) as client:
        client.ok("client_set -name Demo", b"menu_add_item {} a alpha Name -value \xf5_", "menu_goto a")
        press(daemon, "Enter Enter Enter")
        client.expect("menuevent enter a", "menuevent update a \udcf5_")


def test_a_reload_changes_the_turn_of_screens_that_exist(start_daemon):
    daemon = start_daemon(lcdproc={"turn": "off"})
    with LcdClient(daemon.lcdproc) as client:
        client.ok("screen_add one", "screen_add two")
        client.expect("listen one")
        daemon.reload(lcdproc={"turn": "125ms"})
        client.expect("ignore one", "listen two", "ignore two", "listen one")


@pytest.mark.parametrize("setup, rom", EACH_ROM, ids=str)
def test_a_clock_of_num_widgets_has_every_stroke_and_a_gap(wire, setup, rom):
    daemon = wire(setup, display={"rom": rom}).start()
    places = {1: 2, 4: 3, 7: 10, 8: 5, 11: 7, 14: 10, 15: 0, 18: 8}
    with LcdClient(daemon.lcdproc) as client:
        client.ok("screen_add s", *(line for x, digit in places.items()
                                    for line in (f"widget_add s {x} num", f"widget_set s {x} {x} {digit}")))
        daemon.ok("sync")
        assert daemon.rows() == ["▝▀▌▝▀▌ ▐▀ ▝▀▌ ▐▀▌▐▀▌",
                                 "▗▄▌ ▄▌•▐▄▖  ▌•▐ ▌▐▄▌",
                                 "▐    ▌•  ▌  ▌•▐ ▌▐ ▌",
                                 "▐▄▖▗▄▌ ▗▄▌  ▌ ▐▄▌▐▄▌"]
        assert [daemon.sim.glyph(2, column) for column in (17, 18)] == [b"\x1c" * 8, b"\x07" * 8]


@pytest.mark.parametrize("setup, rom", EACH_ROM, ids=str)
def test_a_voiced_kana_keeps_its_mark(wire, setup, rom):
    daemon = wire(setup, display={"rom": rom}).start()
    daemon.ok("glyph ガ 1 2 3 4 5 6 7 8", "line 1 バス カギ", "layout 2 right", "line 2 ぱす", "line 3 ガス", "sync")
    assert daemon.rows() == padded("ﾊﾞｽ ｶｷﾞ", "ﾊﾟｽ".rjust(20), "ガ ｽ")
    assert daemon.sim.glyph(3, 1) == bytes(range(1, 9))
    assert "バス カギ" in "\n".join(daemon.ok("dump"))
