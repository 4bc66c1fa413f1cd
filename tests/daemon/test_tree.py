"""The manual tells the truth, and the source keeps to its layers."""
import collections
import graphlib
import itertools
import os
import re
import subprocess

import pytest

from harness.daemon import BUILD, ROOT, wait_equal
from harness.programs import environment

FRONT_ENDS = {"native", "lcdproc", "http"}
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


@pytest.mark.parametrize("module", ["dip204-6", "hd44780-16x2", "hd44780-8x1"])
def test_the_readmes_examples_work_after_each_other_in_any_order(start_daemon, module):
    daemon = start_daemon(display={"module": module})
    env = environment(daemon.unix, PATH=f"{BUILD}:{os.environ['PATH']}")
    examples = [line.replace("localhost 13667", "%s %d" % daemon.tcp)
                for line in re.findall(r"^\$ (\w.*)", (ROOT / "README.md").read_text(), re.M)]
    results = {}

    def row():
        return re.sub(r"4:\d\d", "5:00", daemon.rows()[0])

    for first, second in itertools.permutations(examples, 2):
        done = subprocess.run(["sh", "-ec", f"{first}\n{second}"], env=env, text=True, capture_output=True)
        assert (done.returncode, done.stderr) == (0, "") and "ERR" not in done.stdout, (first, second)
        if "alert" not in second:
            daemon.ok("dismiss all")
        wait_equal(row, results.setdefault(second, row()))  # a row that scrolls has to come round again
        daemon.ok("dismiss all")
    assert len(results) > 5


def test_every_command_and_layout_is_documented(daemon):
    manual = (ROOT / "man/paneld-protocol.7").read_text()
    items = " ".join(re.findall(r"^\.It .*", manual, re.M)).split()
    names = [line.split()[1] for line in daemon.ok("help")]
    names += [line.split()[3] for line in daemon.ok("help layout")[1:]]
    assert [name for name in names if name not in items] == []


def test_the_manual_lists_exactly_the_metrics(daemon):
    section = (ROOT / "man/paneld-monitoring.7").read_text().split(".Sh METRICS")[1].split(".Sh ")[0]
    names = {re.sub(r"(_bucket|_sum|_count)?(\{.*)?$", "", line.split()[1])
             for line in daemon.ok("stats")}
    assert set(re.findall(r"^\.It Li (\w+)", section, re.M)) == names


def test_a_layer_includes_only_what_is_below_it():
    table = re.findall(r"^\| (?:`main.c`, )?`(\w+)/`", (ROOT / "src/README.md").read_text(), re.M)
    assert sorted(table) == sorted(path.name for path in (ROOT / "src").iterdir() if path.is_dir())
    for file in (ROOT / "src").glob("*/**/*.[ch]"):
        layer = file.relative_to(ROOT / "src").parts[0]
        included = set(re.findall(r'#include "(\w+)/', file.read_text())) - {"font"}
        assert included <= set(table[table.index(layer):]), file
        if layer in FRONT_ENDS:
            assert included & FRONT_ENDS <= {layer}, file


def test_no_files_call_each_other_in_a_circle():
    sources = [file.relative_to(ROOT) for file in [*ROOT.glob("src/*/**/*.c"), *ROOT.glob("clients/*/*.c")]]
    listing = subprocess.check_output(["nm", "-APg", *(file.with_suffix(".o") for file in sources)],
                                      cwd=BUILD / "obj", text=True, stderr=subprocess.DEVNULL)
    symbols = [line.split()[:3] for line in listing.splitlines()]
    homes, uses = collections.defaultdict(set), collections.defaultdict(set)
    for file, name, kind in symbols:
        if kind != "U":
            homes[name].add(file)
    for file, name, kind in symbols:
        if kind == "U" and not (file == "src/command/command.o:" and name.startswith("run_")):
            # Programs are linked apart, so two of them may use one name
            uses[file] |= {home for home in homes[name] if home.startswith(("src/", os.path.dirname(file)))}
    assert "src/panel/plan.o:" in uses["src/panel/panel.o:"]
    graphlib.TopologicalSorter(uses).prepare()


def test_each_source_file_opens_by_saying_what_it_is_for():
    files = [*ROOT.glob("src/**/*.[ch]"), *ROOT.glob("clients/*/*.[ch]")]
    assert [str(file.relative_to(ROOT)) for file in files if not file.read_text().startswith("/*")] == []
