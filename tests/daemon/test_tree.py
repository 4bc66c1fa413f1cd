"""The manual tells the truth, and the source keeps to its layers."""
import os
import re
import subprocess

import pytest

from harness.daemon import BUILD, PANELD, ROOT
from harness.programs import environment

DOCUMENTS = [ROOT / "README.md", *sorted((ROOT / "man").glob("*.[1578]"))]


def blocks(document):
    text = document.read_text()
    if document.suffix == ".md":
        return re.findall(r"^ *```\w*\n(.*?)^ *```", text, re.S | re.M)
    return [block.replace("\\&", "").replace("\\-", "-").replace("\\e", "\\")
            for block in re.findall(r"^\.Bd -literal.*?\n(.*?)^\.Ed", text, re.S | re.M)]


SESSIONS = {f"{document.name}-{number}": block for document in DOCUMENTS
            for number, block in enumerate(blocks(document)) if block.startswith("$ ")}


@pytest.mark.parametrize("session", SESSIONS.values(), ids=SESSIONS)
def test_an_example_gives_the_output_shown(daemon, session):
    env = environment(daemon.unix, PATH=f"{BUILD}:{ROOT / 'clients'}:{os.environ['PATH']}")
    for example in re.split(r"^\$ ", session, flags=re.M)[1:]:
        command, _, expected = example.partition("\n")
        command = command.replace("localhost 13667", "%s %d" % daemon.tcp)
        command = command.replace("localhost:13668", "%s:%d" % daemon.http)
        done = subprocess.run(["sh", "-c", command], env=env, text=True, timeout=60, capture_output=True)
        assert (done.returncode, done.stdout + done.stderr) == (0, expected), command


def test_the_readme_and_the_main_pages_have_examples():
    assert {"README.md", "paneld.8", "panelctl.1", "paneld-protocol.7"} <= {
        name.rsplit("-", 1)[0] for name in SESSIONS}


def test_the_readmes_configuration_is_valid(tmp_path):
    [settings] = re.findall(r"```yaml\n(.*?)```", (ROOT / "README.md").read_text(), re.S)
    (tmp_path / "a.yaml").write_text(settings)
    assert b"spi bus" in subprocess.check_output([PANELD, "--check", "--config", tmp_path / "a.yaml"])


def test_every_command_and_layout_is_documented(daemon):
    manual, readme = (ROOT / "man/paneld-protocol.7").read_text(), (ROOT / "README.md").read_text()
    items = " ".join(re.findall(r"^\.It .*", manual, re.M)).split()
    names = [line.split()[1] for line in daemon.ok("help")]
    names += [line.split()[3] for line in daemon.ok("help layout")[1:]]
    assert [name for name in names if name not in items] == []
    assert [name for name in names if not re.search(rf"`{name}\b", readme)] == []


def test_the_manual_lists_exactly_the_metrics(daemon):
    section = (ROOT / "man/paneld-monitoring.7").read_text().split(".Sh METRICS")[1].split(".Sh ")[0]
    names = {re.sub(r"(_bucket|_sum|_count)?(\{.*)?$", "", line.split()[1])
             for line in daemon.ok("stats")}
    assert set(re.findall(r"^\.It Li (\w+)", section, re.M)) == names


def test_a_layer_includes_only_what_is_below_it():
    table = re.findall(r"^\| (?:`main.c`, )?`(\w+)/`", (ROOT / "src/README.md").read_text(), re.M)
    assert sorted(table) == sorted(path.name for path in (ROOT / "src").iterdir() if path.is_dir())
    for file in (ROOT / "src").glob("*/*.[ch]"):
        included = set(re.findall(r'#include "(\w+)/', file.read_text()))
        assert included <= set(table[table.index(file.parent.name):]), file
