"""Several displays on one machine: --instance and paneld@.service."""
import re
import subprocess

from harness.daemon import PANELD, PATIENCE, ROOT, padded


def settings(unit):
    return re.findall(r"(?m)^\w+=.*", (ROOT / "systemd" / unit).read_text())


def test_the_template_differs_from_the_main_unit_only_by_the_instance():
    for kind in "service", "socket":
        pairs = list(zip(settings(f"paneld.{kind}"), settings(f"paneld@.{kind}"), strict=True))
        own = {line.split("=")[0] for _, line in pairs if "%i" in line}
        assert all(line == main or "%i" in line for main, line in pairs)
        assert own >= ({"ExecStart", "RuntimeDirectory", "StateDirectory", "Sockets"} if kind == "service"
                       else {"ListenStream", "PartOf"})


def test_each_instance_has_its_own_socket_and_state_and_no_port(make_daemon):
    folder = make_daemon().dir  # short enough for the path of a socket
    daemons = {name: make_daemon(arguments=["--instance", name], listen=None,
                                 env={"RUNTIME_DIRECTORY": f"{folder}/paneld-{name}"})
               for name in ("desk", "rack-2")}
    for name, daemon in daemons.items():
        daemon.unix = folder / f"paneld-{name}/paneld.sock"
        daemon.start().ok(f"line 1 {name}")
        assert re.findall(r"listening on (\S+)", daemon.log) == [str(daemon.unix)]
    for name, daemon in daemons.items():
        daemon.stop()
        assert (folder / f"paneld-{name}/state").exists()
        assert daemon.start().rows() == padded(name)


def test_mistakes_are_explained():
    def check(*arguments):
        result = subprocess.run([PANELD, "--check", "--instance", *arguments], capture_output=True, text=True,
                                timeout=PATIENCE)
        return f"{result.returncode} {result.stderr}"

    assert re.match(r"78 .*state_file: /run/paneld/ belongs to the main display; remove the key",
                    check("desk", "--config", ROOT / "conf/paneld.yaml"))
    assert re.match(r"78 .*/paneld/no-such-display.yaml: cannot read", check("no-such-display"))
    assert re.match(r"64 .*an instance's name is", check("../desk"))
    assert re.match(r"64 .*a name must follow", check())
