"""Scripts, configurations and state files that were made for a release keep working."""
import shutil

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


def test_its_configurations_pass(folder):
    for name, (code, verdict) in release.load(folder / "conf.jsonl"):
        assert release.check(folder / "conf" / name) == (code, verdict) and code == 0, name


@pytest.mark.parametrize("protocol", release.PROTOCOLS)
def test_a_conversation_gets_the_same_replies(folder, protocol, start_daemon):
    replay(folder / f"{protocol}.jsonl", release.PROTOCOLS[protocol], start_daemon(display=release.DISPLAY))


def test_its_state_file_opens_whole_and_is_saved_whole(folder, make_daemon):
    daemon = make_daemon(display=release.DISPLAY, state_file="state")
    shutil.copy(folder / "state", daemon.dir / "state")
    for _ in range(2):
        replay(folder / "state.jsonl", release.ask_native, daemon.start())
        daemon.stop()
