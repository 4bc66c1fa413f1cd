"""A thousand clients that behave badly, and a daemon that is left alone."""
import contextlib
import resource
import select
import signal
from pathlib import Path

import pytest

from harness.daemon import Client, connect, is_sanitized, padded, wait_equal, wait_for

MEGABYTE = 1024 * 1024


@pytest.fixture
def crowd():
    """Opens many non-blocking connections, which are closed after the test."""
    with contextlib.ExitStack() as stack:
        def open_many(address, count):
            socks = [stack.enter_context(connect(address)) for _ in range(count)]
            for sock in socks:
                sock.setblocking(False)
            return socks
        yield open_many


def offer(sock, data):
    with contextlib.suppress(BlockingIOError):
        sock.send(data)


ABUSES = {
    "flood": b"line 2 flood\n" * 3000,
    "endless line": b"x" * 40_000,
    "never reading": b"help\nget\nstats\n" * 2000,
    "dumps": b"dump\n" * 2000,
    "watching": b"watch\n" * 2000,
    "open batches": b"begin\n" + (b"line 3 " + b"b" * 4000 + b"\n") * 10,
    "waiting": b"line 2 x\nsync\n" * 2000,
}


@pytest.mark.parametrize("abuse", [*ABUSES, "all at once"])
def test_a_polite_client_is_served_in_a_crowd(daemon, crowd, abuse):
    daemon.ok(*[f"set v{n} " + "é" * 2000 for n in range(256)],
              *[f"alert a{n} info hold " + "ä" * 2000 for n in range(64)])
    kinds = [ABUSES[abuse]] if abuse in ABUSES else list(ABUSES.values())
    socks = crowd(daemon.tcp, 1000)
    for round_ in range(3):
        for number, sock in enumerate(socks):
            offer(sock, kinds[number % len(kinds)])
        with Client(daemon.tcp) as polite:
            polite.ok(f"alert a0 crit hold x{round_}")
            assert polite.rows()[0] == f"x{round_}".ljust(20)
    wait_for(lambda: daemon.stats()["clients"] == 1001)
    assert is_sanitized() or daemon.memory("VmHWM") < 32 * MEGABYTE
    assert len(daemon.log.splitlines()) < 10


def test_a_flood_does_not_go_before_a_polite_client(daemon, crowd):
    """Counted in commands, not in time: the backlog is queued while the daemon is held still."""
    socks = crowd(daemon.tcp, 1000)
    wait_equal(lambda: daemon.stats()["clients"], 1001)
    with Client(daemon.tcp) as polite:
        polite.ok("ping")
        daemon.process.send_signal(signal.SIGSTOP)
        for sock in socks:
            offer(sock, b"quiet on\n" + b"line 2 flood\n" * 2000)
        polite.send("stats")
        daemon.process.send_signal(signal.SIGCONT)
        before_us = next(int(line.split()[2]) for line in polite.reply() if " commands_total " in line)
    assert before_us < 500_000
    wait_for(lambda: daemon.stats()["commands_total"] > 2_001_000, patience=120)


def test_client_1025_is_told_the_limit(daemon, crowd):
    socks = crowd(daemon.tcp, 1023)
    wait_equal(lambda: daemon.stats()["clients"], 1024)
    with Client(daemon.tcp) as extra:
        assert extra.line().startswith("ERR limit 1024 clients")
    socks[0].close()
    wait_equal(lambda: daemon.stats()["clients"], 1023)
    with Client(daemon.tcp) as extra:
        extra.ok("ping")


def test_out_of_descriptors_it_serves_those_it_has(make_daemon, crowd):
    daemon = make_daemon().start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)))
    daemon.ok("ping")
    socks = crowd(daemon.tcp, 200)
    socks[-1].send(b"line 1 at last\n")
    wait_for(lambda: "cannot take new clients" in daemon.log)
    assert daemon.rows() == padded()
    for sock in socks[:-1]:
        sock.close()
    daemon.wait_rows("at last")
    assert select.select(socks[-1:], [], [], 30)[0]
    assert daemon.log.count("cannot take new clients") == 1


def timers(daemon):
    """Seconds left on each of its running monotonic timers. The loop keeps its nearest in a timerfd."""
    infos = [path.read_text() for path in Path(f"/proc/{daemon.process.pid}/fdinfo").iterdir()]
    values = [info.split("it_value: ")[1].split("\n")[0] for info in infos if "clockid: 1\n" in info]
    assert values, "it has no timerfd"
    return [int(value[1:].split(",")[0]) for value in values if value != "(0, 0)"]


STILL = ["line 1 still", "layout 2 bar", "line 2 disk 73", "layout 3 format template={a}", "set a 1",
         "icon mail blink", "cursor 1 1 block", "page empty", "line low:1 " + "scrolls unseen " * 9,
         "page low priority=-1", "sync"]


def test_still_content_sets_no_timer_but_repairs(start_daemon):
    daemon = start_daemon(display={"repair_every": "off"})
    with Client(daemon.tcp) as watcher, Client(daemon.lcdproc) as lcdproc:
        watcher.ok("watch")
        lcdproc.send("hello")
        daemon.ok(*STILL)
        wait_equal(lambda: timers(daemon), [])
        daemon.reload(display={"repair_every": "1h"})
        wait_for(lambda: max(timers(daemon), default=0) > 3500, lambda: timers(daemon))
        daemon.ok("layout 4 clock")
        wait_equal(lambda: timers(daemon), [0])
