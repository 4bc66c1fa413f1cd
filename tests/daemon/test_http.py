"""What each route answers."""
import contextlib
import json
import re
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

from harness.daemon import connect, padded, wait_equal, wait_for
from harness.web import Events, exchange, get, post, read_answer, state, unplugged, wire, with_token

HOSTILE = ["<script>x()</script>", '"\\"\\u0022\\n\' &amp;', "%s%n{a=\"b\"} ü€😀", "data: x"]
TYPES = {"/": "text/html; charset=utf-8", "/state": "application/json", "/events": "text/event-stream",
         "/metrics": "text/plain; version=0.0.4; charset=utf-8", "/healthz": "text/plain; charset=utf-8"}


@pytest.mark.parametrize("path", TYPES)
def test_head_gives_the_headers_alone(daemon, path):
    with connect(daemon.http) as sock:
        sock.sendall(wire("HEAD", path, Connection="close"))
        head, body = sock.makefile("rb").read().decode().split("\r\n\r\n")
    assert head.startswith("HTTP/1.1 200 OK\r\n") and body == ""
    for header in (f"Content-Type: {TYPES[path]}\r", "Cache-Control: no-store", "X-Frame-Options: DENY",
                   "X-Content-Type-Options: nosniff", "default-src 'none'", "frame-ancestors 'none'"):
        assert head.count(header) == 1


def test_the_page_is_whole_and_holds_no_data(daemon):
    daemon.ok("line 1 private matter")
    first, second = get(daemon, "/"), get(daemon, "/?again")
    policy = first.headers["Content-Security-Policy"]
    nonce = re.search(r"script-src 'nonce-(\w{32})';", policy)[1]
    assert "unsafe" not in policy and nonce not in second.text and second.status == 200
    assert set(re.findall(r"<(?:script|style)([^>]*)>", first.text)) == {f' nonce="{nonce}"'}
    assert re.findall(r'(?:src|href)="(?!data:)([^"]*)', first.text) == ["state"]
    assert "private matter" not in first.text


def test_the_state(daemon):
    daemon.ok("glyph § 01 02 04 08 10 1f 00 15", "line 1 H§", "icon mail blink", "icon battery 2",
              "backlight 40", "cursor 2 3 block", "invert on")
    blank = ["00" * 8] * 20
    assert state(daemon) == {
        "rows": padded("H§"), "icons": {"mail": "blink", "battery": "on"}, "battery": 2, "backlight": 40,
        "backlight_blinks": False, "display": "on", "invert": True, "tall": "off",
        "cursor": {"row": 2, "column": 3, "style": "block"}, "showing": "page", "page": "main", "alerts": [],
        "pages": [{"name": "main", "priority": 0, "empty": False}], "health": {"online": True, "fault": None},
        "module": {"name": "dip204-6", "title": "EA DIP204-6", "rows": 4, "columns": 20, "icons": True,
                   "virtual": True},
        "blinking": [],
        "dots": [["1111111f11111100", "01020408101f0015", *blank[2:]], blank, blank, blank]}


def test_pages_that_are_not_shown_are_in_the_events(daemon):
    daemon.ok("line 1 on top")
    with Events(daemon) as events:
        daemon.ok("begin", "page low priority=-3 ttl=1h", "line low:1 x", "page off priority=hidden",
                  "commit")
        wait_equal(lambda: events.next()["pages"][1:], [{"name": "low", "priority": -3, "empty": False},
                                                        {"name": "off", "priority": None, "empty": True}])
        daemon.ok("page low expire")
        wait_for(lambda: events.next()["pages"][1]["empty"])
        daemon.ok("page off remove")
        wait_equal(lambda: [page["name"] for page in events.next()["pages"]], ["main", "low"])


def test_the_state_of_a_smaller_module(start_daemon):
    now = state(start_daemon(display={"module": "hd44780-16x2"}))
    assert now["rows"] == [" " * 16] * 2 and [len(row) for row in now["dots"]] == [16, 16]
    assert now["module"]["icons"] is False and now["battery"] is None and now["cursor"] is None


