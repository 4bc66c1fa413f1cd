"""The README's steps and the Debian package, from what is committed, on throwaway Debian systems."""
import contextlib
import os
import re
import shutil
import subprocess

import pytest

from board import boot
from harness.daemon import ROOT, wait_equal, wait_for
from harness.install import run, show_a_line
from harness.person import Person
from harness.sim import Sim

RELEASE = "9c8955c"  # version 1.0.0
CONFIG = "/etc/paneld/paneld.yaml"
UNITS = ["paneld", "paneld.socket", "paneld-tcp.socket", "paneld-lcdproc.socket", "paneld-http.socket"]
SERVICES = [*UNITS, "panelfeed", "paneld-alertmanager"]
BACKPACK = "module: hd44780-20x4\\n  bus: {type: pcf8574, device: /dev/i2c-1, address: 0x3f}"


@contextlib.contextmanager
def new_board():
    with Sim("hd44780-20x4", "pcf8574", i2c_address=0x3F) as sim, boot(sim) as board:
        sim.publish_i2c_clock()
        yield board


@pytest.fixture(scope="module")
def builder(tmp_path_factory):
    """A board with a clone in ~/paneld. Its user has no git identity, and a strict umask."""
    origin = tmp_path_factory.mktemp("origin")
    run("git", "clone", "--quiet", "--bare", f"file://{ROOT}", origin / "paneld.git")
    run("tar", "-cf", "origin.tar", "paneld.git", cwd=origin)
    with new_board() as board:
        board.put(origin / "origin.tar", "origin.tar")
        board.run("tar -xf origin.tar && umask 077 && git clone file://$HOME/paneld.git")
        yield board


@pytest.fixture(scope="module")
def package(builder, tmp_path_factory):
    builder.run("cd paneld && umask 077 && make deb", online=True)
    return builder.get("paneld/build/paneld_*.deb", tmp_path_factory.mktemp("package") / "new.deb")


@pytest.fixture(scope="module")
def released_package(builder, tmp_path_factory):
    builder.run(f"git clone paneld.git release && cd release && git checkout {RELEASE} && make deb",
                online=True)
    return builder.get("release/build/paneld_*.deb", tmp_path_factory.mktemp("package") / "old.deb")


@pytest.fixture
def board(package):
    """Has the package in ~/new.deb, and none of its libraries."""
    with new_board() as board:
        board.put(package, "new.deb")
        yield board


@pytest.fixture
def old_board(board, released_package):
    board.put(released_package, "old.deb")
    board.apt("install ./old.deb")
    assert board.says("paneld --version") == "paneld 1.0.0"
    return board


def states(board, question, *units):
    return board.says(f'sudo systemctl {question} "$@"', *units).split()


def main_process(board, unit):
    return board.run("sudo systemctl show --value --property MainPID $1", unit).stdout.strip()


def is_dashboard(text):
    return re.search(r"board.*CPU .*%.*RAM .*%", text, re.S)


def light_up(board):
    person = Person(board)
    assert person.converse() == 0, person.transcript
    wait_for(lambda: is_dashboard("".join(board.sim.text())), board.sim.text)


def test_the_readme_has_these_steps():
    readme = (ROOT / "README.md").read_text()
    for step in "make run", "make test", "make deb", "sudo apt install ./build/paneld_*.deb", "paneld-setup":
        assert step in readme


def test_lintian_has_no_complaint(builder, package):
    builder.apt("install --no-install-recommends lintian")
    assert builder.run("lintian --no-override --fail-on error,warning paneld/build/paneld_*.deb").stdout == ""


def test_make_test_and_make_run(builder, tmp_path):
    """Of the daemon's tests, only the manual's examples are run again here."""
    said = builder.run("cd paneld && make test ARGS='-k an_example_gives'", online=True).stdout
    assert "[  PASSED  ]" in said and re.search(r"^\d+ passed", said, re.M)
    drawing = tmp_path / "drawing"
    with open(drawing, "w") as out:
        process = subprocess.Popen(builder.command("make", "-C", "paneld", "run"), stdin=subprocess.DEVNULL,
                                   stdout=out, stderr=out)
    try:
        wait_for(lambda: is_dashboard(drawing.read_text()), drawing.read_text, patience=300)
        assert builder.says("printf 'line 1 Hello\\nquit\\n' | nc localhost 13667").startswith("OK")
        wait_for(lambda: "│Hello               │" in drawing.read_text(), drawing.read_text)
    finally:
        builder.run("kill $(pgrep --uid pi --exact paneld)", check=False)
    process.wait(60)
    assert builder.says("git -C paneld status --porcelain") == ""


def test_a_real_board_in_three_commands(builder, package):
    builder.run("cd paneld && sudo apt install -y ./build/paneld_*.deb", online=True)
    light_up(builder)
    builder.run("sudo panelctl line 1 Hello")
    wait_equal(lambda: builder.sim.text()[0], "Hello".ljust(20))
    builder.apt("purge paneld")


