"""One browser for all of the mirror's tests."""
import pytest

from harness.browser import Mirror, start_chromium


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    with start_chromium(tmp_path_factory.mktemp("profile")) as driver:
        yield driver


@pytest.fixture
def visit(chromium):
    """Opens the mirror. Afterwards, no script may have failed and nothing may have been blocked."""
    yield lambda daemon, **options: Mirror(chromium, daemon, **options)
    chromium.get("about:blank")
    assert [entry for entry in chromium.get_log("browser")
            if entry["level"] == "SEVERE" and entry["source"] != "network"] == []
