"""The configuration as the real binary reads it: the examples, mistakes, and files as people save them."""
import re
import subprocess

import pytest

from harness.daemon import PANELD, PATIENCE, ROOT, Client, padded, wait_equal
from harness.sim import MODULES, WIRINGS, Sim

CONF = ROOT / "conf"
EXAMPLES = {path.name: tuple(path.stem.rsplit("-", 1)) for path in sorted(CONF.glob("*-*.yaml"))}
EX_CONFIG = 78
WIRED = """\
display:
  module: dip204-6
  bus: {type: gpio, rs: 7, e: 8, data: [25, 24, 23, 18]}
  reset: {line: 17}
"""


def check(path):
    return subprocess.run([PANELD, "--check", "--config", path], capture_output=True, text=True,
                          timeout=PATIENCE)


def check_text(folder, text):
    (folder / "paneld.yaml").write_text(text)
    return check(folder / "paneld.yaml")


def with_text(daemon, text, encoding="utf-8"):
    """Makes this the daemon's file, with its private socket as the only listener."""
    daemon.config_file.write_bytes(f"{text}listen: {{unix: paneld.sock}}\n".encode(encoding))
    return daemon


def test_every_module_and_bus_has_an_example():
    assert {module for module, _ in EXAMPLES.values()} >= set(MODULES)
    assert {bus for _, bus in EXAMPLES.values()} == {"gpio", *WIRINGS} - {"gpio4", "gpio8"}


@pytest.mark.parametrize("name", sorted({path.name for path in CONF.glob("*.yaml")} - {"feeds.yaml"}))
def test_an_example_passes_the_check(name):
    result = check(CONF / name)
    bus = EXAMPLES[name][1] if name in EXAMPLES else "virtual"
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.endswith(f", {bus} bus)\n")


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_lights_the_module_it_is_named_for(make_daemon, name):
    (module, bus), text = EXAMPLES[name], (CONF / name).read_text()
    wiring = bus if bus != "gpio" else "gpio8" if "D0 to D7" in text else "gpio4"
    with Sim(module, wiring, reset_pull_low=True) as sim:
        daemon = with_text(make_daemon(env=sim.environment), text).start()
        daemon.ok("line 2 pi@nas $4 [ok]", "sync")
        assert sim.text() == padded("", "pi@nas $4 [ok]", width=sim.module.columns, height=sim.module.rows)
        assert sim.violations() == {}
        daemon.stop()


@pytest.mark.parametrize("bus", ["gpio", "spi", "i2c", "pcf8574"])
def test_the_installed_file_works_with_its_options_uncommented(tmp_path, bus):
    options = rf"(bus: {{type: {bus}|reset:(?=.*\n\n)|backlight:|keys:|access:)"
    text, count = re.subn(rf"(?m)^( *)# {options}", r"\1\2", (CONF / "paneld.yaml").read_text())
    result = check_text(tmp_path, text.replace("# module: dogm204", "module: dogm204"))
    assert count == 5
    assert result.stdout.endswith(f"OK (EA DOGM204, {bus} bus)\n"), result.stderr


def test_the_examples_in_the_manual(tmp_path):
    manual = (ROOT / "man" / "paneld.yaml.5").read_text()
    files = re.findall(r"(?ms)^\.Bd -literal[^\n]*\n(display:.*?)^\.Ed", manual)
    wiring = (ROOT / "man" / "paneld-wiring.7").read_text().replace("\\(dq", '"')
    lines = re.findall(r"(?m)^\.Dl (\w+: .*)", wiring)
    assert len(files) >= 2 and len(lines) >= 7
    files += [line if line.startswith("keys") else f"display:\n  module: dogm204\n  {line}" for line in lines]
    for text in files:
        result = check_text(tmp_path, text)
        assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("section", ["", "display", "display.bus", "display.bus.pins", "display.reset",
                                     "display.backlight", "listen", "access", "keys", "lcdproc"])
