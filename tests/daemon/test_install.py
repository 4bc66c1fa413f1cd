"""`make install` and `make uninstall`, and what systemd's own tools say of the result."""
import os
import re

import pytest

from harness.daemon import PANELCTL, PANELD, ROOT
from harness.install import files_under, make, run, show_a_line

CONFIG = "etc/paneld/paneld.yaml"
pytestmark = pytest.mark.xdist_group("install")  # one worker, so that `prefix` is made once


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed without DESTDIR, so the units name programs that exist. `output` has what make said."""
    prefix = tmp_path_factory.mktemp("prefix")
    (prefix / "output").write_text(make("install", f"PREFIX={prefix}", f"SYSCONFDIR={prefix}/etc").stdout)
    return prefix


def units_in(prefix):
    return sorted((prefix / "lib/systemd/system").iterdir())


def test_everything_goes_under_destdir_and_nothing_names_it(tmp_path):
    root = tmp_path / "a stage"
    assert make("install", f"DESTDIR={root}", "PREFIX=/usr", umask=0o077).stdout == ""
    installed = files_under(root)
    programs = {"paneld", "paneld-setup", *(path.name for path in ROOT.glob("clients/[a-z]*"))}
    programs -= {"lib", "setup"}
    assert {name for name in installed if name.startswith("usr/bin/")} == {f"usr/bin/{x}" for x in programs}
    assert installed >= {
        CONFIG, "usr/share/bash-completion/completions/panelctl", "usr/lib/sysusers.d/paneld.conf",
        "usr/lib/udev/rules.d/05-paneld.rules", "usr/lib/systemd/system/paneld.socket",
        *(f"usr/share/man/man{page.suffix[1:]}/{page.name}" for page in ROOT.glob("man/*.[1578]")),
        *(f"usr/share/doc/paneld/examples/{example.name}" for example in (ROOT / "conf").iterdir())}
    for program in programs:
        assert any(page.is_file() for page in root.glob(f"usr/share/man/man?/{program}.?")), program
    for path in root.rglob("*"):
        runs = path.is_dir() or path.parent.name == "bin"
        assert path.stat().st_mode & 0o7777 == (0o755 if runs else 0o644), path
    units = "".join(unit.read_text() for unit in units_in(root / "usr"))
    assert "\nExecStart=/usr/bin/paneld --config /etc/paneld/paneld.yaml\n" in units
    assert str(root) not in units and not re.search("@[A-Z]+@", units)


def test_the_configuration_is_never_overwritten_or_removed(tmp_path):
    make("install", f"DESTDIR={tmp_path}")
    assert (tmp_path / CONFIG).read_text() == (ROOT / "conf/paneld.yaml").read_text()
    (tmp_path / CONFIG).write_text("# mine\n")
    (tmp_path / "usr/local/bin/paneld-mine").touch()
    make("install", f"DESTDIR={tmp_path}")
    make("uninstall", f"DESTDIR={tmp_path}")
    assert files_under(tmp_path) == {CONFIG, "usr/local/bin/paneld-mine"}
    assert (tmp_path / CONFIG).read_text() == "# mine\n"
    assert not (tmp_path / "usr/local/share/doc/paneld").exists()


def test_a_configuration_that_links_to_an_absent_disk_is_kept(tmp_path):
    (tmp_path / CONFIG).parent.mkdir(parents=True)
    (tmp_path / CONFIG).symlink_to(tmp_path / "absent")
    make("install", f"DESTDIR={tmp_path}")
    assert (tmp_path / CONFIG).is_symlink() and not (tmp_path / "absent").exists()


@pytest.mark.parametrize("setting", ["PREFIX=here", "PREFIX=/my programs", "SYSCONFDIR=etc"])
def test_a_place_that_a_unit_cannot_name_is_refused(tmp_path, setting):
    result = make("install", f"DESTDIR={tmp_path}/", setting, check=False)
    assert result.returncode and "must start with / and have no spaces" in result.stdout
    assert not files_under(tmp_path)


def test_a_private_install_says_what_to_do_next(prefix):
    said = (prefix / "output").read_text()
    assert f"edit {prefix}/{CONFIG}    # the" in said and f"{prefix}/bin/panelctl line 1 Hello" in said
    assert "systemctl" not in said


def test_the_installed_programs_show_a_line(prefix, tmp_path):
    show_a_line(prefix / "bin", tmp_path)


def test_systemd_finds_no_fault_in_the_units(prefix):
    units = [str(unit).replace("@.", "@example.") for unit in units_in(prefix)]
    assert run("systemd-analyze", "verify", "--man=no", "--recursive-errors=no", *units).stdout == ""


def test_every_service_is_exposed_2_or_less(prefix):
    services = [unit for unit in units_in(prefix) if unit.suffix == ".service"]
    assert services
    for service in services:
        said = run("systemd-analyze", "security", "--offline=true", "--threshold=20", service).stdout
        assert float(re.search(r"Overall exposure level for \S+: ([\d.]+)", said)[1]) <= 2.0


def test_enabling_the_service_enables_every_socket(tmp_path):
    make("install", f"DESTDIR={tmp_path}")
    run("systemctl", f"--root={tmp_path}", "enable", "paneld")
    assert files_under(tmp_path / "etc/systemd/system") == {
        "multi-user.target.wants/paneld.service",
        *(f"sockets.target.wants/{unit.name}" for unit in (ROOT / "systemd").glob("*[!@].socket"))}
    run("systemctl", f"--root={tmp_path}", "enable", "paneld@desk")
    assert files_under(tmp_path / "etc/systemd/system") >= {
        "multi-user.target.wants/paneld@desk.service", "sockets.target.wants/paneld@desk.socket"}


@pytest.mark.parametrize("program", [PANELD, PANELCTL], ids=lambda path: path.name)
def test_the_programs_are_hardened(program):
    elf = run("readelf", "--wide", "--program-headers", "--dynamic", "--dyn-syms", program).stdout
    assert re.search(r"Flags: NOW PIE", elf)
    assert "GNU_RELRO" in elf and re.search(r"GNU_STACK .* RW ", elf)
    assert "__stack_chk_fail" in elf and re.search(r"__\w*printf_chk", elf)


def test_the_builder_s_compiler_and_flags_are_used(tmp_path):
    flags = {"CC": "their-cc", "CFLAGS": "-Os", "CPPFLAGS": "-DTHEIRS", "LDFLAGS": "-Ltheirs"}
    plan = run("make", "-C", ROOT, "--dry-run", f"B={tmp_path}", env=flags).stdout
    commands = [set(line.split()) for line in plan.splitlines() if " -o " in line]
    sources = [*ROOT.glob("src/**/*.c"), *ROOT.glob("clients/**/*.c")]
    assert len(commands) == len(sources) + sum(source.name == "main.c" for source in sources)
    for words in commands:
        assert words >= {"their-cc", "-Os", "-fstack-protector-strong", "-D_FORTIFY_SOURCE=2"}
        assert words >= ({"-DTHEIRS"} if "-c" in words else {"-Ltheirs", "-pie"})
    assert not os.listdir(tmp_path)
