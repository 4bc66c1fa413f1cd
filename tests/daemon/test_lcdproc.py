"""LCDproc's commands, screens and widgets, and the faults of LCDd that are left out."""
import socket

import pytest

from harness.daemon import padded, wait_equal, wait_for
from harness.lcdproc import GREETING, HUH, OK, LcdClient, expect_no_more, title


def test_only_three_commands_work_before_hello(daemon):
    with LcdClient(daemon.lcdproc, greet=False) as client:
        assert client.kinds("screen_add s", "info", "test_func {a b}", "hello you") == [
            HUH, HUH, "test_func_func:  0 -> test_func", "test_func_func:  1 -> a b", HUH, GREETING]


def test_the_greeting_has_the_size_of_the_display(start_daemon):
    with LcdClient(start_daemon(display={"module": "hd44780-16x2"}).lcdproc) as client:
        assert client.ask("hello") == [GREETING.replace("wid 20 hgt 4", "wid 16 hgt 2")]
        assert "16x2" in client.ask("info")[0]


def test_each_command_gets_the_replies_that_clients_count_on(lcd):
    client = lcd()
    client.ok("screen_add s", "widget_add s f frame", "widget_add s i icon", "widget_add s t title")
    for line, replies in [
        ("Hello", [HUH]),
        ("client_set name x", [OK]),
        ("client_set -colour x", [HUH, HUH]),
        ("backlight whatever", [OK]),
        ("backlight on off", [HUH]),
        ("output -0x10", [OK]),
        ("output 08", [HUH]),
        ("sleep 0x100", ["sleeping 60 seconds", HUH]),
        ("sleep 1s", [HUH]),
        ("screen_set s wid 30 cursor_x 30 cursor_x 31 hgt", [OK, OK, HUH, HUH]),
        ("screen_set s -size large -name x", [HUH, HUH, OK]),
        ("screen_set s -priority -1 -backlight dim -cursor odd", [HUH, HUH, OK, OK]),
        ("widget_add s x string in f", [OK]),
        ("widget_add s y string -in f extra", [HUH]),
        ("widget_set s i 0 0 checkbox_ON", [OK]),
        ("widget_set s i 1 1 smile", [HUH]),
        ("widget_set s f 1 1 9 2 9 2 vertical junk", [OK]),
        ("widget_set s f 1 1 9 2 -9 2 v 1", [HUH]),
        ("widget_set s t two words", [HUH]),
        ("client_del_key" + " k" * 38, [OK]),
        ("client_del_key" + " k" * 39, [HUH]),
    ]:
        assert (line, client.kinds(line)) == (line, replies)


def test_commands_and_errors_are_counted(daemon, lcd):
    client = lcd()
    first, second = daemon.stats(), daemon.stats()
    client.ask("screen_add s", "", "screen_set s -a -b -c", "frob")
    third = daemon.stats()
    own = second["commands_total"] - first["commands_total"]
    assert third["commands_total"] - second["commands_total"] == own + 4
    assert third["command_errors_total"] - second["command_errors_total"] == 2


def test_a_line_ends_at_lf_cr_or_nul(daemon, lcd):
    client = lcd()
    assert client.ask(b"screen_add s\0widget_add s w string\r\n\rwidget_set s w 2 1 x\0") == [OK] * 3
    daemon.wait_rows(" x")


def test_text_is_utf8_if_it_can_be_and_else_latin1(daemon, lcd):
    client = lcd()
    client.show("s", "Größe 5 €")
    client.ok("widget_add s b string", b"widget_set s b 1 2 {Gr\xf6\xdfe\\n5\xb0}")
    daemon.wait_rows("Größe 5 €", "Größe 5°")


def test_bars_digits_and_icons_share_a_screen(daemon, lcd):
    lcd().ok("screen_add s", "widget_add s n num", "widget_set s n 1 8", "widget_add s h hbar",
             "widget_set s h 6 1 10", "widget_add s v vbar", "widget_set s v 20 4 16",
             "widget_add s i icon", "widget_set s i 6 2 ARROW_UP", "widget_add s p pbar",
             "widget_set s p 6 4 6 500")
    wait_equal(lambda: [row[3:] for row in daemon.rows()],
               padded("  ██", "  ↑", "█".rjust(17), "  [██  ]        █", width=17))
    assert all(row[:3].strip() for row in daemon.rows())