def test_hostile_text_stays_text(daemon):
    daemon.ok(*(f"line {row} {text}" for row, text in enumerate(HOSTILE, 1)))
    assert state(daemon)["rows"] == daemon.rows() and daemon.rows()[:2] == padded(*HOSTILE)[:2]
    daemon.ok(*(f"alert a{i} info hold {text}" for i, text in enumerate(HOSTILE)),
              b"alert bytes warn hold \xff\x1b[31m\x07\r.", "alert long crit hold " + "x" * 81)
    answer = get(daemon, "/state")
    now = json.loads(answer.text)
    assert not set("<>&") & set(answer.text) and (now["showing"], now["page"]) == ("alert", "long")
    assert [alert["text"] for alert in now["alerts"]] == [*HOSTILE, "ÿ  .", "x" * 80 + "…"]
    assert now["alerts"][4] == {"name": "bytes", "level": "warn", "text": "ÿ  ."}
    with Events(daemon) as events:
        assert events.next()["alerts"] == now["alerts"]
    metrics = get(daemon, "/metrics").text
    assert "paneld_alerts 6\n" in metrics and not any(text in metrics for text in HOSTILE)


def test_the_name_of_an_lcdproc_screen_stays_text(daemon):
    with connect(daemon.lcdproc) as client:
        client.sendall(b"hello\nscreen_add <\xe4\\\\>\nscreen_set <\xe4\\\\> -priority alert\n")
        wait_equal(lambda: state(daemon)["showing"], "screen")
        assert "<ä\\>" in state(daemon)["page"]


def test_health_follows_the_display(daemon):
    assert get(daemon, "/healthz")[::2] == (200, "online\n")
    with Events(daemon) as events:
        events.next()
        daemon.reload(display=unplugged(daemon))
        health = events.next()["health"]
        assert not health["online"] and "<b>spidev" in health["fault"]
        assert get(daemon, "/healthz")[::2] == (503, f"offline: {health['fault']}\n")
        assert "paneld_display_online 0\n" in get(daemon, "/metrics").text
        assert post(daemon, "sync")[::2] == (400, f"ERR offline {health['fault']}\n")
        daemon.reload(display=None)
        assert events.next()["health"] == {"online": True, "fault": None}
    assert get(daemon, "/healthz").status == 200


def test_promtool_accepts_the_metrics(daemon):
    daemon.ok(f"line 1 {HOSTILE[2]}", "sync")
    check = subprocess.run(["promtool", "check", "metrics"], input=get(daemon, "/metrics").text, text=True,
                           capture_output=True)
    assert (check.returncode, check.stdout + check.stderr) == (0, "")


def test_metrics_are_the_stats(daemon):
    daemon.ok("line 1 Hello", "icon bell on", "sync")
    stats = daemon.stats()
    stats["clients"] += 1  # the request itself
    samples = [line.split() for line in get(daemon, "/metrics").text.splitlines() if line[0] != "#"]
    assert {name: float(value) for name, value in samples} == {"paneld_" + k: v for k, v in stats.items()}


def test_events_come_only_with_a_change(daemon):
    with Events(daemon) as events:
        assert events.next() == state(daemon)
        daemon.ok("line 1 one", "sync", "line 1 one", "sync", "repair", "line 1 two", "sync")
        assert [events.next()["rows"], events.next()["rows"]] == [padded("one"), padded("two")]
        assert events.block() == ": alive"


def test_no_timer_runs_once_the_watchers_have_gone(start_daemon):
    daemon = start_daemon(display={"repair_every": "off"})

    def armed():
        return "it_value: (0, 0)" not in loop_timer.read_text()

    loop_timer, = (info for info in Path(f"/proc/{daemon.process.pid}/fdinfo").iterdir()
                   if f"clockid: {time.CLOCK_MONOTONIC}" in info.read_text())
    with Events(daemon) as events:
        events.next()
        wait_for(armed, "the keep-alive's timer")
    wait_equal(armed, False)


