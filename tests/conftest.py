import contextlib
import resource

import pytest

from harness.daemon import Daemon
from harness.lcdproc import LcdClient
from harness.wired import Wired

# Tests that take ten seconds or so, by a part of their names. They start first, in this order, so
# that the run does not end with one of them alone.
LONG_TESTS = ["every_stage_of_a_request", "test_recipes", "without_libsystemd", "the_tour_shows",
              "guests_time_out", "a_thousand_random_faults", "test_http_crowds", "test_load", "test_setup.py"]


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [part not in item.nodeid for part in LONG_TESTS])


@pytest.fixture
def make_daemon():
    """Makes daemons, not yet started, that are stopped and cleared away after the test."""
    with contextlib.ExitStack() as stack:
        yield lambda **options: stack.enter_context(contextlib.closing(Daemon(**options)))


@pytest.fixture
def start_daemon(make_daemon):
    return lambda **options: make_daemon(**options).start()


@pytest.fixture
def daemon(start_daemon):
    """A running virtual DIP204-6."""
    return start_daemon()


@pytest.fixture
def wire():
    """Makes daemons, not yet started, each on a simulated module of its own."""
    with contextlib.ExitStack() as stack:
        yield lambda setup, **options: stack.enter_context(contextlib.closing(Wired(setup, **options)))


@pytest.fixture
def lcd(daemon):
    """Connects LCDproc clients to `daemon`, which are closed after the test."""
    with contextlib.ExitStack() as stack:
        yield lambda: stack.enter_context(LcdClient(daemon.lcdproc))


@pytest.fixture(scope="session", autouse=True)
def enough_descriptors():
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 8192), most))
