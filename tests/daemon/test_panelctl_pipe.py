"""panelctl pipe and panelctl screen."""
import signal
import subprocess

import pytest

from harness.daemon import PANELCTL, PATIENCE, Client, padded, rows_of, wait_for
from harness.programs import TOKEN, Program, closed_port, environment, guarded, run

SILENT = (0, "", "")
# Far more than a pipe holds, so writing it ends only if panelctl reads.
FLOOD = b"".join(b"%d\n" % n for n in range(200000))


def panelctl(address, *words, **options):
    return run([PANELCTL, "--timeout", str(PATIENCE), *words], address, **options)


def pipe(address, *words, **env):
    return Program([PANELCTL, "--timeout", str(PATIENCE), "pipe", *words], environment(address, **env))


def finish(program):
    program.process.stdin.close()
    return program.wait()


def test_pipe_follows_its_input(daemon):
    with pipe(daemon.unix, "2") as program:
        for sent, shown in [(b"1\n", "1"), (b"\r 50%\r", " 50%"), (b"done\r\n", "done"), (b"\n", ""),
                            (b"quit\n", "quit")]:
            program.write(sent)
            daemon.wait_rows("", shown)
        assert (finish(program), program.output) == (0, "")


def test_a_meter_is_shown_before_its_line_ends_and_only_once(daemon):
    daemon.ok("layout 1 log rows=3")
    with pipe(daemon.unix, "1") as program:
        program.write(b"start\n\r1 MB")
        daemon.wait_rows("start", "1 MB")
        program.write(b"\r2 MB\n")
        assert finish(program) == 0
    assert daemon.rows() == padded("start", "1 MB", "2 MB")


def test_pipe_reports_bad_lines_and_cuts_long_ones(daemon):
    daemon.ok("layout 1 bar value=off", "layout 2 left overflow=clip")
    code, _, err = panelctl(daemon.unix, "pipe", "1", input=b"10\nmuch\n50\n")
    assert code == 1 and err.startswith("panelctl: standard input:2: ")
    assert panelctl(daemon.unix, "pipe", "2", input="é".encode() * 9000) == SILENT
    assert daemon.rows() == padded("█" * 10, "é" * 20)
    assert "cmd line 2 " + "é" * 2044 in daemon.ok("dump")


def test_pipe_tries_its_row_before_any_input_and_leaves_it_alone(daemon):
    with pipe(daemon.unix, "9") as program:
        assert program.wait() == 1 and "the row must be" in program.output
    daemon.ok("line 1 kept", "set v kept")
    before = daemon.ok("dump")
    assert panelctl(daemon.unix, "pipe", "1") == panelctl(daemon.unix, "pipe", "--value", "v") == SILENT
    assert daemon.ok("dump") == before


@pytest.mark.parametrize("words, code", [("pipe 9", 1), ("pipe --value 9", 1), ("pipe", 2), ("-x pipe 1", 2),
                                         ("--token-file /nonexistent pipe 1", 2), ("-H /nowhere pipe 1", 3)])
def test_a_pipe_that_fails_does_not_kill_its_writer(daemon, words, code):
    script = f'seq 200000 | "$0" {words}; echo "${{PIPESTATUS[@]}}"'
    assert run(["bash", "-c", script, PANELCTL], daemon.unix)[1] == f"0 {code}\n"


@pytest.mark.parametrize("words", [["1"], ["--value", "v"], ["--value=v"]])
def test_pipe_outlives_a_restart(make_daemon, tmp_path, words):
    layout = "layout 1 left" if words == ["1"] else "layout 1 format template={v}"
    daemon = make_daemon(access=guarded(tmp_path), startup=[layout])
    daemon.start().stop()
    with pipe(daemon.tcp, *words, PANELD_TOKEN=TOKEN) as program:
        program.write(b"before the start\n")
        program.wait_output("trying again")
        daemon.start().wait_rows("before the start")
        daemon.stop(signal.SIGKILL)
        program.write(FLOOD)
        daemon.start().wait_rows("199999")
        daemon.stop()
        daemon.start().wait_rows("199999")
        program.write(b"end\n")
        assert finish(program) == 0
    assert daemon.rows() == padded("end")


@pytest.mark.parametrize("row", ["1", "MAIN:1", "jobs:1"])
def test_a_line_that_the_daemon_kept_is_not_sent_again(start_daemon, tmp_path, row):
    daemon = start_daemon(state_file=str(tmp_path / "state"))
    daemon.ok(f"layout {row} log")
    with pipe(daemon.unix, row) as program:
        program.write(b"one\n")
        daemon.wait_rows("one")
        daemon.ok("sync")
        daemon.stop()
        program.wait_output("trying again")
        daemon.start()
        program.wait_output("connected to")
        program.write(b"two\n")
        assert finish(program) == 0
    assert daemon.rows() == padded("one", "two")


def test_a_stuck_daemon_does_not_hold_up_the_writer(daemon):
    with pipe(daemon.unix, "1") as program:
        program.write(b"first\n")
        daemon.wait_rows("first")
        daemon.process.send_signal(signal.SIGSTOP)
        try:
            program.write(FLOOD)
        finally:
            daemon.process.send_signal(signal.SIGCONT)
        assert finish(program) == 0
    assert daemon.rows() == padded("199999")


def test_the_last_line_waits_for_a_restart(daemon):
    with pipe(daemon.unix, "1") as program:
        program.write(b"99%\n")
        daemon.wait_rows("99%")
        daemon.stop()
        program.write(b"100%\n")
        program.process.stdin.close()
        daemon.start()
        assert program.wait() == 0
    assert daemon.rows() == padded("100%")


