"""Who gets a key."""
from harness.lcdproc import HUH, OK, expect_no_more, press, title


def test_a_shared_key_goes_to_the_holder_that_is_showing(daemon, lcd):
    first, second = lcd(), lcd()
    first.show("a", "")
    second.show("b", "")
    first.ok("client_add_key Play Stop")
    second.ok("client_add_key -shared Play")
    press(daemon, "Play play")
    first.expect("listen a", "key Play")
    second.ok("screen_set b -priority foreground")
    press(daemon, "Stop Play")
    second.expect("listen b", "key Play")
    first.expect("ignore a")
    expect_no_more(daemon, first)


def test_an_exclusive_key_needs_no_screen(daemon, lcd):
    holder, other = lcd(), lcd()
    holder.ok("client_add_key -exclusively Enter Escape")
    other.show("s", "")
    assert other.kinds("client_add_key Enter Up Escape") == [HUH, HUH, OK]
    assert holder.kinds("client_add_key -exclusively Up", "client_add_key -only X") == [HUH, OK, HUH, OK]
    press(daemon, "Enter Up Escape")
    holder.expect("key Enter", "key Escape")
    other.expect("listen s", "key Up")


def test_keys_are_freed_by_deletion_and_by_leaving(daemon, lcd):
    first, second = lcd(), lcd()
    first.ok("client_add_key A A", "client_add_key -exclusively B", "client_del_key A C")
    assert second.kinds("client_add_key -exclusively A B") == [HUH, OK]
    first.send("bye")
    assert first.line() is None
    second.ok("client_add_key -exclusively B")
    press(daemon, "A B")
    second.expect("key A", "key B")


def test_a_screens_key_comes_first_while_it_shows(daemon, lcd):
    owner, holder = lcd(), lcd()
    holder.ok("client_add_key -exclusively K")
    owner.show("s", "")
    assert owner.kinds("key_add s K L", "key_add nowhere K") == [OK, HUH]
    press(daemon, "K")
    owner.ok("screen_set s -priority hidden")
    press(daemon, "L K")
    owner.expect("listen s", "key K s", "ignore s")
    assert owner.kinds("key_del s K M L", "screen_set s -priority info") == [OK, HUH, OK, OK]
    press(daemon, "K L")
    holder.expect("key K", "key K")
    owner.expect("listen s")
    expect_no_more(daemon, owner)


def test_keys_that_nobody_holds_step_through_screens_and_pages(daemon, lcd):
    client = lcd()
    daemon.ok("page main duration=1h", "line 1 page", "sync")
    client.show("a", "first")
    client.show("b", "second")
    for key, row in ("Right", "first"), ("Right", "second"), ("Right", "page"), ("Left", "second"):
        press(daemon, key)
        daemon.wait_rows(row)
    client.ok("client_add_key Left")
    press(daemon, "Left Escape")
    daemon.wait_rows("second")


def test_an_alert_takes_keys_from_the_menu_and_shared_holders(daemon, lcd):
    client = lcd()
    client.show("s", "screen")
    client.ok("client_add_key Enter", "client_add_key -exclusively Mute", "client_set -name Demo",
              "menu_add_item {} reboot action Reboot")
    client.expect("listen s")
    daemon.ok("alert a warn hold Hot", "key Mute", "key Enter")
    daemon.wait_rows("screen")
    client.expect("ignore s", "key Mute", "listen s")
    daemon.ok("alert a warn hold Hot", "key Escape")
    daemon.wait_rows("screen")
    client.ok("menu_goto {}")
    client.expect("ignore s", "listen s", "menuevent enter _client_menu_", "ignore s")
    daemon.ok("alert a warn hold Hot", "key Enter")
    daemon.wait_rows(title("Demo"), "▶Reboot")
    expect_no_more(daemon, client)


def test_an_open_menu_keeps_the_keys_that_work_it(daemon, lcd):
    client = lcd()
    client.show("s", "screen")
    client.ok("client_add_key Down Right Escape", "client_add_key -exclusively Enter Left",
              "client_set -name Demo", "menu_add_item {} a action A", "menu_add_item {} c checkbox C")
    press(daemon, "Escape")
    client.expect("listen s", "key Escape")
    client.ok("menu_goto {} _quit_")
    press(daemon, "Down Enter Right Left Escape Down")
    client.expect("menuevent enter _client_menu_", "ignore s", "menuevent update c on",
                  "menuevent update c off", "key Left", "menuevent leave _client_menu_", "listen s",
                  "key Down")
