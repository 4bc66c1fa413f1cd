"""Debian's own LCDproc clients against the daemon."""
import contextlib
import os
import re
import subprocess

import pytest

from harness.daemon import wait_for
from harness.lcdproc import press, title

# A letter of lcdproc(1), which is also the id of its screen, and the rows once it has drawn them.
SCREENS = {
    "C": r"██ CPU .*\nUsr +[\d.]+% +Nice +[\d.]+%\nSys +[\d.]+% +Idle +[\d.]+%\n0%[█-▏ ]{14}100%",
    "P": r"(?s).*0\[[█-▏ ]+\].*",
    "G": r"██ CPU: .*(\n[▁-█ ]{20}){3}",
    "L": r"██ LOAD \d.*\n[▁-█ ]+\d+\n[▁-█ ]+\n[▁-█ ]+0",
    "M": r"██  MEM █+ SWAP ██\n.*\d.*Totl.*\n.*\d.*Free.*\n.{20}",
    "S": r"(?s)██ TOP MEM.*\n1 +[\d.]+[kMG] .*",
    # Where it cannot read the table of mounts, it says so.
    "D": r"(?s)██ DISKS.*\n(.* E[█-▏ ]+F.*|Error Retrieving +\nFilesystem Stats.*)",
    "I": r"██ Net Load: Loop ██\nDL: .*B/s\nUL: .*B/s\nTotal: .*B/s",
    "B": r"██ .*\nAC: .*\nBatt: .*\nE[█-▏ ]{18}F",
    "T": r"██ .*\nUp .*\d\d.\d\d.\d\d *\n.* \d{4} *\n *\d\d.\d\d.\d\d +\d+% idle *",
    "O": r"██ DATE & TIME █+\n.*\n.* \d{4} *\n +\d\d.\d\d.\d\d +",
    "U": r"██ SYSTEM UPTIME █+\n.*\n *\d+ days? \d\d.\d\d.\d\d *\n.*",
    "K": r"((?=.*[▐▌])[^\w\n]{20}\n?){4}",
    "N": r" +\n +\d\d.\d\d +\n +\n +",
    "A": r"(?s)██ LCDPROC 0\.5.*LCDproc was brought.*",
}
ON_BY_DEFAULT = "CPU", "Memory", "Load", "TimeDate", "About"


@contextlib.contextmanager
def running(*command):
    with subprocess.Popen(command, env={"PATH": os.environ["PATH"]}, stdin=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


def lcdproc(daemon, *letters):
    config = daemon.dir / "lcdproc.conf"
    config.write_text("[lcdproc]\nReportToSyslog=false\n[Iface]\nInterface0=lo\nAlias0=Loop\n"
                      + "".join(f"[{name}]\nActive=false\n" for name in ON_BY_DEFAULT))
    host, port = daemon.lcdproc
    return running("lcdproc", "-f", "-c", config, "-s", host, "-p", str(port), *letters)


def wait_for_picture(daemon, pattern):
    wait_for(lambda: re.fullmatch(pattern, "\n".join(daemon.rows())), lambda: f"{pattern} in {daemon.rows()}")


@pytest.mark.parametrize("letter", SCREENS)
def test_each_screen_of_lcdproc(daemon, letter):
    with lcdproc(daemon, letter):
        wait_for_picture(daemon, SCREENS[letter])
        assert f"showing screen {letter}" in daemon.ok("get")
        assert daemon.stats()["command_errors_total"] == 0
    daemon.wait_rows()


def test_lcdproc_with_all_its_screens_and_its_menu(daemon):
    seen = set()

    def step():
        seen.update(line.split()[2] for line in daemon.ok("key Right", "get") if line.startswith("showing "))
        return seen >= set(SCREENS)

    with lcdproc(daemon, *SCREENS):
        wait_for(step, lambda: seen)
        press(daemon, "Escape Enter")
        wait_for_picture(daemon, r"██ .*\n▶CPU +☑ \n Iface +☑ \n Memory +☑↓")
        assert daemon.stats()["command_errors_total"] == 0


def test_lcdexec_runs_the_entry_chosen_with_keys(daemon):
    config, result = daemon.dir / "lcdexec.conf", daemon.dir / "result"
    config.write_text(f"""
        [lcdexec]
        DisplayName=Jobs
        Shell=/bin/sh
        [MainMenu]
        Entry=Disks
        [Disks]
        Entry=Wipe
        Entry=Backup
        [Wipe]
        Exec="echo wipe >> {result}"
        [Backup]
        Exec="echo backup >> {result}"
        Feedback=yes
        """)
    host, port = daemon.lcdproc
    with running("lcdexec", "-f", "-c", config, "-a", host, "-p", str(port)):
        wait_for(lambda: "▶Jobs >" in "".join(daemon.ok("key Escape", "get")), daemon.rows)
        press(daemon, "Enter Enter")
        daemon.wait_rows(title("Disks"), "▶Wipe", " Backup")
        press(daemon, "Down Enter")
        wait_for_picture(daemon, title("Backup") + r"\n\[\d+\] finished *\nsuccessfully. +\nExec time: .*")
        assert result.read_text() == "backup\n"
        assert daemon.stats()["command_errors_total"] == 0