def test_a_repeated_widget_outlives_the_first(daemon, lcd):
    client = lcd()
    client.show("s", "first")
    client.ok("widget_add s w title", "widget_set s w 1 2 still")
    daemon.wait_rows("", "still")
    client.ok("widget_del s w", "widget_set s w second")
    daemon.wait_rows(title("second"))
    assert client.kinds("widget_del s w", "widget_del s w") == [OK, HUH]


def test_text_moves_without_further_commands(daemon, lcd):
    lcd().ok("screen_add s", "widget_add s w scroller", "widget_set s w 1 1 3 1 h 2 abcde")
    for seen in "abc", "cde", "abc":
        daemon.wait_rows(seen)


def test_ignore_comes_before_the_success_of_screen_del(lcd):
    client = lcd()
    client.send("screen_add {a\\nkey Enter}")
    assert [client.line(), client.line()] == [OK, "listen a\\nkey Enter"]
    client.send("screen_del {a\\nkey Enter}", "test_func \\r\\n")
    assert [client.line() for _ in range(4)] == [
        "ignore a\\nkey Enter", OK, "test_func_func:  0 -> test_func", "test_func_func:  1 -> \\r\\n"]


def test_bye_takes_the_screens_along_and_says_nothing(daemon, lcd):
    client = lcd()
    client.show("s", "here")
    client.expect("listen s")
    client.send("bye", "noop")
    assert client.line() is None
    daemon.wait_rows()


def test_screens_take_turns_in_the_order_they_were_made(lcd):
    first, second = lcd(), lcd()
    first.show("z", "")
    first.expect("listen z")
    second.ok("screen_add y", "screen_set y -duration 1")
    first.ok(*(f"screen_{x}" for x in ("add a", "set a -duration 1", "add m", "set m -duration 1",
                                       "set z -duration 1")))
    first.expect("ignore z", "listen a", "ignore a", "listen m", "ignore m", "listen z", "ignore z")
    second.expect("listen y", "ignore y", "listen y")


def test_a_timeout_counts_only_time_on_display(daemon, lcd):
    client = lcd()
    client.show("cover", "", "-priority alert -timeout 4")
    client.show("brief", "", "-timeout 1")
    client.expect("listen cover", "ignore cover", "listen brief", "ignore brief")
    assert client.kinds("widget_set brief w 1 1 x", "screen_del cover", "screen_add brief") == [HUH, HUH, OK]


def test_pages_alerts_and_screens_share_one_order(daemon, lcd):
    client = lcd()
    daemon.ok("page main duration=1h", "line 1 page")
    client.show("s", "screen", "-priority background")
    daemon.wait_rows("page")
    client.ok("screen_set s -priority foreground")
    client.expect("listen s")
    assert "showing screen s" in daemon.ok("get")
    daemon.ok("page main priority=11")
    client.expect("ignore s")
    client.ok("screen_set s -priority input")
    client.expect("listen s")
    daemon.ok("alert disk info hold Disk full")
    client.expect("ignore s")
    assert "Disk full" in "".join(daemon.rows())
    daemon.ok("dismiss disk")
    client.expect("listen s")
    expect_no_more(daemon, client)
    client.close()
    daemon.wait_rows("page")


def test_a_page_and_an_info_screen_take_turns(daemon, lcd):
    daemon.ok("page main duration=100ms", "line 1 page")
    client = lcd()
    client.show("s", "screen", "-duration 1")
    client.expect("listen s", "ignore s", "listen s")
    daemon.wait_rows("page")


