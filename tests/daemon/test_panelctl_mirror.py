"""panelctl show and panelctl watch."""
import os
import pty
import select
import signal
from pathlib import Path

import pytest

from harness.daemon import PANELCTL, wait_for
from harness.programs import OFFLINE, Program, environment, run

ENTER, LEAVE = b"\033[?1049h\033[?25l", b"\033[?25h\033[?1049l"
UNREACHABLE = "PANELD IS UNREACHABLE"


def test_show_draws_the_display_and_its_state(daemon):
    daemon.ok("line 1 Grüße |a|", "icon mail blink", "icon bell on", "icon battery 3", "invert on")
    assert run([PANELCTL, "show"], daemon.unix) == (0, """\
┌────────────────────┐
│Grüße |a|           │
│                    │
│                    │
│                    │
└────────────────────┘
This display is virtual; paneld-setup sets up a real one
icons: bell, mail blink, battery 3
backlight on, invert on, showing page main
""", "")


def test_show_is_ascii_in_other_locales(start_daemon):
    daemon = start_daemon(display={"module": "hd44780-16x2"})
    daemon.ok("line 1 21°C", "layout 2 bar", "line 2 50")
    assert run([PANELCTL, "show"], daemon.unix, LC_ALL="C")[1].splitlines()[:4] == [
        "+----------------+", "|21?C            |", "|########        |", "+----------------+"]


def test_the_frame_makes_room_for_wide_characters(daemon):
    daemon.ok("line 1 🔔🔔", "line 2 🔔")
    assert run([PANELCTL, "show"], daemon.unix)[1].splitlines()[:4] == [
        f"┌{'─' * 22}┐", f"│🔔🔔{' ' * 18}│", f"│🔔{' ' * 20}│", f"│{' ' * 22}│"]


def test_show_accounts_for_every_alert(daemon):
    daemon.ok(*[f"alert a{n} warn hold {'long ' * 15}" for n in range(64)])
    lines = run([PANELCTL, "show"], daemon.unix)[1].splitlines()
    listed = sum(line.startswith("alert a") for line in lines)
    assert listed > 4 and lines[-1].startswith(f"and {64 - listed} more")


def test_show_says_that_the_display_is_offline(start_daemon):
    code, out, _ = run([PANELCTL, "show"], start_daemon(display=OFFLINE).unix)
    assert code == 6 and "THE DISPLAY IS OFFLINE" in out


def test_watch_waits_for_the_daemon_and_follows_it_through_a_restart(make_daemon):
    daemon = make_daemon()
    with Program([PANELCTL, "watch"], environment(daemon.unix)) as watch:
        watch.wait_output(UNREACHABLE)
        daemon.start().ok("line 1 before")
        watch.wait_output("│before ")
        daemon.ok("key Up")
        watch.wait_output("\nkey Up\n")
        daemon.stop()
        wait_for(lambda: UNREACHABLE in watch.output.split("│before ")[-1], lambda: watch.output)
        daemon.start().ok("line 1 after")
        watch.wait_output("│after ")
        assert "\033" not in watch.output


def test_watch_pings_and_notices_a_daemon_that_hangs(daemon):
    with Program([PANELCTL, "--timeout", "200ms", "watch"], environment(daemon.tcp)) as watch:
        watch.wait_output("showing page main")
        daemon.process.send_signal(signal.SIGSTOP)
        try:
            watch.wait_output(f"{UNREACHABLE}; trying again\nno answer from")
        finally:
            daemon.process.send_signal(signal.SIGCONT)
        daemon.ok("line 1 awake")
        watch.wait_output("│awake ")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_watch_gives_the_terminal_back(daemon, how):
    ours, theirs = pty.openpty()
    seen = bytearray()

    def ends_with(ending):
        while select.select([ours], [], [], 0)[0]:
            seen.extend(os.read(ours, 4096))
        return seen.endswith(ending)

    daemon.ok("line 1 Hello")
    with Program([PANELCTL, "watch"], environment(daemon.unix, TERM="xterm"), stdout=theirs) as watch:
        wait_for(lambda: ends_with(b"\033[J"), lambda: seen)
        assert seen.startswith(ENTER + b"\033[H") and b"Hello" in seen
        watch.process.send_signal(signal.SIGTSTP)
        wait_for(lambda: ends_with(LEAVE) and ") T " in Path(f"/proc/{watch.process.pid}/stat").read_text())
        seen.clear()
        watch.process.send_signal(signal.SIGCONT)
        wait_for(lambda: ends_with(b"\033[J"), lambda: seen)
        assert seen.startswith(ENTER) and b"Hello" in seen
        watch.process.send_signal(how)
        assert watch.wait() == -how
        wait_for(lambda: ends_with(LEAVE), lambda: seen)
    os.close(ours)
    os.close(theirs)
