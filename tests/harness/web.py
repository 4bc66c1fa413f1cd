"""HTTP with full control of the bytes; the answers are read by Python's own parser."""
import collections
import http.client
import json
import socket

from harness.daemon import PATIENCE, connect

Answer = collections.namedtuple("Answer", "status headers text")


def wire(method, path, body=None, **headers):
    """A request. A header that is None is left out, and _ in a name stands for -."""
    body = body.encode() if isinstance(body, str) else body
    headers = {"Host": "localhost", "Content_Length": None if body is None else len(body), **headers}
    lines = [f"{name.replace('_', '-')}: {value}\r\n" for name, value in headers.items() if value is not None]
    return f"{method} {path} HTTP/1.1\r\n{''.join(lines)}\r\n".encode() + (body or b"")


def read_answer(sock):
    with http.client.HTTPResponse(sock) as response:
        response.begin()
        return Answer(response.status, response.headers, response.read().decode())


def exchange(daemon, data, source=None):
    with connect(daemon.http, source) as sock:
        sock.sendall(data)
        return read_answer(sock)


def get(daemon, path, **headers):
    return exchange(daemon, wire("GET", path, **headers))


def post(daemon, body, **headers):
    return exchange(daemon, wire("POST", "/commands", body, **headers))


def state(daemon):
    return json.loads(get(daemon, "/state").text)


def narrow_connect(address):
    """With a small window, so that the daemon soon notices when it is not read."""
    sock = socket.socket()
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
    sock.settimeout(PATIENCE)
    sock.connect(address)
    return sock


def with_token(daemon, token):
    """Returns the daemon, with the token in the configuration that it reads next."""
    (daemon.dir / "token").write_text(token + "\n")
    daemon.configure(access={"token_file": daemon.dir / "token"})
    return daemon


def unplugged(daemon):
    """The `display` setting of a device that is not there."""
    return {"bus": {"type": "spi", "device": daemon.dir / "<b>spidev"}}


class Events:
    """A subscriber to /events."""

    def __init__(self, daemon, connect=connect, **headers):
        self.sock = connect(daemon.http)
        self.sock.sendall(wire("GET", "/events", **headers))
        self.response = http.client.HTTPResponse(self.sock)
        self.response.begin()
        assert self.response.status == 200, self.response.read()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.response.close()
        self.sock.close()

    def block(self):
        line = self.response.readline()
        assert line and self.response.readline() == b"\n", line
        return line.decode().removesuffix("\n")

    def next(self):
        while (block := self.block()).startswith(":"):
            pass
        assert block.startswith("data: ")
        return json.loads(block.removeprefix("data: "))
