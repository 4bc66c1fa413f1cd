"""Configurations as Ansible writes them, and YAML's folding of lines."""
import subprocess

import pytest

from harness.daemon import PANELD, PATIENCE, padded

LONG = "line 1 " + "word " * 14 + "end"


@pytest.fixture
def written(make_daemon):
    def write(text):
        daemon = make_daemon()
        daemon.config_file.write_text(f"{text}\nlisten: {{unix: paneld.sock}}\n")
        return daemon
    return write


def refusal(daemon):
    done = subprocess.run([PANELD, "--check", "--config", daemon.config_file], capture_output=True, text=True,
                          timeout=PATIENCE)
    assert done.returncode == 78
    return done.stderr


@pytest.mark.parametrize("text", [
    "startup:\n  line 1 Hello\n  line 2 World",
    "startup: line 1 Hello\n  line 2 World",
    "startup: >\n  line 1 Hello\n  line 2 World",
    "startup:\n  - line 1 Hello\n    line 2 World",
    "farewell:\n  layout 1 center\n  line 2 World",
    "startup:\r\n  line 1 Grüße\r\n  aus Köln\r\n  line 2 World",
])
def test_commands_that_yaml_would_join_are_refused(written, text):
    assert 'joins "line 2 World" to the command before it; start each command with "- "' in refusal(
        written(text))


@pytest.mark.parametrize("second", ["page p show", "expire p:1"])
def test_a_joined_command_is_noticed_even_if_it_could_not_run_alone(written, second):
    assert f'joins "{second}"' in refusal(written(f"startup:\n  line p:1 Hello\n  {second}"))


@pytest.mark.parametrize("text", [
    'startup: "line 1 a\\nline 2 b"',
    'startup: "line 1 a\\r\\nline 2 b\\r\\n"',
    'startup: "line 1 a\\n\\\n  line 2 b\\n"',
    "startup: 'line 1 a\n\n  line 2 b\n\n  '",
    'startup: ["line 1 a\\nline 2 b"]',
    "startup: |\n  line 1 a\n  line 2 b",
])
def test_every_way_to_write_a_block_gives_its_lines(written, text):
    assert written(text).start().rows() == padded("a", "b")


@pytest.mark.parametrize("first, second", [("line 1 Cloudy, then", "clear"), ("line 1 The", "page is on"),
                                           (LONG, "clear skies")])
def test_a_long_command_may_go_on_in_the_next_line(written, first, second):
    assert written(f"startup:\n  - {first}\n    {second}").start().ok("dump") == [f"cmd {first} {second}"]


def test_merge_keys_are_merged(written):
    daemon = written("display:\n  <<: [&a {module: dogm204, contrast: 9}, {contrast: 1, max_fps: 5}]\n"
                     "  max_fps: 50\n"
                     "<<: {startup: line 1 merged, display: {<<: *a, contrast: 2}}").start()
    assert daemon.rows() == padded("merged") and "contrast 9" in daemon.ok("get")


@pytest.mark.parametrize("text, message", [
    ("display:\n  <<: dogm204", ":2: << merges sections"),
    ("display:\n  <<: {}\n  <<: {}", ":3: << is given twice"),
    ("display:\n  <<: {modul: x}", ":2: display.modul: unknown key"),
    *((f"access: {{socket_mode: {mode}}}", f'write "0{mode:o}", in quotes')
      for mode in (0o600, 0o660, 0o666, 0o770, 0o777)),
    ("access: {socket_mode: '0066'}", "would keep the socket's owner from connecting"),
])
def test_a_slip_is_named_with_its_fix(written, text, message):
    assert message in refusal(written(text))
