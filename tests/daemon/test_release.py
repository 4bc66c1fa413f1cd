"""Scripts, configurations and state files that were made for a release keep working."""
import time
from pathlib import Path

import pytest

from harness import release
from harness.daemon import ROOT

pytestmark = pytest.mark.parametrize("folder", sorted((ROOT / "tests/release").iterdir()),
                                     ids=lambda path: path.name)
LISTINGS = ("stat ", "help ", "# TYPE ", "row ")


def assert_keeps(now, then, request):
    """Later builds may add keys to an object, and lines to the replies that list what there is."""
    if isinstance(then, dict):
        for key in then:
            assert_keeps(now[key], then[key], (request, key))
    elif isinstance(then, list) and then and str(then[0]).startswith(LISTINGS):
        assert sorted({line for line in now if line in then}) == sorted(set(then)), request
    else:
        assert now == then, request


def replay(path, ask, daemon):
    requests, replies = zip(*release.load(path))
    for request, now, then in zip(requests, ask(daemon, requests), replies, strict=True):
        assert_keeps(now, then, request)


def as_if_just_saved(path):
    """The state file with the present time in it, since its ttls would otherwise have run out."""
    version, _, *commands, _ = path.read_text().splitlines(keepends=True)
    boot_id = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    since_boot, wall = (time.clock_gettime_ns(clock) // 10**6
                        for clock in (time.CLOCK_BOOTTIME, time.CLOCK_REALTIME))
    body = "".join([version, f"saved {boot_id} {since_boot} {wall}\n", *commands]).encode()
    checksum = 0x811c9dc5  # FNV-1a
    for byte in body:
        checksum = (checksum ^ byte) * 0x01000193 & 0xffffffff
    return body + b"end %08x\n" % checksum


def test_its_configurations_pass(folder):
    for name, (code, verdict) in release.load(folder / "conf.jsonl"):
        assert release.check(folder / "conf" / name) == (code, verdict) and code == 0, name


@pytest.mark.parametrize("protocol", release.PROTOCOLS)
def test_a_conversation_gets_the_same_replies(folder, protocol, start_daemon):
    replay(folder / f"{protocol}.jsonl", release.PROTOCOLS[protocol], start_daemon(display=release.DISPLAY))


def test_its_state_file_opens_whole_and_is_saved_whole(folder, make_daemon):
    daemon = make_daemon(display=release.DISPLAY, state_file="state")
    (daemon.dir / "state").write_bytes(as_if_just_saved(folder / "state"))
    for _ in range(2):
        replay(folder / "state.jsonl", release.ask_native, daemon.start())
        daemon.stop()