def test_the_manual_has_every_key(tmp_path, section):
    text = "{type: pcf8574, pins: {zzz: 1}}" if section.endswith("pins") else "{zzz: 1}"
    for key in reversed(section.removesuffix(".pins").split(".") if section else []):
        text = f"{{{key}: {text}}}"
    offered = re.search(r"zzz: unknown key; use (.*)", check_text(tmp_path, text).stderr)[1]
    headings = re.findall(r"(?m)^\.(?:It|Ss) .*", (ROOT / "man" / "paneld.yaml.5").read_text())
    assert set(re.split(", | or ", offered)) <= set(re.findall(r"\w+", " ".join(headings)))


@pytest.mark.parametrize("mistake, message", [
    ("  contrast: 5\n", "5: display.contrast: does not apply to the module dip204-6"),
    ("  repair_evry: 5s\n", '5: display.repair_evry: unknown key (did you mean "repair_every"?)'),
    ("keys: {lines: {Up: GPIO17}}\n", "5: keys.lines.Up: GPIO line GPIO17 is used twice"),
    ("access: {token_file: absent}\n", "5: access.token_file: cannot read"),
    ("farewell: [clear, lien 1 Bye]\n", "5: farewell: unknown command"),
    ("\tmax_fps: 5\n", "5: not valid YAML"),
])
def test_a_mistake_stops_the_daemon_before_any_device(make_daemon, mistake, message):
    with Sim("dip204-6", "gpio4") as sim:
        daemon = with_text(make_daemon(env=sim.environment), WIRED + mistake)
        daemon.spawn()
        assert daemon.process.wait(PATIENCE) == EX_CONFIG
        assert daemon.log.startswith(f"paneld: {daemon.config_file}:{message}")
        assert daemon.log.count("\n") == 1 and not daemon.unix.exists()
        assert sim["calls"] == 0

        with_text(daemon, WIRED).start().ok("sync")
        assert sim["calls"] > 0
        daemon.stop()


def test_the_check_touches_no_device(make_daemon):
    with Sim("dip204-6", "gpio4") as sim:
        daemon = with_text(make_daemon(arguments=["--check"], env=sim.environment), WIRED)
        daemon.spawn()
        assert daemon.process.wait(PATIENCE) == 0
        assert sim["calls"] == 0


@pytest.mark.parametrize("name, cause", [("absent.yaml", "No such file"), ("", "Is a directory")])
def test_a_file_that_cannot_be_read(tmp_path, name, cause):
    result = check(tmp_path / name)
    assert result.returncode == EX_CONFIG and f"cannot read the configuration: {cause}" in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_file_as_an_editor_saves_it(make_daemon, encoding, line_end):
    text = "# Küche\nDisplay:\n  Module: HD44780-16X2\nstartup:\n  - line 1 Café 20 °C\n"
    daemon = with_text(make_daemon(), text.replace("\n", line_end), encoding).start()
    wait_equal(daemon.rows, padded("Café 20 °C", width=16, height=2))


def test_windows_1252_passes_in_a_comment_and_is_named_in_a_value(make_daemon):
    daemon = with_text(make_daemon(), "# Küche…\nstartup: line 1 Kitchen\n", "cp1252").start()
    daemon.wait_rows("Kitchen")
    result = check(with_text(daemon, "\nstartup: line 1 Küche\n", "cp1252").config_file)
    assert result.returncode == EX_CONFIG
    assert re.search("yaml:2: .* is not UTF-8 .*; save the file as UTF-8", result.stderr)


def test_a_token_as_powershell_saves_it(make_daemon):
    daemon = make_daemon(access={"token_file": "token"})
    (daemon.dir / "token").write_bytes("s3cret\r\n".encode("utf-16"))
    with Client(daemon.start().tcp) as client:
        assert client.error("line 1 early").startswith("ERR auth")
    with Client(daemon.tcp) as client:
        client.ok("auth s3cret", "line 1 in")
    assert "s3cret" not in daemon.log
