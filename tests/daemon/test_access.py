"""Allow lists, the token and the Unix socket's owner."""
import contextlib
import os
import stat

import pytest

from harness.daemon import Client, padded, wait_for

TOKEN = "correct horse/battery"


@pytest.fixture
def guarded(make_daemon):
    daemon = make_daemon(access={"token_file": "token"})
    (daemon.dir / "token").write_text(TOKEN + "\n")
    return daemon.start()


@pytest.mark.parametrize("kind, greeting, refusal",
                         [("tcp", "ping", "ERR auth "), ("lcdproc", "hello", "huh? ")])
def test_only_listed_addresses_get_in(start_daemon, kind, greeting, refusal):
    daemon = start_daemon(access={"allow": ["127.0.0.4/31", "2001:db8::/32"]})
    for source, allowed in ("127.0.0.5", True), ("127.0.0.6", False), ("127.0.0.1", False):
        with Client(getattr(daemon, kind), source) as client:
            if allowed:
                client.send(greeting)
            answer = client.line()
            assert answer.startswith(refusal) != allowed and ("access.allow" in answer) != allowed
    assert daemon.stats()["refusals_total"] == 2
    assert daemon.log.count("turned away") == 1


@pytest.mark.parametrize("allow, answer",
                         [("::1", "OK"), ("127.0.0.0/8", "ERR auth"), ("::2/127", "ERR auth")])
def test_ipv6(start_daemon, allow, answer):
    daemon = start_daemon(listen={"tcp": "[::1]:0"}, access={"allow": [allow]})
    with Client(daemon.tcp) as client:
        if answer == "OK":
            client.send("ping")
        assert client.line().startswith(answer)


def test_tcp_needs_the_token_and_the_unix_socket_does_not(guarded):
    with Client(guarded.tcp) as client:
        for line in "line 1 early", "get", "watch", "stream 1", "nonsense":
            assert client.error(line) == "ERR auth log in first: send `auth TOKEN`"
        assert client.error(f"auth {TOKEN}x").startswith("ERR auth wrong token")
        assert guarded.rows() == padded()
        client.ok(f"auth {TOKEN}", "line 1 in")
    assert guarded.rows() == padded("in")
    assert TOKEN not in guarded.log


def test_three_wrong_tokens_end_the_connection(guarded):
    with Client(guarded.tcp) as client:
        client.send("auth a", f"auth {TOKEN[:-1]}", "auth " + TOKEN * 100, f"auth {TOKEN}", "line 1 in")
        assert [line[:8] for line in iter(client.line, None)] == ["ERR auth"] * 3
    assert guarded.rows() == padded()


def test_guests_time_out_and_cannot_keep_a_client_out(guarded):
    with contextlib.ExitStack() as stack:
        early = stack.enter_context(Client(guarded.tcp))
        early.ok(f"auth {TOKEN}")
        guests = [stack.enter_context(Client(guarded.tcp)) for _ in range(1100)]
        late = stack.enter_context(Client(guarded.tcp))
        late.ok(f"auth {TOKEN}")
        assert guarded.stats()["clients"] == 3
        assert guests[0].line().startswith("ERR limit")
        assert guests[-1].line().startswith("ERR auth no token within 10 s")
        assert guests[-1].line() is None
        early.ok("ping")


def test_the_unix_socket_gets_its_owner_and_mode(make_daemon):
    group = 1 if os.geteuid() == 0 else os.getegid()
    daemon = make_daemon(access={"socket_group": group, "socket_mode": "0620"}).start()
    status = daemon.unix.stat()
    assert (stat.S_IMODE(status.st_mode), status.st_gid) == (0o620, group)
    daemon.stop()
    assert not daemon.unix.exists()


def test_a_file_in_the_sockets_place_is_left_alone(make_daemon):
    daemon = make_daemon()
    daemon.unix.write_text("precious")
    daemon.spawn()
    assert daemon.process.wait(30) == 1 and "a file is in the way" in daemon.log
    assert daemon.unix.read_text() == "precious"


def test_the_kernel_is_told_to_notice_dead_peers(daemon):
    with Client(daemon.tcp) as client:
        client.ok("ping")
        ends = [f":{port:04X}" for port in (daemon.tcp[1], client.sock.getsockname()[1])]

        def timer():
            with open("/proc/net/tcp") as table:
                return [row[5] for row in map(str.split, table) if [row[1][-5:], row[2][-5:]] == ends][0]

        wait_for(lambda: timer().startswith("02:"), "the keep-alive timer")
        assert int(timer()[3:], 16) <= 60 * os.sysconf("SC_CLK_TCK")
