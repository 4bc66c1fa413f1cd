"""The mirror in a real browser. Dots and icons are read from screenshots."""
import signal
import subprocess

import pytest
from selenium.webdriver.common.keys import Keys

from harness.browser import DESKTOP, PHONE
from harness.daemon import padded, wait_equal, wait_for
from harness.web import state, unplugged, with_token
from harness.wired import Setup

BLANK, FULL = "00" * 8, "1f" * 8
H, SMALL_I, ARROW = "1111111f11111100", "04000c0404040e00", "10181c1e1c181001"
DRAW_ARROW = "glyph § 10 18 1c 1e 1c 18 10 01"


def cells(*rows, height=4, width=20, rest=BLANK):
    return [(row + [rest] * width)[:width] for row in (*rows, *[[]] * height)][:height]


def test_typing_a_change_over_nc_and_a_restart(daemon, visit):
    mirror = visit(daemon)
    mirror.type("line 1 Hi")
    wait_equal(mirror.dots, cells([H, SMALL_I]))
    wait_equal(lambda: mirror.texts("#replies p"), ["line 1 Hi", "OK"])

    subprocess.run(["nc", "-N", *map(str, daemon.tcp)], input=f"{DRAW_ARROW}\nput 4 20 §\n".encode(),
                   stdout=subprocess.DEVNULL, check=True)
    wait_equal(mirror.dots, cells([H, SMALL_I], [], [], [BLANK] * 19 + [ARROW]))
    assert mirror.texts("#rows li") == daemon.rows()

    daemon.stop()
    mirror.wait_status("No connection")
    assert "cannot be reached" in mirror.find("#notice").text and mirror.texts("#rows li") == []
    mirror.type("ping")
    wait_equal(lambda: mirror.texts("#replies .error"), ["The daemon did not answer."])
    daemon.start().ok("line 2 iH")
    mirror.wait_status("Virtual display")
    wait_equal(mirror.dots, cells([], [SMALL_I, H]))


def test_a_glyph_and_the_inverting_cursor_blink(daemon, visit):
    mirror = visit(daemon)
    daemon.ok(f"{DRAW_ARROW} blink", "line 1 §", "cursor 1 2 invert")
    for shown in [ARROW, BLANK], [BLANK, FULL]:
        wait_equal(mirror.dots, cells(shown))


def test_a_daemon_that_hangs_is_not_shown_as_live(daemon, visit):
    mirror = visit(daemon)
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        mirror.wait_status("No connection")
    finally:
        daemon.process.send_signal(signal.SIGCONT)
    mirror.wait_status("Virtual display")


def test_a_display_that_is_offline_is_not_shown_as_live(daemon, visit):
    mirror = visit(daemon)
    daemon.reload(display=unplugged(daemon))
    mirror.wait_status("Display offline")
    assert "<b>spidev" in mirror.find("#notice").text
    red, _, blue = mirror.pixels("#dots").getpixel((2, 2))
    assert red == blue
    daemon.reload(display=None)
    mirror.wait_status("Virtual display")
    assert not mirror.find("#notice").is_displayed()


def test_only_a_real_display_is_called_live(wire, visit):
    visit(wire(Setup("hd44780-16x2", "pcf8574")).start(), status="Live")


def test_a_hidden_tab_lets_go_and_comes_back(daemon, visit, chromium):
    mirror, tab = visit(daemon), chromium.current_window_handle
    assert daemon.stats()["clients"] == 2
    chromium.switch_to.new_window("tab")
    wait_equal(lambda: daemon.stats()["clients"], 1)
    daemon.ok("line 1 meanwhile")
    chromium.close()
    chromium.switch_to.window(tab)
    wait_equal(lambda: mirror.texts("#rows li"), padded("meanwhile"))


def test_the_token_is_asked_for_and_kept(make_daemon, visit, chromium):
    daemon = with_token(make_daemon(), "open sésame").start()
    mirror = visit(daemon, status="Locked")
    mirror.find("#token").send_keys("guess", Keys.ENTER)
    wait_for(lambda: "wrong" in mirror.find("#login").text)
    mirror.find("#token").send_keys("open sésame", Keys.ENTER)
    mirror.wait_status("Virtual display")
    chromium.refresh()
    mirror.wait_status("Virtual display")
    mirror.type("line 1 in")
    daemon.wait_rows("in")


def test_hostile_text_stays_text(daemon, visit):
    mirror, markup = visit(daemon), "<img src=x>\"\\&lt;"
    mirror.type(f"line 1 {markup}")
    wait_equal(lambda: mirror.texts("#rows li"), padded(markup))
    mirror.type(f"alert a warn hold </script>{markup}")
    mirror.type("<img>")
    wait_equal(lambda: mirror.texts("#alerts p"), [f"warn a </script>{markup}"])
    wait_for(lambda: '"<img>"' in "".join(mirror.texts("#replies .error")))
    assert mirror.texts("img") == []


def test_cursor_inversion_backlight_and_power(daemon, visit):
    daemon.ok("line 1 Hi", "cursor 1 2")
    mirror = visit(daemon)
    wait_equal(mirror.dots, cells([H, SMALL_I[:-2] + "1f"]))
    daemon.ok("cursor 1 1 block")
    for phase in FULL, H, FULL:
        wait_equal(mirror.dots, cells([phase, SMALL_I]))
    daemon.ok("cursor off", "line 1 H", "invert on")
    wait_equal(mirror.dots, cells(["0e0e0e000e0e0e1f"], rest=FULL))
    daemon.ok("display off")
    wait_equal(mirror.dots, cells())

    def blue():
        return mirror.pixels("#dots").getpixel((2, 2))[2]

    for level in 50, 0:
        brighter = blue()
        daemon.ok(f"backlight {level}")
        wait_for(lambda: blue() < brighter - 40)


