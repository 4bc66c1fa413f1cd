"""Runs the client programs, and stands in for servers that misbehave."""
import contextlib
import os
import signal
import socket
import subprocess
import tempfile
import threading
from pathlib import Path

from harness.daemon import PATIENCE, ROOT, hold_port, wait_for

CLIENTS = ROOT / "clients"
TOKEN = "a-token-of-$ome-length"
HOSTILE = "x\nline 4 in\rline 4 in\x0b$(false) %s \\n"
# A display that is never there.
OFFLINE = {"bus": {"type": "spi", "device": "/nonexistent/spidev0.0"}}


def environment(address, **more):
    """For a client of this (host, port) or socket, whatever the environment of the tests holds."""
    if isinstance(address, tuple):
        address = ("[%s]:%d" if ":" in address[0] else "%s:%d") % address
    return {**os.environ, "LC_ALL": "C.UTF-8", "PANELD": str(address), "PANELD_TOKEN": "", **more}


def run(command, address, input=b"", **env):
    """Returns the exit code, the output and the error output."""
    done = subprocess.run(command, input=input, capture_output=True, env=environment(address, **env),
                          timeout=4 * PATIENCE)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def guarded(folder):
    """The `access` of a daemon that asks for TOKEN."""
    file = folder / "token"
    file.write_text(TOKEN + "\n")
    file.chmod(0o600)
    return {"token_file": str(file)}


def alerts(daemon):
    """Each as [name, level, text]."""
    return [line.split(" ", 3)[1:] for line in daemon.ok("get") if line.startswith("alert ")]


def shown(daemon):
    """The alerts as [level, text], sorted."""
    return sorted(alert[1:] for alert in alerts(daemon))


def path_with(folder, **scripts):
    """A $PATH on which these scripts stand in for the programs of the same names."""
    for name, body in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    return f"{folder}:{os.environ['PATH']}"


class Program:
    """One that runs in the background, with its children, for as long as a `with` block."""

    def __init__(self, command, env, **options):
        self.file = tempfile.NamedTemporaryFile()
        self.process = subprocess.Popen(command, env=env, start_new_session=True, **{
            "stdin": subprocess.PIPE, "stdout": self.file, "stderr": self.file, **options})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(ProcessLookupError), self.file, self.process:
            os.killpg(self.process.pid, signal.SIGKILL)

    @property
    def output(self):
        return Path(self.file.name).read_text(errors="replace")

    def wait_output(self, text, count=1):
        wait_for(lambda: self.output.count(text) >= count, lambda: f"{text!r} in {self.output!r}")

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def wait(self):
        return self.process.wait(PATIENCE)


@contextlib.contextmanager
def closed_port():
    """An address that refuses connections, and that nobody else can take meanwhile."""
    with hold_port() as holder:
        yield holder.getsockname()


@contextlib.contextmanager
def impostor(answer):
    """A server that answers the first thing it hears with these bytes, and then nothing."""
    def serve():
        with contextlib.suppress(OSError), server.accept()[0] as peer:
            peer.recv(4096)
            peer.sendall(answer)
            while peer.recv(4096):
                pass

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield server.getsockname()
