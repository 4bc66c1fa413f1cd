"""The mirror's lists of pages and alerts, and its offer to show text that is not a command."""
import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from harness.browser import PHONE
from harness.daemon import padded, wait_equal, wait_for
from harness.web import state

SHIFT_ENTER = Keys.SHIFT + Keys.ENTER + Keys.NULL


def press(mirror, *keys):
    ActionChains(mirror.driver).send_keys(*keys).perform()


def focused(mirror):
    """In one step, since the element may be about to go."""
    return mirror.driver.execute_script(
        "const it = document.activeElement; return it.ariaLabel ?? it.textContent")


def tab_to(mirror, name):
    for _ in range(30):
        if focused(mirror) == name:
            return
        press(mirror, Keys.TAB)
    pytest.fail(f"Tab does not reach {name}")


def accept_offer(mirror, label="Put it on row 1"):
    wait_equal(lambda: mirror.texts("#offer button"), [label])
    mirror.click(label)


def test_a_click_shows_a_page(daemon, visit):
    daemon.ok("line 1 first", "page low priority=background duration=1h", "line low:1 second",
              "page off priority=hidden", "line off:1 third", "page bare priority=7", "page deep priority=-7",
              "line deep:1 fourth")
    mirror = visit(daemon)
    assert mirror.texts("#pages button") == [
        "main showing", "low background", "off hidden", "bare empty", "deep priority -7"]
    mirror.click("bare empty")
    mirror.click("low background")
    daemon.wait_rows("second")
    wait_equal(lambda: mirror.texts("#pages [aria-current=true]"), ["low showing"])
    wait_equal(lambda: mirror.texts("#replies p"), ["page low show", "OK"])
    daemon.ok("page off remove", "alert a info hold Over all")
    wait_equal(lambda: mirror.texts("#pages b"), ["main", "low", "bare", "deep"])
    wait_equal(lambda: mirror.texts("#pages-note"), ["under an alert"])
    daemon.stop()
    wait_equal(lambda: mirror.texts("#lists li"), [])


def test_a_tap_dismisses_that_alert_alone(daemon, visit):
    daemon.ok("alert disk warn hold Full", "alert disk:/var+x crit hold <b>Fuller</b>")
    mirror = visit(daemon, screen=PHONE)
    assert mirror.texts("#alerts p") == ["warn disk Full", "crit disk:/var+x <b>Fuller</b>"]
    mirror.click("Dismiss disk")
    wait_equal(lambda: mirror.texts("#alerts b"), ["crit disk:/var+x"])
    mirror.click("Dismiss disk:/var+x")
    wait_equal(lambda: mirror.texts("#alerts-note"), ["none"])
    assert state(daemon)["alerts"] == []


def test_the_keyboard_keeps_its_place(daemon, visit):
    daemon.ok("line 1 first", "page low priority=-1 duration=1h", "line low:1 second")
    mirror = visit(daemon)
    tab_to(mirror, "low priority -1")
    press(mirror, Keys.ENTER)
    wait_equal(lambda: focused(mirror), "low showing")
    daemon.ok("alert a info hold One", "alert b info hold Two")
    wait_equal(lambda: mirror.texts("#alerts span"), ["One", "Two"])
    tab_to(mirror, "Dismiss a")
    daemon.ok("alert a crit hold Worse")
    wait_for(lambda: "Worse" in mirror.texts("#alerts span"))
    press(mirror, Keys.SPACE)
    wait_equal(lambda: focused(mirror), "Dismiss b")
    press(mirror, Keys.ENTER)
    wait_equal(lambda: focused(mirror), "Alerts none")


@pytest.mark.parametrize("text", ["hello there", "Get well soon", "Line dance", "#1 dad", ' <img src=x> "é"'])
def test_text_that_is_no_command_is_offered_for_row_1(daemon, visit, text):
    mirror = visit(daemon)
    mirror.type(text)
    wait_equal(lambda: mirror.texts("#offer q"), [text])
    assert daemon.rows() == padded() and mirror.texts("img") == []
    tab_to(mirror, "Put it on row 1")
    press(mirror, Keys.ENTER)
    daemon.wait_rows(text)
    assert focused(mirror) == "Command" and mirror.texts("#offer *") == []


@pytest.mark.parametrize("command", [
    "line 2 fine", "line 9 no such row", "get well", f"line 2 a{SHIFT_ENTER}oops", SHIFT_ENTER.join("vwxyz")],
    ids=["good", "bad value", "bad usage", "partly commands", "more lines than rows"])
def test_the_offer_ends_and_a_command_gets_none(daemon, visit, command):
    mirror = visit(daemon)
    mirror.type("hello")
    wait_for(lambda: mirror.texts("#offer button"))
    mirror.type(command)
    wait_equal(lambda: len(mirror.texts("#replies > div")), 2)
    assert mirror.texts("#offer *") == []


def test_offered_text_is_seen_whatever_was_there(daemon, visit):
    daemon.ok("layout 1 clock", "layout 2 right", "page main duration=1h", "page top priority=5",
              "line top:1 x")
    mirror = visit(daemon)
    mirror.type(f"Back at{SHIFT_ENTER}noon")
    accept_offer(mirror, "Put it on rows 1 to 2")
    daemon.wait_rows("Back at", "noon".rjust(20))
