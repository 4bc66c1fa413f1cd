"""The clients for Nagios, Icinga and systemd."""
import re
import shlex
import subprocess

import pytest

from harness.daemon import BUILD, ROOT, padded, wait_equal
from harness.programs import (CLIENTS, HOSTILE, OFFLINE, TOKEN, Program, alerts, closed_port, environment,
                              guarded, impostor, path_with, run, shown)

SILENT = (0, "", "")
UNIT = ROOT / "systemd" / "paneld-failure@.service"


def notify(address, *arguments, **env):
    return run([BUILD / "scripts/paneld-notify", *arguments], address, **env)


def check(address, *arguments):
    return run([CLIENTS / "check_paneld", *arguments], address)[:2]


@pytest.mark.parametrize("ending", [("RECOVERY", "OK"), ("ACKNOWLEDGEMENT", "CRITICAL"),
                                    ("DOWNTIMESTART", "CRITICAL"), ("FlappingStop", "ok")])
def test_notify_raises_changes_and_dismisses(daemon, ending):
    assert notify(daemon.tcp, "PROBLEM", "WARNING", "web1", "Disk /", "91% full") == SILENT
    assert shown(daemon) == [["warn", "web1 Disk /: 91% full"]]
    assert notify(daemon.tcp, "PROBLEM", "CRITICAL", "web1", "Disk /", "99% full") == SILENT
    assert notify(daemon.unix, "PROBLEM", "DOWN", "192.0.2.7") == SILENT
    assert shown(daemon) == [["crit", "192.0.2.7: DOWN"], ["crit", "web1 Disk /: 99% full"]]
    assert notify(daemon.tcp, *ending, "web1", "Disk /", "fine") == SILENT
    assert shown(daemon) == [["crit", "192.0.2.7: DOWN"]]


def test_notify_keeps_similar_checks_apart(daemon):
    checks = [("h", "a b"), ("h", "a_b"), ("h", "A_B"), ("h/a_b", ""), ("h", "é"), ("h", "è"),
              ("h" * 300, "1"), ("h" * 300, "2")]
    for host, service in checks:
        assert notify(daemon.unix, "PROBLEM", "UNKNOWN", host, service) == SILENT
    assert len(alerts(daemon)) == len(checks)


@pytest.mark.parametrize("ending", [("RECOVERY", "UP"), ("DowntimeStart", "UP"), ("FLAPPINGSTOP", "UP")])
def test_a_host_that_recovers_ends_the_alerts_of_its_services(daemon, ending):
    for host in ("web1", "web10"):
        assert notify(daemon.unix, "PROBLEM", "CRITICAL", host, "HTTP") == SILENT
    assert notify(daemon.unix, "PROBLEM", "DOWN", "web1") == SILENT
    assert notify(daemon.unix, "ACKNOWLEDGEMENT", "DOWN", "web1") == SILENT
    assert notify(daemon.unix, "RECOVERY", "OK", "web1", "SSH") == SILENT
    assert len(alerts(daemon)) == 2
    assert notify(daemon.unix, *ending, "web1", "", "PING OK") == SILENT
    assert shown(daemon) == [["crit", "web10 HTTP: CRITICAL"]]


def test_a_host_ends_the_alerts_of_no_similar_host(daemon):
    hosts = ["h", "H", "h/a", "h" * 46, "h" * 47]
    for host in hosts:
        assert notify(daemon.unix, "PROBLEM", "WARNING", host, "a") == SILENT
    while hosts:
        assert notify(daemon.unix, "RECOVERY", "UP", hosts.pop(0)) == SILENT
        assert [text for _, text in shown(daemon)] == sorted(f"{host} a: WARNING" for host in hosts)


def test_an_alert_of_release_1_0_0_is_dismissed(daemon):
    daemon.ok("alert check:Web_1/HTTP+2975318377 crit hold x",
              "alert check:web1/Disk_/+405352684 warn hold x")
    assert notify(daemon.unix, "RECOVERY", "OK", "Web 1", "HTTP") == SILENT
    assert notify(daemon.unix, "RECOVERY", "OK", "web1", "Disk /") == SILENT
    assert not alerts(daemon)


def test_notify_keeps_text_as_text(daemon):
    assert notify(daemon.unix, "PROBLEM", "CRITICAL", HOSTILE, HOSTILE, HOSTILE + "é" * 9000) == SILENT
    assert shown(daemon)[0][1].startswith("x line 4 in line 4 in $(false) %s \\n x line")
    assert notify(daemon.unix, "RECOVERY", "OK", HOSTILE, HOSTILE) == SILENT
    assert daemon.rows() == padded()


def test_notify_fails_loudly(start_daemon, tmp_path):
    daemon = start_daemon(access=guarded(tmp_path))
    code, _, err = notify(daemon.tcp, "PROBLEM", "DOWN", "h")
    assert code == 1 and err.startswith("paneld-notify: log in first")
    assert notify(daemon.tcp, "PROBLEM", "DOWN")[0] == notify(daemon.tcp, "PROBLEM", "2", "h")[0] == 2
    assert notify(daemon.tcp, "PROBLEM", "DOWN", "h", PANELD_TOKEN=TOKEN) == SILENT
    with closed_port() as address:
        code, _, err = notify(address, "PROBLEM", "DOWN", "h")
    assert code == 1 and "no answer from 127.0.0.1" in err


