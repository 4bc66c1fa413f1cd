"""Who and what is refused, and in which words."""
import random
import socket

import pytest

from harness.daemon import connect, padded, wait_equal
from harness.web import Events, exchange, get, post, wire, with_token

MACHINE = socket.gethostname()
CHUNKED = wire("POST", "/commands", Transfer_Encoding="chunked")


def refused(daemon, request, status, words, source=None):
    before = daemon.stats()["refusals_total"]
    answer = exchange(daemon, request, source)
    assert answer.status == status and words in answer.text, answer
    assert answer.headers["Content-Type"] == "text/plain; charset=utf-8"
    assert answer.text.endswith("\n") and answer.text[:-1].isprintable()
    assert daemon.stats()["refusals_total"] == before + 1 and daemon.rows() == padded()
    return answer


BAD_REQUESTS = {
    "path": (wire("GET", "/state/../etc"), 404, "try /, /state"),
    "connect": (wire("CONNECT", "localhost:1"), 404, "no such path"),
    "line protocol": (b"line 1 Hello\n", 400, "listen.tcp"),
    "version": (b"GET / HTTP/7.0\r\n\r\n", 400, "well-formed"),
    "TLS": (b"\x16\x03\x01\x02\x00\x01", 400, "listen.https"),
    "two hosts": (wire("GET", "/", host="localhost"), 400, "two Host"),
    "two lengths": (wire("POST", "/commands", "line 1 a", content_length=7), 400, "two different"),
    "length and chunks": (wire("POST", "/commands", "0\r\n\r\n", Transfer_Encoding="chunked"), 400, "both"),
    "long header": (wire("GET", "/", Cookie="x" * 8192), 431, "8 KiB"),
    "9 KiB of headers": (wire("GET", "/", **{f"H{i}": "x" * 1024 for i in range(9)}), 431, "8 KiB"),
    "long path": (wire("GET", "/" + "x" * 9000), 431, "8 KiB"),
    "body": (wire("POST", "/commands", "line 1 a\n".ljust(256 * 1024 + 1, "\n")), 413, "256 KiB"),
    "huge body": (wire("POST", "/commands", "line 1 a\n" * 1_000_000), 413, "256 KiB"),
    "announced body": (wire("POST", "/commands", Content_Length=2**40, Expect="100-continue"), 413, "256"),
    "chunks": (CHUNKED + b"9\r\nline 1 a\n\r\n" * 30_000, 413, "256 KiB"),
    "expect": (wire("POST", "/commands", "line 1 a", Expect="more"), 417, "100-continue"),
}


@pytest.mark.parametrize("case", BAD_REQUESTS)
def test_bad_requests(daemon, case):
    refused(daemon, *BAD_REQUESTS[case])


UNPARSABLE = {  # libmicrohttpd words these, in some or all of its versions
    "no host": (wire("GET", "/", Host=None), {400}),
    "no colon": (b"GET / HTTP/1.1\r\nno colon\r\n\r\n", {400}),
    "blank in a name": (wire("POST", "/commands", **{"Content-Length ": 8}) + b"line 1 a", {400}),
    "endless header": (b"GET / HTTP/1.1\r\nCookie: " + b"x" * 1_000_000, {431}),
    "many headers": (b"GET / HTTP/1.1\r\n" + b"a:b\r\n" * 5000, {431}),
    "length": (wire("POST", "/commands", "line 1 a", Content_Length="-8"), {400}),
    "encoding": (wire("POST", "/commands", Transfer_Encoding="gzip") + b"line 1 a", {400}),
    "bad chunk": (CHUNKED + b"zz\r\n", {400}),
    "endless chunk size": (CHUNKED + b"0" * 5_000_000, {400, 413}),
}


@pytest.mark.parametrize("case", UNPARSABLE)
def test_requests_that_cannot_be_parsed(daemon, case):
    request, statuses = UNPARSABLE[case]
    assert exchange(daemon, request).status in statuses
    wait_equal(lambda: daemon.stats()["refusals_total"], 1)
    assert daemon.rows() == padded()


def test_a_request_at_the_limits_is_taken(daemon):
    assert post(daemon, "ping\n".ljust(256 * 1024, "\n"), Cookie="x" * 8000)[::2] == (200, "OK\n")


