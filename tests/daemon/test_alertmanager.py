"""paneld-alertmanager, taking the webhook and following the API."""
import base64
import contextlib
import http.client
import http.server
import json
import re
import signal
import sys
import threading

import pytest

from harness.daemon import PATIENCE, padded, wait_equal, wait_for
from harness.programs import (CLIENTS, HOSTILE, TOKEN, Program, alerts, closed_port, environment, guarded,
                              run, shown)

BRIDGE = [sys.executable, CLIENTS / "paneld-alertmanager"]
UNREACHABLE = [["crit", "Alertmanager is unreachable"]]


@contextlib.contextmanager
def bridge(address, *arguments, **env):
    """Gives its port."""
    command = [*BRIDGE, "--port", "0", *arguments]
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


def test_the_bridge_asks_for_a_retry_only_while_paneld_is_away(make_daemon):
    daemon = make_daemon()
    warnings = [{"alertname": f"A{n}"} for n in range(65)]
    with bridge(daemon.unix) as port:
        status, reason = post(port, webhook("firing", warnings[0]))
        assert status == 503 and "cannot reach paneld" in reason
        daemon.start()
        critical = {"alertname": "Fire", "severity": "critical"}
        assert post(port, webhook("firing", *warnings, critical))[0] == 200
        assert len(alerts(daemon)) == 64 and ["crit", "Fire"] in shown(daemon)
        assert post(port, webhook("resolved", *warnings))[0] == 200
    assert shown(daemon) == [["crit", "Fire"]]


class Alertmanager:
    """The real one. An alert with the label `inhibits` inhibits all warnings."""

    def __init__(self, folder):
        self.folder, self.port, self.stack = folder, 0, contextlib.ExitStack()

    def start(self, *webhooks):
        (self.folder / "config").write_text(json.dumps({
            "route": {"receiver": "panel", "group_wait": "0s", "group_interval": "1s"},
            "receivers": [{"name": "panel", "webhook_configs": webhooks}],
            "inhibit_rules": [{"source_matchers": ["inhibits=yes"],
                               "target_matchers": ["severity=warning"]}]}))
        program = self.stack.enter_context(Program([
            "prometheus-alertmanager", f"--config.file={self.folder}/config", f"--storage.path={self.folder}",
            f"--web.listen-address=127.0.0.1:{self.port}", "--cluster.listen-address="], {}))
        self.port = int(wait_for(lambda: re.search(r"address=127.0.0.1:([1-9]\d*)", program.output),
                                 lambda: program.output)[1])
        self.url = f"http://127.0.0.1:{self.port}"
        return self

    def stop(self):
        self.stack.close()

    def fire(self, *label_sets, **more):
        """The first is the oldest."""
        body = [{"labels": labels, "startsAt": f"2020-01-01T00:{n // 60:02}:{n % 60:02}Z", **more}
                for n, labels in enumerate(label_sets)]
        assert post(self.port, body, path="/api/v2/alerts")[0] == 200

    def resolve(self, *label_sets):
        self.fire(*label_sets, endsAt="2020-01-02T00:00:00Z")

    def silence(self, name):
        """Returns a function that ends the silence."""
        status, answer = post(self.port, {
            "matchers": [{"name": "alertname", "value": name, "isRegex": False}], "createdBy": "test",
            "comment": "test", "startsAt": "2020-01-01T00:00:00Z", "endsAt": "2200-01-01T00:00:00Z",
        }, path="/api/v2/silences")
        assert status == 200, answer
        path = "/api/v2/silence/" + json.loads(answer)["silenceID"]
        return lambda: post(self.port, b"", method="DELETE", path=path)


@pytest.fixture
def manager(tmp_path):
    with contextlib.ExitStack() as stack:
        manager = Alertmanager(tmp_path)
        stack.callback(manager.stop)
        yield manager


def labels(name, severity="warning", **more):
    return {"alertname": name, "severity": severity, **more}


@contextlib.contextmanager
def follower(address, url, *arguments, **env):
    command = [*BRIDGE, "--follow", *filter(None, [url]), "--interval", "50ms", *arguments]
    with Program(command, environment(address, **env)) as program:
        yield program
        assert "Traceback" not in program.output


def wait_shown(daemon, expected):
    wait_equal(lambda: shown(daemon), sorted(expected))


def test_the_real_webhook_raises_and_clears_an_alert(daemon, manager):
    with bridge(daemon.tcp) as port:
        manager.start({"url": f"http://127.0.0.1:{port}/", "send_resolved": True})
        manager.fire(labels("DiskFull", "critical"), annotations={"summary": "The disk is full"})
        wait_shown(daemon, [["crit", "The disk is full"]])
        assert "The disk is full" in "".join(daemon.rows())
        manager.resolve(labels("DiskFull", "critical"))
        daemon.wait_rows()