def test_watchers_outlive_their_listener(daemon):
    with Events(daemon) as events:
        events.next()
        assert "reloaded" in daemon.reload(listen={"unix": daemon.unix})
        with pytest.raises(ConnectionRefusedError):
            connect(daemon.http)
        daemon.ok("line 1 still here")
        assert events.next()["rows"] == padded("still here")


def test_a_stop_closes_every_kind_of_connection(daemon):
    with Events(daemon) as events, connect(daemon.http) as idle, connect(daemon.http) as busy:
        busy.sendall(wire("POST", "/commands", "line 1 busy\n" + "repair\n" * 5000))
        daemon.wait_rows("busy")
        daemon.stop(signal.SIGTERM)
        assert events.response.read().endswith(b"\n\n") and idle.recv(1) == b"" and busy.recv(1) == b""


def curl(daemon, *arguments, **options):
    return subprocess.run(["curl", "-sS", "--noproxy", "*", "-w", "%{http_code}", *arguments,
                           "http://%s:%d/commands" % daemon.http], capture_output=True, **options).stdout


def test_curl_sends_a_command(daemon):
    assert curl(daemon, "-d", "line 1 1+1=2 & 100%20") == b"OK\n200"
    assert daemon.rows() == padded("1+1=2 & 100%20")


@pytest.mark.parametrize("how", [["--data-binary", "@-"], ["-X", "POST", "-T", "-"]], ids=["whole", "chunks"])
def test_curl_sends_a_file_from_windows(daemon, how):
    text = "\ufeffline 1 Grüße\r\n\r\n# note\r\nlayout 2 right\r\nline 2 end\r\nline 3 last"
    assert curl(daemon, *how, input=text.encode()) == b"OK\n" * 4 + b"200"
    assert daemon.rows() == padded("Grüße", "end".rjust(20), "last")


@pytest.mark.parametrize("body, status, replies, row", [
    ("", 200, "", ""),
    ("lnie 1 a\nline 1 b", 400, "ERR unknown .*\nOK\n", "b"),
    ("quiet on\nline 1 a\n", 200, "", "a"),
    ("begin\nline 1 a\ncommit", 200, "(OK\n){3}", "a"),
    ("begin\nline 1 a\n", 400, "OK\nOK\nERR state .*`commit`\n", ""),
    ("line 1 a\nquit\nline 1 b", 200, "OK\nOK\n", "a"),
    ("stream 1\nfirst\nquit\n", 200, "OK\n", "quit"),
    ("watch", 400, "ERR state .*GET /events\n", ""),
    ("line 1 a\0b", 200, "OK\n", "a b"),
    ("line 1 a".encode("utf-16"), 400, "ERR unknown .*UTF-16.*\n", ""),
    ("set a " + "x" * 4090 + "\r\n", 200, "OK\n", ""),
    ("set a " + "x" * 4091 + "\nline 1 a", 400, "ERR limit .*4096.*\nOK\n", "a"),
], ids=lambda value: repr(value)[:24])
def test_bodies(daemon, body, status, replies, row):
    answer = post(daemon, body)
    assert answer.status == status and re.fullmatch(replies, answer.text), answer
    assert daemon.rows() == padded(row)


def test_a_long_dump_is_whole(daemon):
    daemon.ok(*(f"set v{i} {'x' * 1000}" for i in range(200)))
    assert post(daemon, "dump\nping").text.splitlines() == [*daemon.ok("dump"), "OK", "OK"]


def test_sync_and_repair_wait_for_the_glass(daemon):
    daemon.ok("sync")
    replies = post(daemon, "stats\nline 1 a\nsync\nline 1 b\nsync\nrepair\nstats").text
    for name, more in ("frames", 2), ("repairs", 1):
        before, after = map(int, re.findall(rf"stat {name}_total (\d+)", replies))
        assert after == before + more


def test_commands_run_on_when_the_client_has_gone(daemon):
    with connect(daemon.http) as sock:
        sock.sendall(wire("POST", "/commands", "repair\n" * 10 + "line 1 done"))
    daemon.wait_rows("done")
    wait_equal(lambda: daemon.stats()["clients"], 1)


