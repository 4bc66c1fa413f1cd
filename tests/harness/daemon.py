"""Runs the real binary, and talks to it as a user would."""
import fcntl
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PANELD_BUILD", ROOT / "build"))
PANELD, PANELCTL = BUILD / "paneld", BUILD / "panelctl"
# In seconds. Only a failing test waits this long. The sanitizers make the daemon several times slower.
PATIENCE = 90 if BUILD.name == "sanitized" else 30


def wait_for(condition, what=None, patience=PATIENCE):
    """Polls until the condition gives something true, and returns that."""
    deadline, pause = time.monotonic() + patience, 0.001
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what() if callable(what) else what}"
        time.sleep(pause)
        pause = min(pause * 1.5, 0.02)
    return result


def wait_equal(probe, expected, patience=PATIENCE):
    wait_for(lambda: probe() == expected, lambda: f"{expected!r}; it is {probe()!r}", patience)


def padded(*rows, width=20, height=4):
    """Rows as `get` gives them."""
    return [row.ljust(width) for row in (*rows, *[""] * height)][:height]


def rows_of(reply):
    return [match[1] for line in reply if (match := re.fullmatch(r"row \d \|(.*)\|", line))]


def connect(address, source=None):
    """To a (host, port) or to a socket's path."""
    if isinstance(address, tuple):
        sock = socket.create_connection(address, PATIENCE, source and (source, 0))
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return sock
    sock = socket.socket(socket.AF_UNIX)
    sock.settimeout(PATIENCE)
    sock.connect(str(address))
    return sock


def hold_port():
    """A socket that refuses connections. A server can listen on its port, but no other test is given it."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


class Client:
    """One connection that speaks the line protocol."""

    def __init__(self, address, source=None):
        self.sock = connect(address, source)
        self.input = self.sock.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self.input.close()
        self.sock.close()

    def send(self, *lines):
        self.sock.sendall(b"".join((x if isinstance(x, bytes) else x.encode()) + b"\n" for x in lines))

    def line(self):
        """The next line, or None once the daemon has hung up."""
        line = self.input.readline()
        return line.decode().removesuffix("\n") if line else None

    def reply(self):
        """The lines up to and including OK or ERR."""
        lines = []
        while not lines or not re.match("OK$|ERR ", lines[-1]):
            lines.append(self.line())
            assert lines[-1] is not None, f"the daemon hung up after {lines}"
        return lines

    def ask(self, line):
        self.send(line)
        return self.reply()

    def ok(self, *lines):
        """Runs commands that must succeed, and returns the last one's data lines."""
        self.send(*lines)
        for line in lines:
            reply = self.reply()
            assert reply[-1] == "OK", f"{line!r}: {reply[-1]}"
        return reply[:-1]

    def error(self, line):
        """Runs a command that must fail, and returns its ERR line."""
        reply = self.ask(line)
        assert len(reply) == 1 and reply[0].startswith("ERR "), f"{line!r}: {reply}"
        return reply[0]

    def rows(self):
        return rows_of(self.ok("get"))

    def stats(self):
        return {name: float(value) for _, name, value in map(str.split, self.ok("stats"))}


class Daemon:
    """A daemon with a folder and ports of its own. Keyword arguments are the configuration's keys.

    Once it is started, `tcp`, `lcdproc` and `http` are (host, port) and `unix` is a path. `ok`, `error`,
    `ask`, `rows` and `stats` are those of a Client on the Unix socket.
    """

    def __init__(self, arguments=(), env=None, **config):
        self.dir = Path(tempfile.mkdtemp(prefix="paneld-"))
        self.config_file, self.unix = self.dir / "paneld.yaml", self.dir / "paneld.sock"
        self.arguments, self.env = list(arguments), env or {}
        self.process = self._client = self.tcp = self.lcdproc = self.http = None
        self._holders = {kind: hold_port() for kind in ("tcp", "lcdproc", "http")}
        ports = {kind: "%s:%d" % holder.getsockname() for kind, holder in self._holders.items()}
        self.config = {"listen": {"unix": str(self.unix), **ports}}
        self.configure(**config)

    def __getattr__(self, name):
        if name not in ("ok", "error", "ask", "rows", "stats"):
            raise AttributeError(name)
        self._client = self._client or Client(self.unix)
        return getattr(self._client, name)

    def configure(self, **config):
        """Rewrites the file with these keys replaced; None takes one out."""
        self.config = {key: value for key, value in {**self.config, **config}.items() if value is not None}
        self.config_file.write_text(json.dumps(self.config, ensure_ascii=False, indent=1, default=str))

    def spawn(self, wrapper=(), **options):
        with open(self.dir / "log", "wb") as log, open(self.dir / "out", "wb") as out:
            self.process = subprocess.Popen(
                [*wrapper, PANELD, "--config", self.config_file, *self.arguments],
                **{"env": {**os.environ, **self.env}, "stdin": subprocess.DEVNULL, "stdout": out,
                   "stderr": log, **options})

    def start(self, **options):
        self.spawn(**options)
        wait_for(lambda: "ready\n" in self.log or self.process.poll() is not None, lambda: self.log)
        assert self.process.poll() is None, self.log
        for host, port, kind in reversed(re.findall(r"listening on \[?(\S+?)\]?:(\d+) \((\w+)", self.log)):
            setattr(self, kind, (host, int(port)))
        return self

    @property
    def log(self):
        return (self.dir / "log").read_text()

    @property
    def output(self):
        return (self.dir / "out").read_text()

    def reload(self, **config):
        """Returns what the daemon logged about it."""
        before = len(self.log)
        if config:
            self.configure(**config)
        self.process.send_signal(signal.SIGHUP)
        wait_for(lambda: re.search("reloaded|reload failed", self.log[before:]), lambda: self.log)
        return self.log[before:]

    def wait_rows(self, *rows):
        shown = self.rows()
        wait_equal(self.rows, padded(*rows, width=len(shown[0]), height=len(shown)))

    def memory(self, field="VmRSS"):
        """In bytes."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(rf"{field}:\s*(\d+)", status)[1]) * 1024

    def stop(self, how=signal.SIGTERM):
        """A clean stop must exit with 0, which is also how the sanitizers get their say."""
        if self._client:
            self._client.close()
        process, self.process, self._client = self.process, None, None
        process.send_signal(how)
        try:
            code = process.wait(PATIENCE)
        finally:
            process.kill()
        assert code == (-how if how == signal.SIGKILL else 0), self.log

    def close(self):
        try:
            if self.process and self.process.returncode is None:
                self.stop()
        finally:
            for holder in self._holders.values():
                holder.close()
            shutil.rmtree(self.dir)


def inherit(daemon, sockets):
    """Spawns the daemon with a {name: socket} handed over as systemd does it."""
    high = [fcntl.fcntl(sock, fcntl.F_DUPFD_CLOEXEC, 100) for sock in sockets.values()]
    moves = " ".join(f"{3 + i}<&{fd}-" for i, fd in enumerate(high))
    daemon.env.update(LISTEN_FDS=str(len(high)), LISTEN_FDNAMES=":".join(sockets))
    try:
        daemon.spawn(wrapper=["bash", "-c", f'LISTEN_PID=$$ exec "$@" {moves}', "bash"], pass_fds=high)
    finally:
        for fd in high:
            os.close(fd)


def wait_ready(daemon):
    wait_for(lambda: "ready\n" in daemon.log, lambda: daemon.log)


def is_sanitized():
    """Then figures for memory are those of the sanitizer."""
    return b"__asan_init" in PANELD.read_bytes()