def test_the_backlight_follows_the_client_and_then_the_screen(daemon, lcd):
    client = lcd()
    client.show("s", "")
    for line, light in [("screen_set s -backlight off", "off"), ("screen_set s -backlight toggle", "on"),
                        ("screen_set s -backlight blink", "blink"), ("backlight off", "off"),
                        ("backlight toggle", "on"), ("backlight toggle", "off")]:
        client.ok(line)
        assert f"backlight {light}" in daemon.ok("get"), line
    assert "backlight on" in daemon.ok("backlight on", "get")


def test_the_cursor_belongs_to_the_screen(daemon, lcd):
    client = lcd()
    client.show("s", "", "-cursor under -cursor_x 7 -cursor_y 3")
    assert "cursor 3 7 line" in daemon.ok("get")
    client.ok("screen_set s -cursor on")
    assert "cursor 3 7 block" in daemon.ok("get")
    client.ok("screen_set s -priority hidden")
    assert "cursor off" in daemon.ok("get")


def test_a_reload_turns_the_heartbeat_on(daemon, lcd):
    lcd().show("s", "x")
    daemon.wait_rows("x")
    daemon.reload(lcdproc={"heartbeat": "open"})
    wait_for(lambda: daemon.rows()[0] == "x" + "♥".rjust(19), daemon.rows)


# What LCDd gets wrong. Its faults with menus are in test_lcdproc_menus.py.

def test_a_command_may_arrive_in_pieces(daemon, lcd):
    client = lcd()
    client.show("s", "")
    for piece in b"widget_s", b"et s w 1 1 {in pi", b"eces}":
        client.sock.sendall(piece)
        daemon.ok("ping", "sync")
    assert client.ask("") == [OK]
    daemon.wait_rows("in pieces")


def test_commands_that_come_with_the_hang_up_are_run(lcd):
    client = lcd()
    client.sock.sendall(b"client_set -name x\nnoop")
    client.sock.shutdown(socket.SHUT_WR)
    assert [client.line() for _ in range(3)] == [OK, "noop complete", None]


def test_only_a_frame_holds_widgets(lcd):
    client = lcd()
    client.show("s", "")
    assert "frame" in client.error("widget_add s x string -in w")


@pytest.mark.parametrize("direction", "hvm")
def test_a_speed_may_exceed_the_distance(daemon, lcd, direction):
    lcd().ok("screen_add s", "widget_add s w scroller", f"widget_set s w 1 1 2 1 {direction} -50 abc")
    daemon.wait_rows("c" if direction == "v" else "bc")


def test_bad_coordinates_get_one_reply_and_blanks_get_none(lcd):
    client = lcd()
    client.ok("screen_add s", "widget_add s h hbar", "widget_add s v vbar", "widget_add s n num")
    assert client.kinds("widget_set s h -1 1 5", "widget_set s v 1 x 5", " \t ", "widget_set s n x 1",
                        "widget_set s n 1 -1") == [HUH] * 4


def test_nothing_is_drawn_before_it_is_set_or_past_the_edge(daemon, lcd):
    client = lcd()
    client.ok("screen_add s", *(f"widget_add s {kind} {kind}" for kind in
                                "string title hbar vbar pbar icon num scroller frame".split()),
              "widget_set s string 21 1 beyond", "widget_add s w string", "widget_set s w 9 4 only")
    daemon.wait_rows("", "", "", "        only")


def test_a_frame_places_clips_and_gives_up_its_widgets(daemon, lcd):
    client = lcd()
    client.ok("screen_add s", "widget_add s f frame", "widget_set s f 3 2 8 4 6 3 v 0",
              "widget_add s a string -in f", "widget_set s a 1 1 {clipped here}",
              "widget_add s b icon -in f", "widget_set s b 2 2 ARROW_LEFT",
              "widget_add s c scroller -in f", "widget_set s c 3 3 20 3 h 0 scroller")
    daemon.wait_rows("", "  clippe", "   ←", "    scro")
    client.ok("widget_del s a")
    daemon.wait_rows("", "", "   ←", "    scro")


def test_a_background_screen_shows_on_an_idle_display(daemon, lcd):
    lcd().show("s", "low", "-priority background")
    daemon.wait_rows("low")
