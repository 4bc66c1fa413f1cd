"""The same routes over TLS, and what is said about a certificate or key that will not do."""
import contextlib
import os
import shutil
import ssl
import subprocess

import pytest

from harness.daemon import PANELD, connect, padded, wait_equal
from harness.web import Events, read_answer, wire


def openssl(*arguments):
    subprocess.run(["openssl", *arguments], check=True, capture_output=True)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Two certificates with their keys, as old.crt, old.key, new.crt and new.key, and some bad files."""
    folder = tmp_path_factory.mktemp("tls")
    for name in "old", "new":
        openssl("req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                "-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1",
                "-keyout", folder / f"{name}.key", "-out", folder / f"{name}.crt")
    openssl("pkey", "-in", folder / "old.key", "-aes128", "-passout", "pass:word", "-out", folder / "locked")
    openssl("x509", "-in", folder / "old.crt", "-outform", "DER", "-out", folder / "binary")
    certificate, key = (folder / "old.crt").read_text(), (folder / "old.key").read_text()
    (folder / "empty").touch()
    (folder / "cut").write_text(certificate[:200])
    (folder / "both").write_text(key + certificate)
    (folder / "notepad").write_text(certificate + key, encoding="utf-16", newline="\r\n")
    return folder


def install(daemon, files, name):
    for kind in "crt", "key":
        shutil.copy(files / f"{name}.{kind}", daemon.dir / kind)


@pytest.fixture
def daemon(make_daemon, files):
    daemon = make_daemon(access={"tls_certificate": "crt", "tls_key": "key", "token_file": "token"})
    daemon.configure(listen={"unix": daemon.unix, "https": "127.0.0.1:0"})
    (daemon.dir / "token").write_text("secret")
    install(daemon, files, "old")
    return daemon.start()


def secure(daemon, certificate):
    """A connection that trusts only this certificate."""
    context = ssl.create_default_context(cafile=certificate)
    return context.wrap_socket(connect(daemon.https), server_hostname="127.0.0.1")


def ask(sock, *request, **headers):
    sock.sendall(wire(*request, **{"Authorization": "Bearer secret", **headers}))
    return read_answer(sock)


def watch(daemon, certificate):
    return Events(daemon, lambda _: secure(daemon, certificate), Authorization="Bearer secret")


def test_curl_sends_a_command_with_the_token(daemon, files):
    curl = ["curl", "-sS", "--noproxy", "*", "--cacert", files / "old.crt", "-d", "line 1 private",
            "-H", "Authorization: Bearer secret", "https://%s:%d/commands" % daemon.https]
    assert subprocess.check_output(curl) == b"OK\n" and daemon.rows() == padded("private")


def test_the_routes_guards_and_limits_are_the_same(daemon, files):
    with secure(daemon, files / "old.crt") as sock:
        for path in "/", "/state", "/metrics", "/healthz":
            assert ask(sock, "GET", path).status == 200
        assert ask(sock, "POST", "/commands", "sync\n" + "ping\n" * 50_000).text == "OK\n" * 50_001
        assert ask(sock, "GET", "/state", Authorization=None).status == 401
        assert ask(sock, "GET", "/state", Origin="https://other.example").status == 403
        sock.sendall(wire("POST", "/commands", Authorization="Bearer secret", Transfer_Encoding="chunked")
                     + b"9\r\nline 1 a\n\r\n" * 30_000)
        assert read_answer(sock)[::2] == (413, "the body is over 256 KiB\n")
    with watch(daemon, files / "old.crt") as events:
        assert events.next()["rows"] == padded()
    wait_equal(lambda: daemon.stats()["clients"], 1)


def test_plain_http_is_told_to_use_tls(daemon):
    with connect(daemon.https) as sock:
        assert ask(sock, "GET", "/state")[::2] == (400, "this port needs TLS; use https://\n")


def test_a_reload_takes_a_renewed_certificate_and_keeps_connections(daemon, files):
    def descriptors():
        return len(os.listdir(f"/proc/{daemon.process.pid}/fd"))

    daemon.ok("ping")
    at_rest = descriptors()
    with watch(daemon, files / "old.crt") as events:
        events.next()
        shutil.copy(files / "new.crt", daemon.dir / "crt")
        assert "does not match" in daemon.reload()
        secure(daemon, files / "old.crt").close()
        install(daemon, files, "new")
        assert "reloaded" in daemon.reload()
        with secure(daemon, files / "new.crt") as sock:
            assert ask(sock, "POST", "/commands", "line 1 renewed").status == 200
        assert events.next()["rows"] == padded("renewed")
    wait_equal(descriptors, at_rest)


def test_a_stop_ends_connections_under_every_certificate(daemon, files):
    with contextlib.ExitStack() as stack:
        for _ in range(3):
            stack.enter_context(watch(daemon, files / "old.crt")).next()
            stack.enter_context(connect(daemon.https)).sendall(b"\x16\x03")
            daemon.reload()
        daemon.stop()


def check(make_daemon, files, certificate, key):
    names = {"tls_certificate": certificate, "tls_key": key}
    access = {setting: files / name for setting, name in names.items() if name}
    daemon = make_daemon(access=access or None, listen={"https": "127.0.0.1:13669"})
    return subprocess.run([PANELD, "--check", "--config", daemon.config_file], text=True, capture_output=True)


@pytest.mark.parametrize("certificate, key, words", [
    ("gone", "old.key", "access.tls_certificate: cannot read {}/gone: No such file"),
    ("old.crt", "gone", "access.tls_key: cannot read {}/gone: No such file"),
    ("old.crt", ".", "is not an ordinary file"),
    ("old.crt", "new.key", "access.tls_key: {}/new.key does not match the certificate"),
    ("old.key", "old.crt", "access.tls_certificate: {}/old.key holds no whole certificate"),
    ("cut", "old.key", "{}/cut holds no whole certificate"),
    ("empty", "old.key", "{}/empty holds no whole certificate"),
    ("binary", "old.key", "PEM"),
    ("old.crt", "old.crt", "access.tls_key: {}/old.crt holds no whole private key"),
    ("old.crt", "empty", "{}/empty holds no whole private key"),
    ("old.crt", "locked", "{}/locked is locked with a passphrase"),
    ("old.crt", None, "access: TLS needs both"),
    (None, "old.key", "access.tls_key: TLS needs both"),
    (None, None, "listen.https: needs both access.tls_certificate and access.tls_key"),
])
def test_check_names_what_will_not_do(make_daemon, files, certificate, key, words):
    done = check(make_daemon, files, certificate, key)
    assert done.returncode == 78 and words.format(files) in done.stderr, done.stderr


@pytest.mark.parametrize("file", ["both", "notepad"])
def test_one_file_may_hold_both_however_it_was_saved(make_daemon, files, file):
    assert check(make_daemon, files, file, file).returncode == 0
