"""The daemon's side of systemd's protocols. tests/system/ runs it under the real thing."""
import contextlib
import http.client
import re
import socket
import time

import pytest

from harness.daemon import PATIENCE, ROOT, Client, inherit, padded, wait_ready
from harness.sim import Sim

ONLINE = "Display online: EA DIP204-6, virtual bus"


class Manager:
    """The socket that NOTIFY_SOCKET names."""

    def __init__(self, path):
        self.sock = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.sock.bind(str(path))
        self.sock.settimeout(PATIENCE)
        self.environment = {"NOTIFY_SOCKET": str(path)}

    def next(self):
        return dict(line.split("=", 1) for line in self.sock.recv(4096).decode().splitlines())

    def drain(self):
        self.sock.setblocking(False)
        messages = []
        with contextlib.suppress(BlockingIOError):
            while True:
                messages.append(self.next())
        self.sock.settimeout(PATIENCE)
        return messages


@pytest.fixture
def manager(tmp_path_factory):
    manager = Manager(tmp_path_factory.mktemp("notify") / "socket")
    with manager.sock:
        yield manager


def test_ready_comes_once_it_answers_and_stopping_before_the_end(manager, make_daemon):
    daemon = make_daemon(env=manager.environment, startup=["line 1 First"])
    daemon.spawn()
    assert manager.next() == {"READY": "1", "STATUS": ONLINE}
    assert daemon.rows() == padded("First")
    daemon.stop()
    assert manager.drain() == [{"STOPPING": "1"}]


def test_a_bad_configuration_is_never_ready_and_exits_as_the_unit_expects(manager, make_daemon):
    daemon = make_daemon(env=manager.environment, display={"module": "none such"})
    daemon.spawn()
    assert daemon.process.wait(PATIENCE) == 78 == int(setting("paneld.service", "RestartPreventExitStatus"))
    assert manager.drain() == []


def test_a_reload_is_announced_and_ends_in_ready_even_if_it_fails(manager, start_daemon):
    daemon = start_daemon(env=manager.environment)
    manager.next()
    for module, status in (("none such", re.escape(ONLINE) + r"\. Reload failed: .*none such.*"),
                           ("dip203-6", "Display online: EA DIP203-6, virtual bus")):
        before = time.monotonic_ns() // 1000
        daemon.reload(display={"module": module})
        reloading, ready = manager.next(), manager.next()
        assert reloading["RELOADING"] == "1" and ready["READY"] == "1"
        assert before <= int(reloading["MONOTONIC_USEC"]) <= time.monotonic_ns() // 1000
        assert re.fullmatch(status, ready["STATUS"])


def test_it_is_ready_without_its_device_and_the_status_follows_it(manager, start_daemon):
    with Sim("dip204-6", "spi") as sim:
        sim.unplug()
        daemon = start_daemon(env={**manager.environment, **sim.environment}, display={"bus": sim.bus()})
        first = manager.next()
        assert first["READY"] == "1"
        assert first["STATUS"].startswith("Display offline: /dev/spidev0.0 does not exist")
        sim.plug_in()
        assert manager.next() == {"STATUS": "Display online: EA DIP204-6, spi bus"}
        daemon.stop()


def test_the_watchdog_is_fed_again_and_again(manager, start_daemon):
    start_daemon(env={**manager.environment, "WATCHDOG_USEC": "100000"})
    manager.next()
    assert [manager.next() for _ in range(3)] == [{"WATCHDOG": "1"}] * 3
    manager.sock.close()  # a full queue would block the daemon


def test_another_process_s_watchdog_is_not_fed(manager, start_daemon):
    daemon = start_daemon(env={**manager.environment, "WATCHDOG_USEC": "1000", "WATCHDOG_PID": "1"})
    daemon.ok("line 1 Busy", "sync")
    daemon.stop()
    assert [list(message) for message in manager.drain()] == [["READY", "STATUS"], ["STOPPING"]]


def setting(unit, key):
    [value] = re.findall(rf"^{key}=(.*)", (ROOT / "systemd" / unit).read_text(), re.M)
    return value


@pytest.fixture
def listen():
    """Makes listening sockets: on a path, or on a free port of a host."""
    def listen(where="127.0.0.1"):
        is_host = isinstance(where, str)
        sock = stack.enter_context(socket.socket(socket.AF_INET if is_host else socket.AF_UNIX))
        sock.bind((where, 0) if is_host else str(where))
        sock.listen()
        return sock

    with contextlib.ExitStack() as stack:
        yield listen


def test_the_shipped_sockets_are_the_default_listeners():
    assert {unit: setting(unit, "ListenStream") for unit in setting("paneld.service", "Sockets").split()} == {
        "paneld.socket": "/run/paneld/paneld.sock", "paneld-tcp.socket": "127.0.0.1:13667",
        "paneld-lcdproc.socket": "127.0.0.1:13666", "paneld-http.socket": "127.0.0.1:13668"}