def test_following_obeys_silences_inhibition_and_filters(daemon, manager):
    slow, down = labels("Slow"), labels("Down", "critical", inhibits="yes")
    daemon.ok("alert door info hold Door", "alert am:old+1 crit hold From a webhook that was missed")
    door = ["info", "Door"]
    with follower(daemon.unix, manager.start().url, "--filter", "team!=web") as program:
        manager.fire(slow, labels("Other", team="web"))
        wait_shown(daemon, [door, ["warn", "Slow"]])
        end_silence = manager.silence("Slow")
        wait_shown(daemon, [door])
        assert end_silence()[0] == 200
        wait_shown(daemon, [door, ["warn", "Slow"]])
        manager.fire(down)
        wait_shown(daemon, [door, ["crit", "Down"]])
        daemon.ok("dismiss all")
        wait_shown(daemon, [["crit", "Down"]])
        manager.resolve(slow, down)
        wait_shown(daemon, [])
        assert program.output == ""


def test_following_shows_the_most_important_of_200_and_counts_the_rest(daemon, manager):
    critical = [labels(f"C{n}", "critical") for n in range(10)]
    warnings = [labels(f"W{n}") for n in range(190)]
    daemon.ok("alert door warn hold Door")
    manager.start().fire(*critical, *warnings)
    with follower(daemon.unix, manager.url):
        wait_shown(daemon, [["warn", "Door"], ["warn", "138 more alerts in Alertmanager"],
                            *(["crit", f"C{n}"] for n in range(10)),
                            *(["warn", f"W{n}"] for n in range(138, 190))])
        manager.resolve(*critical, *warnings[63:])
        wait_shown(daemon, [["warn", "Door"], *(["warn", f"W{n}"] for n in range(63))])
        manager.resolve(*warnings)
        wait_shown(daemon, [["warn", "Door"]])


def test_following_outlives_a_restart_of_either_side(daemon, manager):
    manager.start().fire(labels("Before"))
    with follower(daemon.unix, manager.url) as program:
        wait_shown(daemon, [["warn", "Before"]])
        daemon.stop(signal.SIGKILL)
        program.wait_output("cannot reach paneld")
        wait_shown(daemon.start(), [["warn", "Before"]])
        manager.stop()
        wait_shown(daemon, UNREACHABLE)
        assert "Alertmanager is" in daemon.rows()[0]
        manager.start().fire(labels("After"))
        wait_shown(daemon, [["warn", "After"]])
        assert program.output.count("works again") == 2


def test_alerts_expire_when_the_follower_dies(daemon):
    with closed_port() as address, follower(daemon.unix, "%s:%d" % address, "--timeout", "250ms"):
        wait_shown(daemon, UNREACHABLE)
    daemon.wait_rows()


@contextlib.contextmanager
def api(status, body):
    """A server that always gives this answer. Yields its port, and the requests that it got."""
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append((self.path, self.headers["Authorization"]))
            self.send_response_only(status)
            self.end_headers()
            self.wfile.write(body)

    requests = []
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server.server_port, requests
        finally:
            server.shutdown()


@pytest.mark.parametrize("status, body, cause", [
    (401, b"Unauthorized\033[2J", "it answered 401: Unauthorized [2J"),
    (200, b"<html>", "not JSON"),
    (200, b"[1]", "not a list of alerts"),
    (200, b'[{"labels": null}]', "labels must be"),
])
def test_a_wrong_answer_is_not_taken_for_no_alerts(daemon, status, body, cause):
    with api(status, body) as (port, requests):
        url = f"http://me:se%2Fcret@127.0.0.1:{port}/am/"
        with follower(daemon.unix, None, ALERTMANAGER=url) as program:
            wait_shown(daemon, UNREACHABLE)
            assert cause in program.output and program.output.count("\n") == 1
            assert "cret" not in program.output
    path, login = requests[0]
    assert path.startswith("/am/api/v2/alerts?") and base64.b64decode(login.split()[1]) == b"me:se/cret"


@pytest.mark.parametrize("arguments, cause", [
    (["--follow", "ftp://localhost"], "such as http://localhost:9093"),
    (["--follow", "localhost:port"], "such as http://localhost:9093"),
    (["--follow", "--duration", "5m"], "are for the webhook"),
    (["--interval", "5"], "need --follow"),
])
def test_wrong_options(arguments, cause):
    code, _, err = run([*BRIDGE, *arguments], "/nonexistent")
    assert code == 2 and cause in err