def test_a_client_that_ends_its_input_is_answered(daemon):
    with connect(daemon.http) as sock:
        sock.sendall(wire("POST", "/commands", "repair"))
        sock.shutdown(socket.SHUT_WR)
        assert read_answer(sock)[::2] == (200, "OK\n")


def test_half_a_body_runs_nothing(daemon):
    with connect(daemon.http) as sock:
        sock.sendall(wire("POST", "/commands", "line 1 a\nline 2 b")[:-3])
        sock.shutdown(socket.SHUT_WR)
        assert sock.recv(1) == b""
    assert daemon.rows() == padded()


def test_a_bare_request_as_from_a_load_balancer(daemon):
    assert exchange(daemon, b"GET /healthz HTTP/1.0\r\n\r\n")[::2] == (200, "online\n")


def test_a_chunk_may_have_an_extension(daemon):
    if "libmicrohttpd.so.12.62.1" in Path(f"/proc/{daemon.process.pid}/maps").read_text():
        pytest.xfail("libmicrohttpd 1.0.1 takes the end of that line for data")
    chunks = b"a;x=1\r\nline 1 abc\r\n0\r\n\r\n"
    assert exchange(daemon, wire("POST", "/commands", Transfer_Encoding="chunked") + chunks).status == 200
    assert daemon.rows() == padded("abc")


def test_a_whole_url_as_the_target(daemon):
    assert get(daemon, "http://localhost:1/healthz?a=/b")[::2] == (200, "online\n")


def test_a_connection_is_kept_alive_and_takes_no_slot_meanwhile(daemon):
    with connect(daemon.http) as sock:
        for request, status in ((("POST", "/commands", "line 1 a\nsync"), 200), (("GET", "/nowhere"), 404),
                                (("GET", "/"), 200), (("POST", "/commands", "oops"), 400)) * 2:
            sock.sendall(wire(*request))
            assert read_answer(sock).status == status
            wait_equal(lambda: daemon.stats()["clients"], 1)
        with Events(daemon, lambda _: sock) as events:
            assert events.next()["rows"] == padded("a")


def test_each_request_on_a_connection_needs_the_token(make_daemon):
    with connect(with_token(make_daemon(), "secret").start().http) as sock:
        for header, status in ("Bearer secret", 200), (None, 401), ("Bearer secret", 200):
            sock.sendall(wire("GET", "/state", Authorization=header))
            assert read_answer(sock).status == status


def test_pipelined_requests_are_answered_in_order_and_then_the_end_is_noticed(daemon):
    with connect(daemon.http) as sock:
        sock.sendall(b"".join(wire("POST", "/commands", f"line 1 n{n}\nsync\nget") for n in range(10)))
        sock.shutdown(socket.SHUT_WR)
        sock.settimeout(9)  # before a guest's time is up
        assert re.findall(rb"row 1 \|n(\d)", sock.makefile("rb").read()) == [b"%d" % n for n in range(10)]


def test_events_come_without_chunks_and_whole_however_large(daemon):
    daemon.ok(*(f"alert a{i} info hold {'<' * 80}" for i in range(64)))
    with Events(daemon) as events:
        assert not events.response.chunked and len(events.next()["alerts"]) == 64


@pytest.mark.parametrize("early", [400, 300], ids=["before the frame", "some with the frame"])
def test_requests_that_wait_for_the_same_frame_are_all_answered(start_daemon, early):
    daemon = start_daemon(display={"max_fps": 1})
    daemon.ok("line 1 first", "sync")
    with contextlib.ExitStack() as stack:
        socks = [stack.enter_context(connect(daemon.http)) for _ in range(400)]
        stack.callback(daemon.process.send_signal, signal.SIGCONT)
        for number, sock in enumerate(socks):
            if number == early:
                assert get(daemon, "/healthz").status == 200  # so the early ones have been read
                daemon.process.send_signal(signal.SIGSTOP)
                time.sleep(1)  # the frame falls due
            sock.sendall(wire("POST", "/commands", f"line 1 {number}\nsync"))
        daemon.process.send_signal(signal.SIGCONT)
        assert {read_answer(sock)[::2] for sock in socks} == {(200, "OK\nOK\n")}