@pytest.mark.parametrize("method, path, allow", [
    ("GET", "/commands", "POST"), ("OPTIONS", "/commands", "POST"), ("POST", "/state", "GET, HEAD"),
    ("DELETE", "/", "GET, HEAD"), ("BREW", "/metrics", "GET, HEAD")])
def test_wrong_methods(daemon, method, path, allow):
    assert refused(daemon, wire(method, path, ""), 405, f"{path} takes").headers["Allow"] == allow


def test_hosts(start_daemon):
    daemon = start_daemon(access={"hosts": ["panel.example"]})
    for host in ("localhost", "LocalHost.:8080", "127.0.0.1:1", "192.0.2.7", "[::1]:13668", "[fe80::1%25e0]",
                 MACHINE, MACHINE.split(".")[0].upper() + ".local:80", "Panel.example:443"):
        assert get(daemon, "/state", Host=host).status == 200, host
    for host in ("other.example", "localhost.example", "127.0.0.1.example", MACHINE + ".other.example", "",
                 "a.panel.example", "localhost:80@other.example", "[other.example]", "[", ".local", "x" * 300,
                 "\x1b[31m<b>"):
        for path in "/", "/state":
            refused(daemon, wire("GET", path, Host=host), 403, "access.hosts")
    assert daemon.log.count("refused an HTTP request") == 1


def test_origins(daemon):
    for origin in ("null", "", "http://other.example", "http://localhost:9001", "http://localhost",
                   "http://localhost:9000.example", "file://localhost:9000"):
        for request in ("POST", "/commands", "line 1 a"), ("GET", "/events"):
            refused(daemon, wire(*request, Host="localhost:9000", Origin=origin), 403, "Origin")
    refused(daemon, b"GET /state HTTP/1.0\r\nOrigin: http://localhost\r\n\r\n", 403, "Origin")
    for origin in "http://localhost:9000", "https://localhost:9000":  # as through a tunnel, or a proxy
        assert post(daemon, "ping", Host="localhost:9000", Origin=origin).status == 200


def test_the_token(make_daemon):
    daemon = with_token(make_daemon(), "open sésame").start()
    requests = [("GET", path) for path in ("/state", "/events", "/metrics", "/healthz")]
    for request in *requests, ("POST", "/commands", "auth open sésame\nline 1 a"):
        for given, words in ((None, "Authorization: Bearer"), ("Basic eA==", "Bearer"), ("Bearer", "Bearer"),
                             ("Bearer open", "wrong"), ("Bearer open sésame!", "wrong"),
                             ("Bearer " + "x" * 999, "wrong")):
            answer = refused(daemon, wire(*request, Authorization=given), 401, words)
            assert answer.headers["WWW-Authenticate"] == 'Bearer realm="paneld"'
    assert get(daemon, "/").status == 200
    assert post(daemon, "line 1 in", Authorization="bearer  open sésame ").status == 200
    with Events(daemon, Authorization="Bearer open sésame") as events:
        assert events.next()["rows"] == padded("in")
    assert "sésame" not in daemon.log and daemon.log.count("wrong token") == 1


def test_the_allow_list(start_daemon):
    daemon = start_daemon(access={"allow": ["127.0.0.2"]})
    refused(daemon, wire("GET", "/"), 403, "access.allow")
    assert exchange(daemon, wire("GET", "/state"), source="127.0.0.2").status == 200


def test_damaged_requests_do_no_harm(daemon):
    chance = random.Random(1)
    samples = [wire("GET", "/events?a", Origin="http://localhost"),
               CHUNKED + b"4\r\nsync\r\n0\r\na: b\r\n\r\n",
               wire("POST", "http://[::1]:1/commands", "get\nsync", Expect="100-continue"),
               wire("HEAD", "/", Authorization="Bearer x", Connection="keep-alive") * 2]
    for _ in range(2000):
        request = bytearray(chance.choice(samples))
        for _ in range(chance.randrange(4)):
            at = chance.randrange(len(request))
            request[at:at + chance.randrange(6)] = chance.choices(b"\0\n :\xff9", k=chance.randrange(2))
        with connect(daemon.http) as sock:
            sock.sendall(request)
            sock.shutdown(socket.SHUT_WR)
            answer = sock.makefile("rb").read()
        assert answer[:5] in (b"", b"HTTP/") and b"<HTML>" not in answer, request
    assert get(daemon, "/healthz").status == 200
