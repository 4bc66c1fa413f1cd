"""Clients' menus, worked with keys."""
import pytest

from harness.lcdproc import HUH, OK, expect_no_more, press, title

ROOT = "_client_menu_"


@pytest.fixture
def client(lcd):
    client = lcd()
    client.ok("client_set -name Demo")
    return client


def entry(label, value):
    return label + value.rjust(19 - len(label))


def moved(old, new):
    return f"menuevent leave {old}", f"menuevent enter {new}"


def open_item(client, definition):
    """Opens the editor of an item `x`."""
    client.ok(b"menu_add_item {} x " + (definition if isinstance(definition, bytes) else definition.encode()),
              "menu_goto x")
    client.expect("menuevent enter x")


def test_escape_opens_the_menu_and_goes_back_out(daemon, lcd, client):
    daemon.ok("line 1 page", "key Escape")
    daemon.wait_rows("page")
    client.ok("menu_add_item {} power menu Power", "menu_add_item power off action Off")
    lcd().ok("client_set -name Other", "menu_add_item {} power action Nothing")
    press(daemon, "Escape")
    daemon.wait_rows(title("Menu"), "▶Demo >", " Other >")
    press(daemon, "Enter Right")
    daemon.wait_rows(title("Power"), "▶Off")
    assert "showing menu power" in daemon.ok("get")
    press(daemon, "Left Right Escape Escape Escape")
    daemon.wait_rows("page")
    client.expect(f"menuevent enter {ROOT}", *moved(ROOT, "power"), *moved("power", ROOT),
                  f"menuevent leave {ROOT}")
    expect_no_more(daemon, client)


def test_a_list_shows_values_scrolls_and_wraps(daemon, client):
    client.ok("menu_add_item {} c checkbox Check -value gray", "menu_add_item {} h action No -is_hidden true",
              "menu_add_item {} r ring Ring -strings one\\ttwo -value 3", "menu_add_item {} s slider Slide",
              "menu_add_item {} a alpha Pin -value 1234 -password_char *", "menu_add_item {} i ip Host",
              "menu_goto {}")
    daemon.wait_rows(title("Demo"), entry("▶Check", "▣"), entry(" Ring", "two"), entry(" Slide", "25") + "↓")
    press(daemon, "Up")
    daemon.wait_rows(title("Demo"), entry(" Slide", "25") + "↑", entry(" Pin", "****"),
                     entry("▶Host", "192.168.1.245"))
    press(daemon, "Down Down")
    daemon.wait_rows(title("Demo"), entry(" Check", "▣"), entry("▶Ring", "two"), entry(" Slide", "25") + "↓")


def test_an_open_menu_follows_changes(daemon, client):
    client.ok(*(f"menu_add_item {{}} {name} action {name}" for name in "abc"), "menu_goto {}")
    press(daemon, "Down")
    client.ok("menu_del_item a", "menu_set_item {} c -text new", "client_set -name Renamed")
    daemon.wait_rows(title("Renamed"), "▶b", " new")
    client.ok("menu_set_item {} b -is_hidden true")
    daemon.wait_rows(title("Renamed"), "▶new")
    client.ok("menu_set_item {} c -is_hidden true")
    press(daemon, "Enter Up Enter")
    daemon.wait_rows(title("Renamed"))
    client.ok("menu_del_item {} b", "menu_del_item {} c")
    daemon.wait_rows()
    client.expect(f"menuevent enter {ROOT}", f"menuevent leave {ROOT}")
    expect_no_more(daemon, client)


@pytest.mark.parametrize("result, events, first_row", [
    ("none", (), title("Sub")), ("close", moved("m", ROOT), title("Demo")),
    ("quit", ("menuevent leave m",), " " * 20)])
def test_an_action(daemon, client, result, events, first_row):
    client.ok("menu_add_item {} m menu Sub", f"menu_add_item m go action Go -menu_result {result}",
              "menu_goto m")
    press(daemon, "Enter")
    client.expect("menuevent enter m", "menuevent select go", *events)
    assert daemon.rows()[0] == first_row


def test_checkboxes_and_rings(daemon, client):
    client.ok("menu_add_item {} c checkbox", "menu_add_item {} g checkbox -allow_gray true",
              "menu_add_item {} r ring -strings a\\tb\\tc", "menu_add_item {} e ring", "menu_goto {}")
    press(daemon, "Enter Enter Down Enter Enter Right Left Down Enter Left Left Down Enter")
    client.expect(f"menuevent enter {ROOT}", *(f"menuevent update {x}" for x in (
        "c on", "c off", "g on", "g gray", "g off", "g gray", "r 1", "r 0", "r 2", "e 0")))


