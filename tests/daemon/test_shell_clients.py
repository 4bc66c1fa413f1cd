"""paneld-status, paneld-journal and paneld-tour."""
import os
import re
import signal
import socket
import subprocess

import pytest

from harness.daemon import padded, rows_of, wait_for
from harness.programs import CLIENTS, TOKEN, Program, closed_port, environment, guarded, path_with, run

SILENT = (0, "", "")
STATUS, JOURNAL, TOUR = (CLIENTS / f"paneld-{name}" for name in ("status", "journal", "tour"))


@pytest.mark.parametrize("script", [STATUS, JOURNAL, TOUR], ids=lambda path: path.name)
def test_a_script_says_why_it_cannot_work(start_daemon, tmp_path, script):
    with closed_port() as address:
        code, _, err = run([script], address)
    assert code == 1 and err.startswith(f"{script.name}: no answer from 127.0.0.1:")
    code, _, err = run([script], start_daemon(access=guarded(tmp_path)).tcp, PANELD_TOKEN="wrong")
    assert code == 1 and "wrong token" in err
    assert run([script, "--help"], "/nonexistent")[1].startswith(f"Usage: {script.name}")


@pytest.mark.parametrize("command", [[STATUS, "0"], [STATUS, "1.5"], [TOUR, "fast"], [TOUR, "601"]])
def test_bad_arguments(command):
    code, _, err = run(command, "/nonexistent")
    assert code == 2 and err.startswith("Usage: ")


def test_status_shows_this_machine(start_daemon, tmp_path):
    daemon = start_daemon(access=guarded(tmp_path))
    path = path_with(tmp_path, ip="echo '2: eth0    inet 192.0.2.7/24 brd 192.0.2.255 scope global eth0'",
                     df="echo 'Filesystem ...'; echo 'my disk 100 73 27 73% /'")
    address = f"[::ffff:127.0.0.1]:{daemon.tcp[1]}"
    assert run([STATUS, "--once", "60"], address, PANELD_TOKEN=TOKEN, PATH=path) == SILENT
    rows = daemon.rows()
    assert rows[0][0] == socket.gethostname()[0] and re.search(r" up \d+[mhd]$", rows[0])
    assert rows[1].rstrip() == "192.0.2.7"
    assert re.fullmatch(r"load \d+\.\d\d +(-?\d+°C)?", rows[2])
    assert re.fullmatch(r"disk █{7}. +73%", rows[3])


def test_status_takes_two_pages_on_two_rows(start_daemon):
    daemon = start_daemon(display={"module": "hd44780-16x2"})
    assert run([STATUS, "--once", "60"], daemon.unix) == SILENT
    daemon.ok("page status2 show")
    assert [row[:5] for row in daemon.rows()] == ["load ", "disk "]


def test_status_outlives_a_restart_and_goes_stale_when_it_dies(daemon):
    with Program([STATUS, "1"], environment(daemon.unix)):
        wait_for(lambda: daemon.rows()[2].startswith("load"))
        daemon.stop()
        daemon.start()
        wait_for(lambda: daemon.rows()[2].startswith("load"))
    wait_for(lambda: all(row.endswith("?") for row in daemon.rows()), daemon.rows)


@pytest.fixture
def journal(daemon, tmp_path):
    """The script, with a journalctl that prints its last argument and then what `feed` is given."""
    os.mkfifo(tmp_path / "feed")
    path = path_with(tmp_path, journalctl=f'for last; do :; done; echo "$last"; exec cat {tmp_path}/feed')
    with open(tmp_path / "feed", "r+b", buffering=0) as feed, \
            Program([JOURNAL, "--timeout", "30", "-t", "ssh"], environment(daemon.tcp, PATH=path)) as program:
        daemon.wait_rows("ssh")
        program.feed = feed
        yield program


def test_journal_scrolls_and_takes_its_page_away(daemon, journal):
    journal.feed.write(b"quit\n\n a\\n\rclear\n" + b"x" * 9000 + b"\n%s last\n")
    daemon.wait_rows("quit", " a\\n clear", "x" * 20, "%s last")
    assert any(re.match("cmd page journal .*ttl=", line) for line in daemon.ok("dump"))
    journal.feed.close()
    assert journal.wait() == 1 and "journalctl has ended" in journal.output
    assert daemon.rows() == padded()


def test_journal_does_not_look_alive_once_killed(daemon, journal):
    journal.process.kill()
    journal.wait()
    daemon.wait_rows()


def test_journal_outlives_a_restart(daemon, journal):
    daemon.stop()
    journal.wait_output("trying again")
    daemon.start().wait_rows("ssh")
    journal.feed.write(b"one\ntwo\n")
    daemon.wait_rows("ssh", "one", "two")


def screens_of_tour(daemon):
    """Runs the tour, which must say nothing. In place of each pause, what `get` gives is recorded."""
    script, screens = 'sleep() { echo pause && read -r _; }; . "$0"', []
    with Program(["sh", "-c", script, TOUR, "60"], environment(daemon.tcp), stdout=subprocess.PIPE) as tour:
        for line in tour.process.stdout:
            assert line == b"pause\n"
            screens += daemon.ok("get")
            tour.write(b"\n")
        assert (tour.wait(), tour.output) == (0, "")
    return "\n".join(screens)


@pytest.mark.parametrize("module", ["dip204-6", "dip205-4"])
def test_the_tour_shows_everything_and_puts_everything_back(start_daemon, module):
    daemon = start_daemon(display={"module": module})
    daemon.ok("line 1 mine", "set cpu 5", *["icon mail blink", "icon battery 2"] * (module == "dip204-6"))
    before = daemon.ok("dump")
    screens = screens_of_tour(daemon)
    assert daemon.ok("dump") == before

    glass = "\n".join(rows_of(screens.splitlines()))
    typed = [text for call in re.findall(r"^\tcentered (.*)", TOUR.read_text(), re.M)
             for text in re.findall("'(.+?)'", call.replace("''", "")) if "icon" not in call]
    assert len(typed) > 10 and [text for text in typed if text not in glass] == []
    assert "mine" not in glass and "showing alert tour" in screens
    assert ("icon bell blink" in screens) == (module == "dip204-6")


def test_the_tour_has_every_layout(daemon):
    kinds = re.findall(r"help layout ROW ([a-z]+) ", "\n".join(daemon.ok("help layout")))
    assert set(re.findall(r"layout tour:\d (\w+)", TOUR.read_text())) == set(kinds)


def test_an_interrupted_tour_cleans_up(daemon):
    before = daemon.ok("dump")
    with Program([TOUR, "600"], environment(daemon.unix)) as tour:
        wait_for(lambda: "paneld" in "".join(daemon.rows()))
        # Like a person, it tries again if the signal fell between two commands.
        wait_for(lambda: tour.process.poll() is not None or os.killpg(tour.process.pid, signal.SIGTERM))
    assert daemon.ok("dump") == before


@pytest.mark.parametrize("size, shown", [
    ("8x1", "row 1 |── bar ─|"), ("16x2", "row 1 |CPU  7% Fan  884|\nrow 2 |Temp42° Net  21M|")],
    ids=["8x1", "16x2"])
def test_the_tour_follows_the_size(start_daemon, size, shown):
    daemon = start_daemon(display={"module": f"hd44780-{size}"}, startup=["line 1 größer"])
    assert shown in screens_of_tour(daemon)
