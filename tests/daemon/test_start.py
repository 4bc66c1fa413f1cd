"""The command line, and the first things that a newcomer tries."""
import os
import pty
import re
import subprocess

import pytest

from harness.daemon import PANELD, Client, padded, wait_for


def run(*arguments):
    return subprocess.run([PANELD, *arguments], capture_output=True, text=True, timeout=30)


def test_a_line_sent_with_nc_appears(start_daemon):
    daemon = start_daemon(arguments=["--show"])
    answer = subprocess.check_output(["nc", "-N", daemon.tcp[0], str(daemon.tcp[1])],
                                     input=b"line 1 pi@nas $4 [ok] a_b\nicon mail blink\nicon battery 3\n")
    assert answer == b"OK\nOK\nOK\n"
    wait_for(lambda: "│pi@nas $4 [ok] a_b  │" in daemon.output, lambda: daemon.output)
    wait_for(lambda: " mail(blink) battery:3/4\n" in daemon.output, lambda: daemon.output)
    assert "\033" not in daemon.output


def test_show_redraws_in_place_on_a_terminal(make_daemon):
    ours, theirs = pty.openpty()
    daemon = make_daemon(arguments=["--show"])
    daemon.start(stdout=theirs).ok("sync", "line 2 \033]0;title\007Hello", "sync")
    seen = b""
    while b"Hello" not in seen:
        seen += os.read(ours, 4096)
    assert b"\033[7A" in seen and b"title" not in seen
    daemon.stop()
    os.close(ours)
    os.close(theirs)


def test_show_into_a_full_pipe_does_not_stop_the_daemon(make_daemon):
    daemon = make_daemon(arguments=["--show"], display={"max_fps": 1000}).start(stdout=subprocess.PIPE)
    with daemon.process.stdout:
        for number in range(300):
            daemon.ok(f"line 1 {number}", "sync")
        assert daemon.rows() == padded("299")


def test_the_test_pattern_fills_every_row_and_icon(start_daemon):
    daemon = start_daemon(arguments=["--test-pattern"], startup=["line 1 not this"])
    assert daemon.rows() == ["1 paneld test      █", "2 @$[\\]_{|}~       █", "3 Aäßéł€Ж° 0123    █",
                             "4 " + "█" * 18]
    assert sum(line.startswith("icon ") for line in daemon.ok("get")) == 16


def test_version_and_help():
    assert re.fullmatch(r"paneld \d+\.\d+\.\d+\n", run("--version").stdout)
    assert "--test-pattern" in run("--help").stdout


@pytest.mark.parametrize("arguments, words", [
    (["--shwo"], 'unknown option "--shwo"'),
    (["-show"], 'unknown option "-show"'),
    (["--check", "-xv"], 'unknown option "-xv"'),
    (["--config"], 'a file must follow "--config"'),
    (["my.yaml"], 'needs --config before "my.yaml"'),
])
def test_a_wrong_command_line(arguments, words):
    result = run(*arguments)
    assert result.returncode == 64 and words in result.stderr


def test_a_wrong_startup_command_names_its_line(tmp_path):
    (tmp_path / "a.yaml").write_text("startup:\n  - line 1 fine\n  - layout 2 clok\n")
    result = run("--check", "--config", tmp_path / "a.yaml")
    assert result.returncode == 78
    assert 'a.yaml:3: startup: unknown layout "clok" (did you mean "clock"?)' in result.stderr


@pytest.mark.parametrize("kind", ["tcp", "unix"])
def test_a_taken_address_is_named_and_left_to_its_owner(daemon, make_daemon, kind):
    address = "%s:%d" % daemon.tcp if kind == "tcp" else str(daemon.unix)
    second = make_daemon(listen={kind: address})
    second.spawn()
    assert second.process.wait(30) == 1
    assert f"cannot listen on {address}" in second.log and "another paneld" in second.log
    with Client(getattr(daemon, kind)) as client:
        client.ok("ping")


def test_listeners_of_two_kinds_on_port_0_get_a_port_each(daemon):
    assert daemon.tcp and daemon.lcdproc and daemon.tcp != daemon.lcdproc
