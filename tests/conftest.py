import contextlib
import resource

import pytest

from harness.daemon import Daemon
from harness.lcdproc import LcdClient
from harness.wired import Wired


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
