"""Every client takes the address, the token and the options as panelctl does, with any netcat."""
import shutil
import subprocess
import sys

import pytest

from harness.daemon import BUILD, PANELCTL, PANELD, PATIENCE, padded, wait_for
from harness.programs import CLIENTS, Program, alerts, closed_port, environment, path_with, run

SCRIPTS = ["check_paneld", "paneld-journal", "paneld-notify", "paneld-status", "paneld-tour"]
CHECK, BRIDGE = [CLIENTS / "check_paneld"], [sys.executable, CLIENTS / "paneld-alertmanager"]
NETCATS = ["nc.openbsd", "nc.traditional", "ncat", "busybox nc"]


@pytest.mark.parametrize("name", [*SCRIPTS, "paneld-alertmanager"])
def test_version_and_help(name):
    version = run([PANELCTL, "-V"], "")[1].split()[1]
    assert run([CLIENTS / name, "-V"], "/nonexistent") == (0, f"{name} {version}\n", "")
    code, out, _ = run([CLIENTS / name, "--help"], "/nonexistent")
    assert code == 0 and all(option in out for option in ("--host", "--token-file", "--timeout"))


@pytest.mark.parametrize("address, words", [
    ("::1", "::1 13667"), ("[::1]", "::1 13667"), ("[::1]:7", "::1 7"), ("localhost", "localhost 13667"),
    ("::ffff:127.0.0.1", "::ffff:127.0.0.1 13667"), ("127.0.0.1:7", "127.0.0.1 7"), ("./a:7", "-U ./a:7"),
])
def test_what_nc_is_given(tmp_path, address, words):
    path = path_with(tmp_path, nc='echo "$*" >&2')
    assert run([*CHECK, f"-H{address}", "--timeout=1500ms"], "", PATH=path)[2] == f"-w 2 {words}\n"


@pytest.mark.parametrize("option, value, cause", [
    *[("--host", bad, "is not an address")
      for bad in ("13667", ":1", "localhost:", "localhost:65536", "[::1", "[::1]1", "http://localhost:1")],
    *[("--timeout", bad, "from 1ms to 60m") for bad in ("soon", "0", "61m")],
    ("--token-file", "/dev/null", "holds no token"),
    ("--token-file", "/", "cannot read"),
])
def test_what_panelctl_refuses_is_refused(option, value, cause):
    for client, status in [([PANELCTL], 2), (CHECK, 3), ([CLIENTS / "paneld-status"], 2), (BRIDGE, 2)]:
        code, out, err = run([*client, option, value], "/nonexistent")
        assert code == status and cause in out + err, client


@pytest.mark.parametrize("token, saved", [
    ("correct horse", b"\n  correct horse \r\n# for the hall\n"),
    *[("pässword \\n 100% 🔔", f"{mark}pässword \\n 100% 🔔\r\n".encode(encoding)) for mark, encoding in [
        ("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("", "utf-16-be"), ("", "utf-32-le")]],
], ids=lambda value: str(len(value)))
def test_a_token_file_over_ipv6(start_daemon, tmp_path, token, saved):
    (tmp_path / "token").write_text(token)
    (tmp_path / "token").chmod(0o600)
    (tmp_path / "mine").write_bytes(saved)
    daemon = start_daemon(access={"token_file": str(tmp_path / "token")},
                          listen={"tcp": "[::1]:0", "unix": str(tmp_path / "socket")})
    daemon.unix = tmp_path / "socket"
    options = ["-H", f"[::1]:{daemon.tcp[1]}", "--token-file", tmp_path / "mine", "-t", str(PATIENCE)]
    assert run([PANELCTL, *options, "ping"], "/nonexistent")[0] == 0
    assert run([*CHECK, *options], "/nonexistent", PANELD_TOKEN="wrong")[0] == 0
    assert run(CHECK, daemon.tcp, PANELD_TOKEN=f" {token}\r\n")[0] == 0
    assert run(CHECK, daemon.unix, PANELD_TOKEN="for another daemon")[0] == 0
    with closed_port() as absent, Program([*BRIDGE, *options, "--follow", "%s:%d" % absent,
                                           "--interval=10ms"], environment("/nonexistent")) as program:
        wait_for(lambda: alerts(daemon), lambda: program.output)


@pytest.mark.parametrize("netcat", NETCATS)
def test_every_netcat_runs_the_hint_and_the_scripts(daemon, tmp_path, netcat):
    path = path_with(tmp_path, nc=f'exec {netcat} "$@"')
    hint = subprocess.check_output([PANELD, "--help"], text=True).split("Then try: ")[1].split("\n")[0]
    command = hint.replace("localhost 13667", "%s %d" % daemon.tcp)
    assert run(["sh", "-c", command], "", PATH=path) == (0, "OK\nOK\n", "")
    assert daemon.rows() == padded("Hello")
    assert run(CHECK, daemon.tcp, PATH=path)[0] == 0
    assert run([CLIENTS / "paneld-notify", "PROBLEM", "DOWN", "h"], daemon.tcp, PATH=path) == (0, "", "")
    assert len(alerts(daemon)) == 1


def test_an_installed_script_works_alone(daemon, tmp_path):
    for name in SCRIPTS:
        copy = shutil.copy(BUILD / "scripts" / name, tmp_path)
        assert run([copy, "--version"], "")[0] == 0
    assert run(["busybox", "sh", tmp_path / "check_paneld"], daemon.tcp)[0] == 0