def test_a_last_line_that_never_arrives_is_an_error(daemon):
    with Program([PANELCTL, "--timeout", "300ms", "pipe", "1"], environment(daemon.unix)) as program:
        program.write(b"99%\n")
        daemon.wait_rows("99%")
        daemon.stop()
        program.write(b"100%\n")
        assert finish(program) == 3
    with closed_port() as address:
        assert panelctl(address, "pipe", "1", input=b"x\n")[0] == 3


def test_dd_does_not_notice_a_restart(daemon, tmp_path):
    script = 'dd of="$1" bs=64k status=progress 2>&1 | "$0" pipe 1; echo "exit ${PIPESTATUS[@]}"'
    with Program(["bash", "-c", script, PANELCTL, tmp_path / "copy"], environment(daemon.unix)) as job:
        # dd reports when data comes, once a second has passed.
        wait_for(lambda: job.write(b"x") or " bytes " in daemon.rows()[0])
        daemon.stop()
        job.write(FLOOD)
        daemon.start()
        assert finish(job) == 0 and "exit 0 0" in job.output
    assert (tmp_path / "copy").read_bytes().lstrip(b"x") == FLOOD


@pytest.mark.parametrize("line, shown", [
    ("     32,768   3%    0.00kB/s    0:00:00 (xfr#1, to-chk=8/10)", "3%"),
    ("total 10% file 99.5%, 3 left", "99.5%"),
    ("[====>    ] 45,5 %", "45,5%"),
    ("45\u202f%", "45%"),
    ("\033[1m7%\033[0m", "7%"),
    ("12% of My1%20File and fe80::1%eth0, in %", "12%"),
    ("wait...5%", "5%"),
    ("at .5%", ".5%"),
    ("10-20%", "20%"),
    ("change -3.5%", "-3.5%"),
    ("1,234.5%", "1,234.5%"),
    ("no figure % 12", "kept"),
    ("%", "kept"),
    ("9" * 99 + "%", "kept"),
])
def test_percent_takes_the_last_percentage(daemon, line, shown):
    daemon.ok("line 1 kept")
    assert panelctl(daemon.unix, "pipe", "--percent", "1", input=f"{line}\n\nbye\n".encode()) == SILENT
    assert daemon.rows() == padded(shown)


@pytest.mark.parametrize("line, shown", [
    ("3000000000 bytes (3.0 GB, 2.8 GiB) copied, 9 s, 333 MB/s", "37%"),
    ("  7999999999", "99%"),
    ("8000000000\tfiles", "100%"),
    ("9" * 20, "100%"),
    ("0", "0%"),
    ("2+0 records in", "kept"),
    ("dd: error writing 'a': No space left on device", "kept"),
    ("-5", "kept"),
])
def test_total_turns_a_count_into_a_percentage(daemon, line, shown):
    daemon.ok("line 1 kept")
    assert panelctl(daemon.unix, "pipe", "--total", "8000000000", "1", input=f"{line}\n\n".encode()) == SILENT
    assert daemon.rows() == padded(shown)


def test_rsync_fills_a_bar(daemon, tmp_path):
    (tmp_path / "a%20b").write_bytes(FLOOD)
    daemon.ok("layout 1 bar value=off")
    progress = subprocess.check_output(["rsync", "-v", "--progress", tmp_path / "a%20b", tmp_path / "copy"])
    assert b"\r" in progress
    assert panelctl(daemon.unix, "pipe", "--percent", "1", input=progress) == SILENT
    assert daemon.rows() == padded("█" * 20)


@pytest.mark.parametrize("encoding, ending", [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_screen_replaces_every_row_at_once(daemon, encoding, ending):
    daemon.ok(*(f"line {row} old" for row in range(1, 5)))
    with Client(daemon.unix) as watcher:
        watcher.ok("sync", "watch")
        text = ending.join(["# é", "", "quit"])
        assert panelctl(daemon.unix, "screen", input=text.encode(encoding)) == SILENT
        assert rows_of(watcher.reply()) == padded("# é", "", "quit")


def test_screen_takes_as_many_lines_as_there_are_rows(start_daemon):
    daemon = start_daemon(display={"module": "hd44780-16x2"})
    daemon.ok("layout net:1 right", "layout net:2 left overflow=clip")
    script = f'set -o pipefail; {{ echo 1; echo {"é" * 9000}; seq 50000; }} | "$0" screen net'
    assert run(["bash", "-c", script, PANELCTL], daemon.unix) == SILENT
    assert daemon.rows() == ["1".rjust(16), "é" * 16]


def test_screen_changes_nothing_if_a_row_is_refused(daemon):
    daemon.ok("line 1 old", "layout 2 clock format=time")
    code, _, err = panelctl(daemon.unix, "screen", input=b"new\ntext\n")
    assert (code, err.count("\n")) == (1, 1) and "clock" in err
    assert daemon.rows()[0].strip() == "old"
    assert panelctl(daemon.unix, "screen", input=b"new\n\nthird\n") == SILENT
    assert [row.strip() for row in daemon.rows()] == ["new", "time", "third", ""]


def test_screen_leaves_the_rows_of_a_tall_layout_to_it(daemon):
    daemon.ok("layout 2 wrap")
    assert panelctl(daemon.unix, "screen", input=b"Title\nwords that take more than a row\n") == SILENT
    assert daemon.rows() == padded("Title", "words that take more", "than a row")