def test_make_install_works_with_the_clone_gone(tmp_path):
    clone, prefix = tmp_path / "clone", tmp_path / "prefix"
    run("git", "clone", "--quiet", f"file://{ROOT}", clone)
    run("make", f"-j{os.cpu_count()}", cwd=clone)
    run("make", "install", f"PREFIX={prefix}", f"SYSCONFDIR={prefix}/etc", cwd=clone)
    shutil.rmtree(clone)
    show_a_line(prefix / "bin", tmp_path, config=prefix / "etc/paneld/paneld.yaml")


def test_the_package_from_installing_to_purging(board):
    board.apt("install ./new.deb man-db")
    assert states(board, "is-enabled", *SERVICES) == ["enabled"] * 6 + ["disabled"]
    assert states(board, "is-active", *SERVICES) == ["active"] * 6 + ["inactive"]
    assert board.says("ps -o user= -C panelfeed") == "panelfeed"
    wait_for(lambda: is_dashboard(board.says("panelctl --host localhost show")), "the dashboard")

    board.apt("install --no-install-recommends python3")
    version = board.says("dpkg-query -W -f '${Version}' paneld")
    programs = re.findall(r"^/usr/bin/(.+)", board.says("dpkg -L paneld"), re.M)
    assert {"paneld", "paneld-setup", "panelfeed", "paneld-alertmanager"} < set(programs)
    for program in programs:
        assert program in board.run("man $1", program).stdout.split("SYNOPSIS")[0].split("DESCRIPTION")[0]
        assert board.says("$1 --version", program).split()[-1] == version, program

    board.run("sudo cp $1 $1.bak && sudo touch /etc/paneld/mine", CONFIG)
    board.apt("remove paneld")
    assert board.says("! pgrep -l '^panel'; cmp $1 $1.bak", CONFIG) == ""
    board.apt("purge paneld")
    left = board.says("sudo find /etc /var/lib /usr /run/panel* -path '*panel[df]*' ! -path '*.service.d*'"
                      " 2>/dev/null")
    assert left.split() == ["/etc/paneld", "/etc/paneld/mine"]


def test_a_later_upgrade_keeps_what_paneld_setup_wrote(board):
    board.apt("install ./new.deb")
    light_up(board)
    board.run("echo '# mine' | sudo tee -a /etc/paneld/feeds.yaml /etc/paneld/desk.yaml\n"
              "sudo systemctl enable --now paneld@desk")
    files, desk = board.says("cat /etc/paneld/*.yaml"), main_process(board, "paneld@desk")
    board.run("dpkg-deb --raw-extract new.deb later\n"
              "sed -i 's/^Version: .*/&+later/' later/DEBIAN/control\n"
              "echo '# a new default' | tee -a $(find later -name paneld.yaml)\n"
              "dpkg-deb --root-owner-group --build later")
    board.apt("install ./later.deb")
    assert board.says("cat /etc/paneld/*.yaml") == files
    assert main_process(board, "paneld@desk") not in ("0", desk)
    wait_for(lambda: is_dashboard("".join(board.sim.text())), board.sim.text)
    board.apt("remove paneld")
    assert board.says("pgrep -l '^panel'") == ""


def test_an_upgrade_from_the_release_keeps_the_configuration_and_the_content(old_board):
    board = old_board
    board.run(f"sudo sed -i 's|module: dip204-6$|{BACKPACK}|' {CONFIG} && sudo systemctl restart paneld\n"
              "printf '%s\\n' \"$@\" | sudo panelctl -f -",
              "line 1 Kept: 21.5 C", "layout 2 format template={who}", "set who a value", "layout 3 right",
              "line 3 right", "page spare priority=hidden", "line spare:2 out of sight")
    rows = ["Kept: 21.5 C".ljust(20), "a value".ljust(20), "right".rjust(20), " " * 20]
    wait_equal(board.sim.text, rows)
    edited, content = board.says(f"cat {CONFIG}"), set(board.says("sudo panelctl dump").splitlines())
    old_process = main_process(board, "paneld")

    board.apt("install ./new.deb")
    assert main_process(board, "paneld") not in ("0", old_process)
    assert board.says("paneld --version") == "paneld 1.1.0"
    assert board.says(f"cat {CONFIG}") == edited and "0x3f" in edited
    assert board.says("ls /etc/paneld").split() == ["feeds.yaml", "paneld.yaml"]
    assert states(board, "is-enabled", *SERVICES) == ["enabled"] * 6 + ["disabled"]
    wait_for(lambda: "sys.host" in board.says("sudo panelctl dump"), "panelfeed")
    assert len(content) >= 7 and content <= set(board.says("sudo panelctl dump").splitlines())
    wait_equal(board.sim.text, rows)

    board.apt("purge paneld")
    assert board.says("ls -d /etc/paneld /run/paneld 2>/dev/null") == ""


@pytest.mark.parametrize("choice", ["disable --now paneld", "disable --now paneld-lcdproc.socket",
                                    "mask --now paneld-http.socket"])
def test_an_upgrade_from_the_release_keeps_the_units_as_they_were(old_board, choice):
    old_board.run(f"sudo systemctl {choice}")
    enabled, running = states(old_board, "is-enabled", *UNITS), states(old_board, "is-active", "paneld")
    assert enabled != ["enabled"] * 5
    old_board.apt("install ./new.deb")
    assert states(old_board, "is-enabled", *UNITS) == enabled
    assert states(old_board, "is-active", "paneld") == running