def test_each_inherited_socket_speaks_the_protocol_that_its_unit_names(make_daemon, listen):
    daemon = make_daemon(listen=None)
    units = {"paneld.socket": listen(daemon.unix), "paneld-tcp.socket": listen(),
             "paneld-lcdproc.socket": listen(), "paneld-http.socket": listen()}
    _, tcp, lcdproc, web = (sock.getsockname() for sock in units.values())
    with Client(tcp) as early:
        early.send("line 1 Sent before")
        inherit(daemon, {setting(unit, "FileDescriptorName"): sock for unit, sock in units.items()})
        assert early.reply() == ["OK"]
    assert daemon.rows() == padded("Sent before")
    with contextlib.closing(http.client.HTTPConnection(*web, timeout=PATIENCE)) as connection:
        connection.request("GET", "/state")
        assert b"Sent before" in connection.getresponse().read()
    with Client(lcdproc) as client:
        client.send("hello")
        assert client.line().startswith("connect LCDproc ")
    assert daemon.log.count("listening on") == daemon.log.count("from systemd") == 4


def test_an_inherited_socket_outlives_a_reload_and_a_restart(make_daemon, listen):
    daemon = make_daemon(listen="off")
    sockets = {"unix": listen(daemon.unix)}
    inherit(daemon, sockets)
    wait_ready(daemon)
    assert "reloaded" in daemon.reload()
    daemon.ok("ping")
    daemon.stop()
    with Client(daemon.unix) as waiting:
        waiting.send("ping")
        inherit(daemon, sockets)
        assert waiting.reply() == ["OK"]


def test_the_configuration_may_name_an_inherited_address_and_so_its_protocol(make_daemon, listen):
    sock = listen()
    daemon = make_daemon(listen={"lcdproc": "%s:%d" % sock.getsockname()})
    inherit(daemon, {"mine.socket": sock})
    with Client(sock.getsockname()) as client:
        client.send("hello")
        assert client.line().startswith("connect LCDproc ")


def test_a_configured_address_that_a_socket_unit_blocks_is_explained(make_daemon, listen):
    sock = listen()
    port = sock.getsockname()[1]
    daemon = make_daemon(listen={"tcp": f"0.0.0.0:{port}"}, access={"allow": ["127.0.0.1"]})
    inherit(daemon, {"tcp": sock})
    assert daemon.process.wait(PATIENCE) == 78
    assert f"0.0.0.0:{port}, as a socket unit has 127.0.0.1:{port}; take it out of `listen`" in daemon.log


@pytest.mark.parametrize("name, token", [("tcp", False), ("http", False), ("lcdproc", True)])
def test_an_unguarded_inherited_socket_beyond_loopback_is_refused(make_daemon, listen, tmp_path, name, token):
    (tmp_path / "token").write_text("secret\n")
    daemon = make_daemon(listen="off", access={"token_file": tmp_path / "token"} if token else None)
    inherit(daemon, {name: listen("0.0.0.0")})
    assert daemon.process.wait(PATIENCE) == 78
    assert re.search(r"the socket unit's 0\.0\.0\.0:\d+ is not loopback.* set access\.allow", daemon.log)


def test_an_inherited_socket_for_https_is_never_served_without_tls(make_daemon, listen):
    daemon = make_daemon(listen="off")
    inherit(daemon, {"https": listen()})
    assert daemon.process.wait(PATIENCE) == 78 and "needs both access.tls_certificate" in daemon.log


def test_a_reload_cannot_take_the_guard_off_an_inherited_socket(make_daemon, listen):
    daemon = make_daemon(listen="off", access={"allow": ["127.0.0.1"]})
    inherit(daemon, {"tcp": listen("0.0.0.0")})
    wait_ready(daemon)
    assert re.search("reload failed.* is not loopback", daemon.reload(access=None))


def test_a_datagram_socket_is_named_and_left_out(make_daemon):
    daemon = make_daemon()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sock:
        inherit(daemon, {"mine.socket": sock})
    wait_ready(daemon)
    assert 'ignoring socket "mine.socket"; it needs ListenStream=' in daemon.log
    daemon.ok("ping")


@pytest.mark.parametrize("is_journal", [True, False])
def test_lines_carry_priorities_only_when_they_go_to_the_journal(make_daemon, tmp_path, is_journal):
    daemon = make_daemon(state_file=tmp_path)
    (daemon.dir / "log").touch()
    stream = (daemon.dir / ("log" if is_journal else "paneld.yaml")).stat()
    daemon.env["JOURNAL_STREAM"] = f"{stream.st_dev}:{stream.st_ino}"
    daemon.start().reload(display={"module": "none such"})
    for priority, words in (6, "ready"), (4, f"state_file {tmp_path} is not"), (3, "reload failed"):
        assert "\n" + (f"<{priority}>" if is_journal else "paneld: ") + words in "\n" + daemon.log
