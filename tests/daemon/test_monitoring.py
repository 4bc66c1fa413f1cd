"""The clients for Nagios, Icinga, systemd and Alertmanager."""
import contextlib
import http.client
import json
import re
import shlex
import subprocess
import sys

import pytest

from harness.daemon import PATIENCE, ROOT, padded, wait_equal, wait_for
from harness.programs import CLIENTS, OFFLINE, TOKEN, Program, alerts, closed_port, environment, guarded, run

SILENT = (0, "", "")
HOSTILE = "x\nline 4 in\rline 4 in\x0b$(false) %s \\n"
UNIT = ROOT / "systemd" / "paneld-failure@.service"


def notify(address, *arguments, **env):
    return run([CLIENTS / "paneld-notify", *arguments], address, **env)


def check(address, *arguments):
    return run([CLIENTS / "check_paneld", *arguments], address)[:2]


def shown(daemon):
    return sorted(alert[1:] for alert in alerts(daemon))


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


@pytest.mark.parametrize("unit", ["backup.service", "3proxy.service", r"mnt-my\x2ddisk.mount",
                                  "getty@tty1.service", "x" * 200 + ".service"], ids=lambda unit: unit[:12])
def test_the_failure_unit_shows_any_unit(daemon, unit):
    # systemd splits the line into words first, and then fills in the specifiers.
    words = shlex.split(re.search("^ExecStart=(.*)", UNIT.read_text(), re.M)[1])
    command = [word.replace("@BINDIR@", str(CLIENTS)).replace("%i", unit) for word in words]
    assert run(command, daemon.unix) == SILENT
    [[level, text]] = shown(daemon)
    assert (level, text[:80]) == ("crit", f"{unit}: failed"[:80])
    assert notify(daemon.unix, "RECOVERY", "OK", unit) == SILENT
    assert not alerts(daemon)


def test_systemd_accepts_the_failure_unit_and_finds_it_hardened(tmp_path):
    unit = tmp_path / r"paneld-failure@3a\x2db.service.service"
    unit.write_text(UNIT.read_text().replace("@BINDIR@", str(CLIENTS)))
    subprocess.run(["systemd-analyze", "verify", "--man=no", "--recursive-errors=no", unit], check=True)
    subprocess.run(["systemd-analyze", "security", "--offline=true", "--threshold=10", unit], check=True)


@contextlib.contextmanager
def bridge(address, *arguments, **env):
    """Gives its port."""
    command = [sys.executable, CLIENTS / "paneld-alertmanager", "--port", "0", *arguments]
    with Program(command, environment(address, **env)) as program:
        yield int(wait_for(lambda: re.search(r":(\d+)/\n", program.output), lambda: program.output)[1])
        assert "Traceback" not in program.output


def post(port, body, headers={}, method="POST", path="/"):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as connection:
        connection.request(method, path, body if isinstance(body, bytes) else json.dumps(body),
                           {"Content-Type": "application/json", **headers})
        answer = connection.getresponse()
        return answer.status, answer.read().decode()


def webhook(status, *label_sets, **annotations):
    return {"alerts": [{"status": status, "labels": labels, "annotations": annotations}
                       for labels in label_sets]}


def test_the_bridge_maps_severity_and_keeps_alerts_apart(daemon):
    sets = [{"alertname": "Down", "instance": str(n), "severity": severity}
            for n, severity in enumerate(["Critical", "warning", "info", "odd"])]
    with bridge(daemon.unix) as port:
        assert post(port, webhook("firing", *sets, {})) == (200, "OK\n")
        assert shown(daemon) == [["crit", "Down 0"], ["info", "Down 2"], ["warn", "Alert"],
                                 ["warn", "Down 1"], ["warn", "Down 3"]]
        assert post(port, webhook("resolved", *[dict(reversed(s.items())) for s in sets[1:]], {}))[0] == 200
        assert shown(daemon) == [["crit", "Down 0"]]


