"""The limits of the LCDproc front end, and clients that would take more than their share."""
import resource
import threading

import pytest

from harness.daemon import is_sanitized
from harness.lcdproc import HUH, OK, press

MEGABYTE = 1024 * 1024


@pytest.fixture(autouse=True)
def enough_files():
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def screen_of_text(name, widgets, text="twenty cells of text"):
    return [f"screen_add {name}", *(line for n in range(widgets) for line in (
        f"widget_add {name} w{n} string", f"widget_set {name} w{n} 1 {n + 1} {{{text}}}"))]


def hoard(client):
    """Takes all the memory it can get, in ever smaller pieces."""
    client.ask("screen_add h", "screen_set h -priority hidden")
    for size in 8000, 1000, 100, 10:
        for n in range(1000):
            if HUH in client.kinds(f"widget_add h {size}.{n} title", f"widget_set h {size}.{n} {'x' * size}"):
                break


@pytest.mark.parametrize("limit, add, delete", [
    (256, "screen_add s{n}", "screen_del s1"),
    (1024, "widget_add s0 w{n} string", "widget_del s0 w1"),
    (17, "widget_add s0 f{n} frame -in f{previous}", None),
    (256, "key_add s0 k{n}", "key_del s0 k1"),
    (4096, "menu_add_item {{}} m{n} action", "menu_del_item m1"),
    (32, "menu_add_item m{previous} m{n} menu", None),
])
def test_a_limit_is_named_and_leaves_the_client_usable(lcd, limit, add, delete):
    client = lcd()
    client.ok("client_set -name x", "screen_add s0", "widget_add s0 f0 frame", "menu_add_item {} m0 menu")
    if add.startswith("key"):
        client.ok("key_add s0 k0")
    lines = [add.format(n=n, previous=n - 1) for n in range(1, limit + 1)]
    client.ok(*lines[:-1])
    assert f"limit is {16 if 'frame' in add else limit} " in client.error(lines[-1])
    if delete:
        client.ok(delete, lines[-1])


def test_an_id_has_up_to_255_bytes(lcd):
    client = lcd()
    client.ok("client_set -name x", "screen_add s")
    for line in "screen_add %s", "widget_add s %s icon", "key_add s %s", "menu_add_item {} %s ip":
        client.ok(line % ("i" * 255))
        assert "255 bytes" in client.error(line % ("i" * 256))


def test_a_line_has_up_to_8192_bytes_and_a_longer_one_is_skipped(daemon, lcd):
    client = lcd()
    client.show("s", "")
    client.ok("widget_set s w 1 1 ".ljust(8192, "a"))
    for length in 8193, 100000:
        assert "8192 bytes" in client.error("widget_set s w 1 1 ".ljust(length, "b"))
    daemon.wait_rows("a" * 20)


def test_a_large_client_and_a_thousand_small_ones_fit(daemon, lcd):
    large = lcd()
    for n in range(100):
        large.ok(*screen_of_text(f"s{n}", 100))
    for _ in range(1000):
        lcd().ok(*screen_of_text("s", 4))
    assert daemon.rows() == ["twenty cells of text"] * 4


def test_a_hoarder_leaves_room_for_a_real_client_and_gives_all_back(daemon, lcd):
    hoarder, modest = lcd(), lcd()
    hoard(hoarder)
    assert "memory limit" in hoarder.error("screen_add more")
    for n in range(15):
        modest.ok(*screen_of_text(f"s{n}", 12))
    assert modest.kinds(f"widget_set s0 w0 1 1 {'x' * 8000}") == [HUH]
    assert daemon.rows()[0] == "twenty cells of text"
    hoarder.ok("screen_del h")
    modest.ok(f"widget_set s0 w0 1 1 {'x' * 8000}")


def test_a_thousand_hoarders_deny_a_newcomer_nothing_small(daemon, lcd):
    for _ in range(1000):
        hoard(lcd())
    newcomer = lcd()
    for name in "abc":
        newcomer.ok(*screen_of_text(name, 6))
    assert daemon.rows() == ["twenty cells of text"] * 4
    assert is_sanitized() or daemon.memory("VmHWM") < 32 * MEGABYTE


def test_a_client_that_never_reads_is_served_in_bounded_memory(daemon, lcd):
    deaf, other = lcd(), lcd()
    key = "K" * 30
    deaf.show("s", "")
    deaf.ok(f"client_add_key -exclusively {key}")
    before = daemon.memory()
    sender = threading.Thread(target=deaf.send, args=["test_func " + "x" * 8000] * 4000
                              + ["widget_set s w 1 1 done"])
    sender.start()
    while sender.is_alive():
        press(daemon, f"{key} " * 100)
        assert other.kinds("client_set -name other") == [OK]
    daemon.wait_rows("done")
    assert is_sanitized() or daemon.memory() - before < 2 * MEGABYTE