def test_check_reports_health_and_figures(daemon):
    daemon.ok("alert a info hold x", "sync")
    code, out = check("/nonexistent", "-H", "%s:%d" % daemon.tcp)
    assert code == 0 and re.fullmatch(
        r"PANELD OK - the display is online \| display_online=1;;1:;0;1 stale_rows=0;0 alerts=1 clients=2 "
        r"frames_total=[1-9]\d*c bus_errors_total=0c corrupt_bytes_total=0c repairs_total=\d+c\n", out)
    daemon.ok("layout 1 left ttl=1h", "line 1 x", "expire 1")
    code, out = check(daemon.unix)
    assert code == 1 and out.startswith("PANELD WARNING - stale rows: 1 | ")


def test_check_is_critical_without_a_display_or_a_daemon(start_daemon):
    code, out = check(start_daemon(display=OFFLINE).unix)
    assert code == 2 and out.startswith("PANELD CRITICAL - the display is offline | display_online=0;")
    with closed_port() as address:
        assert check(address) == (2, "PANELD CRITICAL - no answer from %s:%d\n" % address)


def test_check_is_unknown_when_it_cannot_tell(start_daemon, tmp_path):
    daemon = start_daemon(access=guarded(tmp_path))
    code, out = check(daemon.tcp)
    assert code == 3 and out.startswith("PANELD UNKNOWN - ") and "log in first" in out
    assert check(daemon.tcp, "-T", "/none") == (3, "PANELD UNKNOWN - cannot read the token file /none\n")
    assert check(daemon.tcp, "-x")[0] == check(daemon.tcp, "word")[0] == 3
    (tmp_path / "mine").write_bytes(f"{TOKEN}\r\n".encode("utf-16"))
    assert check(daemon.tcp, "-T", tmp_path / "mine")[0] == 0


def test_check_keeps_to_its_timeout():
    with impostor(b"") as address:
        assert check(address, "-t", "1") == (2, "PANELD CRITICAL - no answer from %s:%d\n" % address)


def failure_command(unit):
    # systemd splits the line into words first, and then fills in the specifiers.
    words = shlex.split(re.search("^ExecStart=(.*)", UNIT.read_text(), re.M)[1])
    return [word.replace("@BINDIR@", str(CLIENTS)).replace("%i", unit) for word in words]


@pytest.mark.parametrize("unit", ["backup.service", "3proxy.service", r"mnt-my\x2ddisk.mount", "-.mount",
                                  "getty@tty1.service", "x" * 200 + ".service"], ids=lambda unit: unit[:12])
def test_the_failure_unit_shows_any_unit_even_if_systemd_does_not_answer(daemon, tmp_path, unit):
    assert run(failure_command(unit), daemon.unix, PATH=path_with(tmp_path, systemctl="exit 1")) == SILENT
    [[level, text]] = shown(daemon)
    assert (level, text[:80]) == ("crit", f"{unit}: failed"[:80])
    assert notify(daemon.unix, "RECOVERY", "OK", unit) == SILENT
    assert not alerts(daemon)


@pytest.mark.parametrize("states, restarts, alerted", [
    ("failed", 5, True),
    ("active", 1, False),
    ("failed active", 1, False),
    ("active failed", 1, True),
    ("activating failed", 1, True),
    ("inactive", 0, True),  # a unit that it needs has failed
    ("inactive", 1, False),  # a one-shot unit that succeeded at the second try
])
def test_a_unit_that_runs_has_no_alert(daemon, tmp_path, states, restarts, alerted):
    """systemctl gives the states one after another, and then stays at the last."""
    (tmp_path / "states").write_text(states.replace(" ", "\n") + "\n")
    path = path_with(tmp_path, systemctl=f"""cd {tmp_path}; echo NRestarts={restarts}
        echo "ActiveState=$(head -n 1 states)"; sed -i '1{{$!d}}' states""")
    assert run(failure_command("a.service"), daemon.unix, PATH=path) == SILENT
    assert shown(daemon) == [["crit", "a.service: failed"]] * alerted


def test_a_unit_has_an_alert_while_it_waits_for_its_restart(daemon, tmp_path):
    path = path_with(tmp_path, systemctl=f"[ -e {tmp_path}/up ] && echo ActiveState=active || "
                                         "echo ActiveState=activating")
    with Program(failure_command("a.service"), environment(daemon.unix, PATH=path)) as program:
        wait_equal(lambda: shown(daemon), [["crit", "a.service: failed"]])
        (tmp_path / "up").touch()
        assert program.wait() == 0
    assert not alerts(daemon)


def test_systemd_accepts_the_failure_unit_and_finds_it_hardened(tmp_path):
    unit = tmp_path / r"paneld-failure@3a\x2db.service.service"
    unit.write_text(UNIT.read_text().replace("@BINDIR@", str(CLIENTS)))
    subprocess.run(["systemd-analyze", "verify", "--man=no", "--recursive-errors=no", unit], check=True)
    subprocess.run(["systemd-analyze", "security", "--offline=true", "--threshold=10", unit], check=True)
