"""Standard streams that are full, stopped or closed, and files that cannot grow."""
import contextlib
import os
import pty
import resource
import signal
import socket
import termios

import pytest

from harness.daemon import padded, wait_equal, wait_for


def pipe():
    return os.pipe()


def journal():
    return [sock.detach() for sock in socket.socketpair()]


@pytest.fixture(params=[pipe, journal, pty.openpty])
def full_stream(request):
    """The ends for reading and writing of a stream that takes nothing more."""
    reader, writer = request.param()
    if os.isatty(writer):
        termios.tcflow(writer, termios.TCOOFF)
    os.set_blocking(writer, False)
    with contextlib.suppress(BlockingIOError):
        while os.write(writer, b"\n" * 4096):
            pass
    os.set_blocking(writer, True)
    os.set_blocking(reader, False)
    yield reader, writer
    os.close(reader)
    os.close(writer)


def wait_to_read(stream, words, nudge=lambda: None):
    reader, writer = stream
    seen = bytearray()

    def has_come():
        with contextlib.suppress(BlockingIOError):
            seen.extend(os.read(reader, 1 << 20))
        nudge()
        return words in seen

    if os.isatty(writer):
        termios.tcflow(writer, termios.TCOON)
    wait_for(has_come, words)


def spawn(daemon, **options):
    def answers():
        assert daemon.process.poll() is None
        with contextlib.suppress(FileNotFoundError, ConnectionRefusedError):
            return daemon.ask("ping")

    daemon.spawn(**options)
    wait_for(answers, "an answer")
    return daemon


def test_a_full_log_loses_lines_and_counts_them(make_daemon, full_stream):
    daemon = spawn(make_daemon(), stderr=full_stream[1])
    lost = daemon.stats()["dropped_log_lines_total"]
    assert lost >= 5 and os.get_blocking(full_stream[1])
    daemon.process.send_signal(signal.SIGHUP)
    wait_equal(lambda: daemon.stats()["dropped_log_lines_total"], lost + 1)
    wait_to_read(full_stream, b"paneld: log lines lost while standard error was full: ",
                 lambda: daemon.process.send_signal(signal.SIGHUP))


def test_show_catches_up_after_a_full_output(make_daemon, full_stream):
    daemon = spawn(make_daemon(arguments=["--show"]), stdout=full_stream[1])
    daemon.ok("line 1 first", "sync", "line 1 last", "sync")
    wait_to_read(full_stream, b"last")


@pytest.mark.parametrize("closed", [(0, 1), (1,), (2,), (0, 1, 2)], ids=str)
def test_closed_streams(make_daemon, closed):
    daemon = spawn(make_daemon(arguments=["--show"]), preexec_fn=lambda: [os.close(fd) for fd in closed])
    daemon.ok("line 1 alive", "sync")
    assert daemon.rows() == padded("alive")
    assert {os.readlink(f"/proc/{daemon.process.pid}/fd/{fd}") for fd in closed} == {"/dev/null"}


def test_files_that_cannot_grow(make_daemon):
    daemon = make_daemon(arguments=["--show"])
    daemon.configure(state_file=daemon.dir / "state")
    spawn(daemon, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)))
    daemon.ok("line 1 alive", "sync")
    daemon.stop()  # which tries to save
    assert not (daemon.dir / "state").exists()