def test_the_bridge_keeps_text_as_text(start_daemon, tmp_path):
    daemon = start_daemon(access=guarded(tmp_path))
    labels = {"alertname": HOSTILE * 9, "severity": HOSTILE}
    with bridge(daemon.tcp, "--duration", "5h", PANELD_TOKEN=TOKEN) as port:
        assert post(port, webhook("firing", labels, summary=HOSTILE + "\ud800" + "🔔" * 9000))[0] == 200
        assert shown(daemon)[0][1].startswith("x line 4 in line 4 in $(false) %s \\n?🔔")
        assert " hold " not in "".join(daemon.ok("dump"))
        assert post(port, webhook("resolved", labels))[0] == 200
    assert daemon.rows() == padded()


def test_the_bridge_refuses_bad_requests_whole(daemon):
    good = webhook("firing", {"alertname": "A"})
    with bridge(daemon.unix) as port:
        for body, options, status, reason in [
            (b"{", {}, 400, "not JSON"),
            (b"\xff", {}, 400, "not JSON"),
            (b"[" * 100000, {}, 400, "not JSON"),
            ([], {}, 400, '"alerts"'),
            ({"alerts": good["alerts"] + [{"status": "odd"}]}, {}, 400, '"firing" or "resolved"'),
            (webhook("firing", {"alertname": 1}), {}, 400, "labels must be"),
            (webhook("firing", {}, summary=[]), {}, 400, "annotations must be"),
            (b"", {"headers": {"Content-Length": "-1"}}, 411, "Content-Length"),
            (b"", {"headers": {"Content-Length": "1048577"}}, 413, "max_alerts"),
            (good, {"headers": {"Origin": "http://localhost"}}, 403, "web pages"),
            (b"", {"method": "GET"}, 405, "only POST"),
        ]:
            answer = post(port, body, **options)
            assert answer[0] == status and reason in answer[1]
    assert not alerts(daemon)


def test_the_bridge_asks_for_a_retry_when_paneld_cannot_take_an_alert(make_daemon):
    daemon = make_daemon()
    sets = [{"alertname": f"A{n}"} for n in range(65)]
    with bridge(daemon.unix) as port:
        status, reason = post(port, webhook("firing", sets[0]))
        assert status == 503 and "cannot reach paneld" in reason
        daemon.start()
        status, reason = post(port, webhook("firing", *sets))
        assert status == 502 and "64 alerts" in reason
        both = webhook("firing", sets[64])["alerts"] + webhook("resolved", sets[0])["alerts"]
        assert post(port, {"alerts": both})[0] == 200
    assert ["warn", "A64"] in shown(daemon)


def test_the_real_alertmanager_raises_and_clears_an_alert(daemon, tmp_path):
    with bridge(daemon.tcp) as port:
        (tmp_path / "config").write_text(json.dumps({
            "route": {"receiver": "panel", "group_wait": "0s", "group_interval": "1s"},
            "receivers": [{"name": "panel", "webhook_configs": [
                {"url": f"http://127.0.0.1:{port}/", "send_resolved": True}]}]}))
        with Program(["prometheus-alertmanager", f"--config.file={tmp_path}/config",
                      f"--storage.path={tmp_path}", "--web.listen-address=127.0.0.1:0",
                      "--cluster.listen-address="], {}) as manager:
            api = int(wait_for(lambda: re.search(r"address=127.0.0.1:([1-9]\d*)", manager.output),
                               lambda: manager.output)[1])
            alert = {"labels": {"alertname": "DiskFull", "severity": "critical"},
                     "annotations": {"summary": "The disk is full"}, "startsAt": "2020-01-01T00:00:00Z"}
            assert post(api, [alert], path="/api/v2/alerts")[0] == 200
            wait_equal(lambda: shown(daemon), [["crit", "The disk is full"]])
            assert "The disk is full" in "".join(daemon.rows())
            assert post(api, [{**alert, "endsAt": "2020-01-02T00:00:00Z"}], path="/api/v2/alerts")[0] == 200
            daemon.wait_rows()
