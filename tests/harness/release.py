"""What a release did, kept in tests/release/VERSION/, and the means to ask the same of another build.

To record a release, copy the last one's folder, add its configurations and new requests, and run from tests/:
    PANELD_BUILD=... python3 -m harness.release release/VERSION
"""
import contextlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

from harness import web
from harness.daemon import PANELD, PATIENCE, Client, Daemon, wait_for
from harness.lcdproc import LcdClient

DISPLAY = {"module": "dip204-6", "max_fps": 1000}


def reply_to(client, lines):
    """An error's code is promised, and its wording is not. Nor are the figures of `stats`."""
    client.send(lines)
    return [" ".join(line.split()[:2]) if line.startswith(("ERR ", "stat ", "help ")) else line
            for line in client.reply()]


def ask_native(daemon, requests):
    with Client(daemon.tcp) as client:
        return [reply_to(client, request) for request in requests]


def take_events(daemon, client):
    """Events keep their order, so once a last key has arrived there are no more."""
    client.ok("client_add_key -exclusively Last")
    daemon.ok("sync", "key Last")
    wait_for(lambda: not client.ask() and "key Last" in client.events)
    client.ok("client_del_key Last")
    events, client.events = client.events[:-1], []
    return events


def ask_lcdproc(daemon, requests):
    """A request that starts with ! goes to the line protocol, and ? stands for the events so far."""
    replies = []
    with LcdClient(daemon.lcdproc, greet=False) as client, Client(daemon.unix) as native:
        for request in requests:
            replies.append(take_events(daemon, client) if request == "?" else
                           reply_to(native, request[1:]) if request[0] == "!" else client.kinds(request))
            native.ok("sync")
    return replies


def ask_http(daemon, requests):
    replies = []
    for method, path, body, headers in requests:
        status, headers, text = web.exchange(daemon, web.wire(method, path, body, **headers))
        kind = headers.get_content_type()
        if kind == "application/json":
            text = {**json.loads(text), "dots": [len(row) for row in json.loads(text)["dots"]]}
        elif path == "/metrics":
            text = [line for line in text.splitlines() if line.startswith("# TYPE")]
        elif path == "/commands" and status in (200, 400):
            text = [" ".join(line.split()[:2]) if line.startswith("ERR") else line
                    for line in text.splitlines()]
        else:
            text = None
        replies.append({"status": status, "type": kind, "body": text})
    return replies


PROTOCOLS = {"native": ask_native, "lcdproc": ask_lcdproc, "http": ask_http}


def load(path):
    """A conversation has one [request, reply] a line."""
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def check(path):
    done = subprocess.run([PANELD, "--check", "--config", path], capture_output=True, text=True,
                          timeout=PATIENCE)
    return done.returncode, done.stdout.removeprefix(f"{path}: ")


def record(folder):
    def save(name, requests, replies):
        (folder / f"{name}.jsonl").write_text("".join(
            json.dumps(pair, ensure_ascii=False) + "\n" for pair in zip(requests, replies)), encoding="utf-8")

    names = sorted(path.name for path in (folder / "conf").iterdir())
    save("conf", names, [check(folder / "conf" / name) for name in names])
    for name, ask in PROTOCOLS.items():
        requests = [request for request, _ in load(folder / f"{name}.jsonl")]
        with contextlib.closing(Daemon(display=DISPLAY, state_file="state").start()) as daemon:
            save(name, requests, ask(daemon, requests))
            if name == "native":
                daemon.stop()
                shutil.copy(daemon.dir / "state", folder / "state")
                save("state", ["get", "dump"], ask(daemon.start(), ["get", "dump"]))


if __name__ == "__main__":
    record(Path(sys.argv[1]))
