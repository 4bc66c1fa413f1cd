"""Many peers, slow peers and greedy peers: time, memory and descriptors stay bounded."""
import contextlib
import os
import re
import resource
import signal
import time
from pathlib import Path

import pytest

from harness.daemon import Client, connect, is_sanitized, padded, rows_of, wait_equal, wait_for
from harness.web import Events, get, narrow_connect, post, read_answer, wire

MIB = 1024 * 1024
CHUNKED = wire("POST", "/commands", Transfer_Encoding="chunked")


@pytest.fixture
def keep():
    """Closes what it is given after the test, and sees to enough descriptors for a crowd."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
    with contextlib.ExitStack() as stack:
        yield stack.enter_context


def descriptors(daemon):
    return len(os.listdir(f"/proc/{daemon.process.pid}/fd"))


def offer(sock, data):
    """Sends what the socket takes at once. The daemon is free to have hung up."""
    sock.setblocking(False)
    with contextlib.suppress(BlockingIOError, ConnectionError):
        sock.send(data)


class LineWatcher(Client):
    def __init__(self, daemon, connect=connect):
        self.sock = connect(daemon.tcp)
        self.input = self.sock.makefile("rb")
        self.send("watch")

    def next(self):
        return {"rows": rows_of(self.reply())}


@pytest.mark.parametrize("kind", [Events, LineWatcher])
def test_200_watchers_keep_up_while_one_is_stalled(start_daemon, keep, kind):
    daemon = start_daemon(display={"max_fps": 200})
    daemon.ok(*(f"alert filler{i} info hold {'x' * 80}" for i in range(12)))  # so that buffers fill soon
    stalled, watchers = keep(kind(daemon, narrow_connect)), [keep(kind(daemon)) for _ in range(199)]
    for watcher in watchers:
        watcher.next()
    frames, memory = 160, []
    for frame in range(frames):
        daemon.ok(f"alert count crit hold frame {frame}", "sync")
        for watcher in watchers:
            while watcher.next()["rows"][0].split()[-1:] != [str(frame)]:
                pass
        memory.append(daemon.memory())
    assert is_sanitized() or memory[-1] - memory[10] < 64 * 1024
    with Events(daemon) as clock:  # until it has been stalled for longer than the daemon's patience
        assert [clock.block(), clock.block()][1] == ": alive"
    daemon.ok("dismiss all", "line 1 the end", "sync")
    seen = 0
    while (rows := stalled.next()["rows"]) != padded("the end"):
        assert len(rows) == 4
        seen += 1
    assert seen < frames


CROWDS = {  # what each peer sends first, and then again and again
    "slow": (b"GET / HTTP/1.1\r\nCookie: ", b"x"),
    "tiny headers": (b"GET / HTTP/1.1\r\n" + b":\n" * 8000, b""),
    "tiny trailers": (CHUNKED + b"0\r\n" + b":\n" * 8000, b""),
    "tiny chunks": (CHUNKED, b"1\r\nx"),
    "endless chunk size": (CHUNKED, b"0" * 20_000),
    "half bodies": (wire("POST", "/commands", Content_Length=256 * 1024) + b"\n" * 60_000, b"\n" * 9000),
    "pipelined": (wire("GET", "/") * 100, wire("GET", "/") * 100),
    "talking watchers": (wire("GET", "/events"), b"x" * 9000),
    "long addresses": (wire("GET", "/events?" + "x" * 8000), b""),
    "help": (wire("POST", "/commands", "help\n" * 150), b""),
    "dump": (wire("POST", "/commands", "dump\n" * 3000), b""),
    "waiting": (wire("POST", "/commands", "help\nrepair\n" * 3000), b""),
}


@pytest.mark.parametrize("crowd", CROWDS)
def test_memory_is_bounded_with_1000_peers_that_never_read(daemon, keep, crowd):
    first, more = CROWDS[crowd]
    daemon.ok(*(f"set v{i} {'x' * 1000}" for i in range(50)))
    before, socks = daemon.memory(), []
    for _ in range(1000):
        socks.append(keep(narrow_connect(daemon.http)))
        offer(socks[-1], first)
    for _ in range(20):
        assert get(daemon, "/healthz").status == 200
        for sock in socks:
            offer(sock, more)
    assert post(daemon, "line 1 served\nsync").status == 200
    assert is_sanitized() or daemon.memory("VmHWM") - before < 10 * MIB


def test_replies_are_bounded(daemon):
    answer = post(daemon, "help\n" * 50_000 + "line 1 never")
    assert answer.status == 400 and 0 < len(answer.text) - MIB / 2 < 8192 and daemon.rows() == padded()
    assert answer.text.splitlines()[-1] == \
        "ERR limit the replies to one request are at most 512 KiB, so the rest was not run"


def test_the_loop_goes_on_in_the_middle_of_a_long_body(daemon):
    def frames_drawn_meanwhile():
        answer = post(daemon, "quiet on\nstats\n" + "line 1 middle\n" * 18_000 + "stats\nline 1 end")
        before, after = map(int, re.findall(r"frames_total (\d+)", answer.text))
        return after - before

    wait_for(frames_drawn_meanwhile, "a frame")  # one body may fit between two frames


def test_a_burst_is_served_in_full(daemon, keep):
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        socks = [keep(connect(daemon.http)) for _ in range(500)]
        for sock in socks:
            sock.sendall(wire("GET", "/healthz"))
    finally:
        daemon.process.send_signal(signal.SIGCONT)
    assert {read_answer(sock).status for sock in socks} == {200}


def test_idle_peers_take_no_slot_and_make_way(daemon, keep):
    idle = [keep(connect(daemon.http)) for _ in range(513)]
    assert read_answer(idle[0])[::2] == (503, "too many newer connections are waiting; try again\n")
    assert daemon.stats()["clients"] == 1 and get(daemon, "/state").status == 200


def test_the_slots_are_shared_with_the_other_listeners(daemon, keep):
    watchers = [keep(Events(daemon)) for _ in range(1023)]
    assert daemon.stats()["clients"] == 1024
    answer = get(daemon, "/state")
    assert answer.status == 503 and "1024 clients" in answer.text
    assert keep(Client(daemon.tcp)).line().startswith("ERR limit")
    watchers[0].__exit__()
    wait_equal(lambda: get(daemon, "/state").status, 200)


def test_every_stage_of_a_request_has_a_time_limit(daemon, keep):
    """All in one test, since each has to be waited out."""
    daemon.ok("ping")
    at_rest = descriptors(daemon)
    idle, slow, endless, staying = (keep(connect(daemon.http)) for _ in range(4))
    endless.sendall(wire("POST", "/commands", "quiet on\n" + "repair\n" * 30_000 + "line 1 never"))
    keep(narrow_connect(daemon.http)).sendall(wire("POST", "/commands", "help\n" * 150))
    staying.sendall(wire("GET", "/state"))
    slow.sendall(b"GET / HTTP/1.1\r\nCookie: ")
    wait_for(lambda: offer(slow, b"x") or time.sleep(0.1) or daemon.stats()["refusals_total"] == 2)
    for sock in idle, slow:
        assert read_answer(sock)[::2] == (408, "the request took too long to arrive; send it in one go\n")
    assert read_answer(endless)[::2] == \
        (400, "ERR limit one request may run for 30 s, so the rest was not run\n")
    wait_equal(lambda: descriptors(daemon), at_rest)


def test_running_out_of_descriptors_is_quiet_and_passes(daemon, keep):
    def processor_seconds():
        ticks = Path(f"/proc/{daemon.process.pid}/stat").read_text().split()[13:15]
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")

    events = keep(Events(daemon))
    events.next()
    limits = resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (descriptors(daemon), limits[1]))
    logged, used = daemon.log, processor_seconds()
    waiting = keep(connect(daemon.http))
    waiting.sendall(wire("GET", "/healthz"))
    assert [events.block(), events.block()] == [": alive"] * 2  # so at least three seconds have passed
    assert processor_seconds() - used < 0.5
    assert daemon.log == logged + "paneld: cannot take new HTTP clients for now: Too many open files\n"
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, limits)
    assert read_answer(waiting).status == 200