def test_a_slider(daemon, client):
    open_item(client, "slider Fan -value 500 -maxvalue 1000 -stepsize 300 -mintext lo -maxtext hi")
    daemon.wait_rows(title("Fan"), "        500", "lo████████        hi")
    press(daemon, "Up Right Down Left Enter")
    client.expect("menuevent plus x 800", "menuevent plus x 1000", "menuevent minus x 700",
                  "menuevent minus x 400", *moved("x", ROOT))


@pytest.mark.parametrize("options, events", [
    ("-minvalue 5 -maxvalue 5", ("plus x 5", "minus x 5")),
    ("-stepsize 0", ("plus x 25", "minus x 25")),
    ("-minvalue -2147483648 -maxvalue 2147483647 -stepsize 2147483647", ("plus x 2147483647", "minus x 0")),
])
def test_a_slider_with_extreme_limits(daemon, client, options, events):
    open_item(client, f"slider S {options}")
    assert daemon.rows()[0] == title("S")
    press(daemon, "Up Down")
    client.expect(*(f"menuevent {event}" for event in events))


@pytest.mark.parametrize("definition, keys, value", [
    ("numeric -value 4", "Up Enter Enter", "5"),
    ("numeric -value 4", "Enter Up Up Up Enter Enter", "42"),
    ("numeric -value 10", "Enter Down Enter", "1"),
    ("numeric -value 10", "Right Up Left Up Right Right Right Enter", "21"),
    ("numeric -minvalue -9", "Down Down Enter Down Enter Enter", "-9"),
    ("alpha -value AB", "Up Enter Enter Down Enter Enter", "BB/"),
    ("alpha -value AB", "Down Enter", ""),
    ("alpha -value ABCD -maxlength 2", "Enter Enter Up Enter", "AB"),
    ("alpha -allow_caps false -allow_noncaps true", "Up Up Enter Enter", "b"),
    ("alpha -allow_caps false -allowed_extra 0a", "Down Down Enter Enter", "9"),
    ("alpha -value {a\\nb}", "Enter Enter Enter Enter", "a b"),
    ("alpha -value é -allowed_extra ł", "Enter Down Enter Enter", "éł"),
    (b"alpha -value \xe9", "Enter Enter", "\udce9"),
    ("ip -value 192.0.2.9", "Enter " * 10 + "Up Enter Up Enter", "192.0.2.10"),
    ("ip -value 199.0.2.9", "Up Enter Down " + "Enter " * 11, "245.0.2.9"),
    ("ip -value nonsense", "Enter " * 12, "0.0.0.0"),
    ("ip -value 2001:db8:0:0:0:0:0:1 -v6 true", "Enter " * 31 + "Down Down Enter", "2001:db8::f"),
])
def test_an_editor_sends_the_value_once_it_is_confirmed(daemon, client, definition, keys, value):
    open_item(client, definition)
    press(daemon, keys)
    client.expect(f"menuevent update x {value}", *moved("x", ROOT))


def test_escape_drops_an_edit(daemon, client):
    open_item(client, "ip Host -value 10.0.0.1")
    press(daemon, "Enter Enter Enter Up")
    daemon.wait_rows(title("Host"), " 010.100.000.001")
    assert "cursor 2 6 line" in daemon.ok("get")
    press(daemon, "Escape")
    client.expect(*moved("x", ROOT))
    daemon.wait_rows(title("Demo"), entry("▶Host", "10.0.0.1"))


def test_a_value_outside_the_limits_is_not_taken(daemon, client):
    open_item(client, "numeric Hour -value 23 -maxvalue 23")
    press(daemon, "Enter Up Enter Enter")
    daemon.wait_rows(title("Hour"), " 24", "", "Use 0 to 23")
    press(daemon, "Down Enter Enter Enter")
    client.expect("menuevent update x 14", *moved("x", ROOT))


def test_a_password_is_masked_and_must_be_long_enough(daemon, client):
    open_item(client, "alpha Pin -value ABC -password_char * -minlength 4")
    press(daemon, "Enter")
    daemon.wait_rows(title("Pin"), " *B*")
    press(daemon, "Enter Enter Enter")
    daemon.wait_rows(title("Pin"), " ***", "", "At least 4 long")
    press(daemon, "Up Enter Enter")
    client.expect("menuevent update x ABCA")