def test_icons(daemon, visit):
    mirror = visit(daemon, motion="reduce")
    daemon.ok(*(f"icon {number} on" for number in range(16)))
    wait_equal(lambda: len(mirror.texts("#icons > .on")), 16)
    assert [icon.get_attribute("id") for icon in mirror.find("#icons").find_elements("tag name", "svg")] == \
        [f"icon-{name}" for name in state(daemon)["icons"]]
    mirror = visit(daemon)
    daemon.ok("icon phone off", "icon mail blink", "icon battery 2")
    for phase in False, True, False:
        wait_equal(lambda: mirror.is_lit("#icon-mail"), phase)
    assert mirror.is_lit("#icon-bell") and not mirror.is_lit("#icon-phone")
    assert [mirror.is_lit(f".bar:nth-child({n})") for n in range(2, 6)] == [True, True, False, False]
    assert "mail blinking" in mirror.texts("#extras")[0] and "battery 2 of 4" in mirror.texts("#extras")[0]


def test_nothing_blinks_with_reduced_motion(daemon, visit):
    daemon.ok("line 1 H", "icon mail blink", "cursor 1 1 block", "backlight blink")
    mirror = visit(daemon, motion="reduce")
    assert mirror.dots() == cells(["0e0e0e000e0e0e1f"]) and mirror.is_lit("#icon-mail")
    pictures = set()
    for level in 0, 100, 0:
        wait_equal(lambda: state(daemon)["backlight"], level)
        pictures.add(mirror.pixels("#glass").tobytes())
    assert len(pictures) == 1


def test_tall_rows(start_daemon, visit):
    daemon = start_daemon(display={"module": "dogm204"})
    daemon.ok("line 1 i", "line 2 H", "line 3 i", "line 4 H", "tall middle")
    mirror = visit(daemon)
    wait_equal(mirror.dots, cells([SMALL_I], ["1111111111111f1f"], ["1111111111110000"], [SMALL_I]))
    assert not mirror.find("#icons").is_displayed()


@pytest.mark.parametrize("module, rows, columns", [("dip204-6", 4, 20), ("hd44780-16x2", 2, 16)])
def test_every_example_works(start_daemon, visit, module, rows, columns):
    daemon = start_daemon(display={"module": module})
    mirror = visit(daemon)
    offered = mirror.texts("#examples button:not([hidden])")
    for label in offered:
        mirror.click(label)
    wait_equal(lambda: len(mirror.texts("#replies > div")), len(offered))
    assert len(offered) >= 7 and mirror.texts("#replies .error") == []
    daemon.ok("dismiss all")  # "Start over" has seen to the rest
    assert daemon.ok("dump") == [f"cmd layout {row + 1} left" for row in range(rows)]
    daemon.ok("line 2 Hi")
    wait_equal(lambda: mirror.dots(rows, columns), cells([], [H, SMALL_I], height=rows, width=columns))


def test_help_is_shown_without_its_leading_word(daemon, visit):
    mirror = visit(daemon)
    mirror.type("help help")
    [answer] = daemon.ok("help help")
    wait_equal(lambda: mirror.texts("#replies p"), ["help help", answer.removeprefix("help "), "OK"])


def test_keys(daemon, visit):
    mirror, keys = visit(daemon), ["Escape", "Left", "Up", "Down", "Right", "Enter"]
    daemon.ok("alert a info hold Press a key")
    for key in keys:
        mirror.find(f"[data-key={key}]").click()
    wait_equal(lambda: mirror.texts("#replies .sent"), [f"key {key}" for key in reversed(keys)])
    assert daemon.stats()["keys_total"] == 6 and state(daemon)["alerts"] == []


def test_history_and_several_lines(daemon, visit):
    mirror = visit(daemon)
    box = mirror.find("#command")
    mirror.type("line 1 a")
    mirror.type("line 2 b")
    box.send_keys("draft")
    for key, shown in ((Keys.UP, "line 2 b"), (Keys.UP, "line 1 a"), (Keys.UP, "line 1 a"),
                       (Keys.DOWN, "line 2 b"), (Keys.DOWN, "draft")):
        box.send_keys(key)
        assert box.get_property("value") == shown
    box.clear()
    mirror.type((Keys.SHIFT + Keys.ENTER + Keys.NULL).join(["begin", "line 3 c", "commit"]))
    daemon.wait_rows("a", "b", "c")


@pytest.mark.parametrize("screen", [PHONE, (320, 600, 2), (900, 700, 1.5), DESKTOP], ids=str)
def test_it_fits_and_is_crisp(daemon, visit, screen):
    daemon.ok("alert long info hold " + "x" * 60, f"page {'p' * 64} priority=-1000")
    mirror = visit(daemon, screen=screen, scheme="dark")
    wait_equal(mirror.dots, state(daemon)["dots"])
    page_width = mirror.driver.execute_script("return document.documentElement.scrollWidth")
    picture = mirror.pixels("#dots")
    assert page_width == screen[0] and picture.width > 0.6 * screen[0] * screen[2]
    assert picture.width == mirror.find("#dots").get_property("width")
    assert not any(picture.histogram()[90:230])  # in red, nothing between the glass and a lit dot
    assert max(mirror.pixels("header").getpixel((0, 0))) < 40
