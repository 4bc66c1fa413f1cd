"""Lines as they really arrive, and peers that do not read."""
import fcntl
import signal
import socket
import subprocess
import sys
import termios
import threading

import pytest

from harness.daemon import PATIENCE, Client, padded, wait_equal, wait_for


@pytest.mark.parametrize("kind", ["tcp", "unix"])
@pytest.mark.parametrize("data", [
    b"line 1 caf\xc3\xa9\nline 2 b\n", b"line 1 caf\xc3\xa9\nline 2 b", b"line 1 caf\xe9\r\nline 2 b\r\n",
    b"\xef\xbb\xbfline 1 caf\xc3\xa9\r\n\xef\xbb\xbfline 2 b\r",
], ids=["plain", "no final newline", "windows-1252", "two files with BOMs"])
def test_files_as_people_save_them(daemon, kind, data):
    target = ["-U", daemon.unix] if kind == "unix" else [daemon.tcp[0], str(daemon.tcp[1])]
    assert subprocess.check_output(["nc", "-N", *target], input=data) == b"OK\nOK\n"
    assert daemon.rows() == padded("café", "b")


def test_a_line_may_come_a_byte_at_a_time(daemon):
    with Client(daemon.tcp) as client:
        for byte in "line 1 Žluť\r\n".encode():
            client.sock.send(bytes([byte]))
            daemon.ok("ping")
        assert client.reply() == ["OK"]
    assert daemon.rows() == padded("Žluť")


# Replies are held back only while the input keeps coming: the first pause may last 20 ms, and later
# ones up to 2 s. If a busy machine stalls this loop for nearly that long, it exits and is started again.
STALLED = 75
LOOP = f"""start=${{EPOCHREALTIME/[.,]}} last=0
for ((n = 1; n <= 200000; n++)); do
    echo "line 1 $n"
    ((us = ${{EPOCHREALTIME/[.,]}} - start,
      us - last < 15000 + last / 2 && us - last < 1500000 && us < 15000 + 800 * n)) || exit {STALLED}
    last=$us
done"""


@pytest.mark.parametrize("script", ['cat "$0"', LOOP], ids=["file", "loop"])
def test_dev_tcp_loses_nothing_though_it_never_reads(daemon, tmp_path, script):
    (tmp_path / "lines").write_text("oops\n" + "".join(f"line 1 {n}\n" for n in range(2, 200_001)))
    command = ["bash", "-c", "{ %s; } > /dev/tcp/%s/%d" % (script, *daemon.tcp), tmp_path / "lines"]
    sender = wait_for(lambda: (done := subprocess.run(command)).returncode != STALLED and done,
                      "a run without a stall", 4 * PATIENCE)
    assert sender.returncode == 0
    daemon.wait_rows("200000")
    assert daemon.stats()["command_errors_total"] == script.startswith("cat")


@pytest.mark.parametrize("start", ["true", "echo 'quiet all'; echo oops"], ids=["plain", "quiet all"])
def test_dev_tcp_keeps_the_lines_after_a_pause(daemon, start):
    """The pause lasts until the first reply is due, which the sender then leaves unread."""
    script = "{ %s; echo 'line 1 a'; sleep .05; echo 'line 2 b'; echo 'line 3 c'; echo 'line 4 d'; }" % start
    subprocess.run(["bash", "-c", "%s > /dev/tcp/%s/%d" % (script, *daemon.tcp)], check=True)
    daemon.wait_rows(*"abcd")


def test_quiet_all_leaves_out_errors_but_counts_them(daemon):
    with Client(daemon.tcp) as client:
        client.send("quiet ALL", "oops", "x" * 5000, "line 1 a", "quiet on", "line 9 b", "quiet off")
        assert client.line().startswith("ERR value") and client.line() == "OK"
        assert 'must be on, off or all, not "some"' in client.error("quiet some")
    assert daemon.rows() == padded("a") and daemon.stats()["command_errors_total"] == 4


def test_a_megabyte_arrives_though_the_daemon_is_busy_and_a_reply_is_unread(daemon):
    with Client(daemon.tcp) as client:
        client.send("ping")
        assert client.sock.recv(1, socket.MSG_PEEK)
        daemon.process.send_signal(signal.SIGSTOP)
        client.send(*[f"line 1 {n}" for n in range(80_001)])
        wait_equal(lambda: unsent(client.sock), 0)
    daemon.process.send_signal(signal.SIGCONT)
    daemon.wait_rows("80000")


def unsent(sock):
    return int.from_bytes(fcntl.ioctl(sock, termios.TIOCOUTQ, bytes(4)), sys.byteorder)


def test_a_peer_that_stays_but_never_reads_loses_only_its_replies(daemon):
    with Client(daemon.tcp) as client:
        client.send(*["help"] * 5000, "line 1 reached")
        daemon.wait_rows("reached")
        assert daemon.stats()["dropped_reply_bytes_total"] > 0
        lines = []
        reader = threading.Thread(target=lambda: lines.extend(iter(client.line, None)))
        reader.start()
        wait_for(lambda: client.send("get") or "online yes" in lines, "replies to resume")
        client.sock.shutdown(socket.SHUT_WR)
        reader.join()
    whole = {*daemon.ok("help"), *daemon.ok("get"), "OK"}
    assert set(lines) <= whole


def test_a_peer_that_reads_gets_every_reply_in_order(daemon):
    with Client(daemon.tcp) as client:
        lines = [f"line {n % 7} x" for n in range(60_000)]
        sender = threading.Thread(target=client.send, args=lines)
        sender.start()
        for n in range(len(lines)):
            reply = client.line()
            assert reply == "OK" if 1 <= n % 7 <= 4 else f'not "{n % 7}"' in reply
        sender.join()


@pytest.mark.parametrize("kind", ["tcp", "lcdproc"])
@pytest.mark.parametrize("path", ["/", "/" + "a" * 20_000], ids=["short", "overlong"])
def test_a_web_page_cannot_post_commands(daemon, kind, path):
    with Client(getattr(daemon, kind)) as client:
        client.send(f"POST {path} HTTP/1.1\r", "Host: localhost\r", "\r", "line 1 posted", "hello",
                    "screen_add s")
        answer = list(iter(client.line, None))
    assert len(answer) == 1 and "HTTP" in answer[0]
    wait_equal(lambda: daemon.stats()["clients"], 1)
    assert daemon.rows() == padded()