def test_a_long_value_scrolls_under_the_cursor(daemon, client):
    open_item(client, "alpha Name -maxlength 40 -value ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    press(daemon, "Enter " * 25)
    daemon.wait_rows(title("Name"), " HIJKLMNOPQRSTUVWXYZ")
    assert "cursor 2 20 line" in daemon.ok("get")


def test_prev_and_next_make_a_wizard(daemon, client):
    client.ok("menu_add_item {} other action Other", "menu_add_item {} done action Done -next _quit_",
              "menu_add_item {} two slider -next done", "menu_add_item {} one slider -next two -prev _none_",
              "menu_set_item {} two -prev one", "menu_set_item {} done -prev two", "menu_goto one")
    press(daemon, "Escape Enter Escape Enter Enter Escape Enter Enter")
    client.expect("menuevent enter one", *moved("one", "two"), *moved("two", "one"), *moved("one", "two"),
                  *moved("two", ROOT), *moved(ROOT, "two"), *moved("two", ROOT), "menuevent select done",
                  f"menuevent leave {ROOT}")
    client.ok("menu_del_item done", "menu_goto two")
    press(daemon, "Enter")
    client.expect("menuevent enter two", *moved("two", ROOT))


def test_menu_set_main_picks_what_escape_opens(daemon, client):
    client.ok("menu_add_item {} keep action", "menu_add_item {} m menu Top", "menu_set_main m")
    press(daemon, "Escape Escape")
    client.expect("menuevent enter m", "menuevent leave m")
    for undo in "menu_set_main _main_", "menu_del_item m":
        client.ok("menu_set_main m", undo)
        press(daemon, "Escape")
        daemon.wait_rows(title("Menu"), "▶Demo >")
        press(daemon, "Escape")


def test_a_client_closes_its_own_menu_only(daemon, lcd, client):
    open_item(client, "menu Mine")
    lcd().ok("menu_goto _quit_")
    daemon.wait_rows(title("Mine"))
    client.ok("menu_goto _quit_")
    client.expect("menuevent leave x")
    daemon.wait_rows()


def test_each_bad_option_is_answered(lcd, client):
    assert "client_set" in lcd().error("menu_add_item {} a action")
    client.ok("menu_add_item {} m menu", "menu_add_item m a action", "menu_add_item m t alpha")
    for line, errors in [("a -menu_result later", 2), ("a -value 1 -text x", 2), ("a text x", 2),
                         ("a -is_hidden yes -prev", 2), ("m -next a", 1), ("t -maxlength 1001", 1),
                         ("t -minlength 1x", 1), ("t -minlength 0x1", 0)]:
        assert (line, client.kinds("menu_set_item {} " + line)) == (line, [HUH] * errors + [OK])
    assert client.kinds("menu_set_item nowhere a -text x", "menu_add_item m _client_menu_ menu",
                        "menu_goto m nowhere") == [HUH, HUH, HUH, OK]


# What LCDd gets wrong.

def test_an_item_is_deleted_whatever_parent_is_named(daemon, client):
    client.ok("menu_add_item {} m menu Sub", "menu_add_item {} other menu Other", "menu_add_item m n menu",
              "menu_add_item n s slider", "menu_goto s", "menu_del_item other n")
    client.expect("menuevent enter s", *moved("s", "m"))
    daemon.wait_rows(title("Sub"))
    client.error("menu_goto s")


def test_only_menus_hold_items_and_only_menus_and_editors_open(daemon, client):
    for kind in "action", "checkbox", "ring":
        client.ok(f"menu_add_item {{}} {kind} {kind}")
        client.error(f"menu_add_item {kind} child action")
        client.error(f"menu_goto {kind}")
    expect_no_more(daemon, client)


@pytest.mark.parametrize("keys, other_has_menu", [("", False), ("Enter Enter", False), ("Enter", True)])
def test_a_menu_closes_when_its_client_goes(daemon, lcd, client, keys, other_has_menu):
    client.ok("menu_add_item {} n numeric N")
    if other_has_menu:
        lcd().ok("client_set -name Other", "menu_add_item {} a action")
    daemon.ok("line 1 page")
    press(daemon, "Escape " + keys)
    assert daemon.rows()[0].startswith("██")
    client.close()
    daemon.wait_rows("page")
