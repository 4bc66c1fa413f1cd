"""A throwaway Debian system, booted in a container, with a simulated display attached."""
import contextlib
import os
import subprocess

from harness.daemon import ROOT, wait_for
from harness.install import run
from harness.sim import LIBRARY

SUDO = [] if os.geteuid() == 0 else ["sudo"]
ENVIRONMENT = ["HOME=/home/pi", "USER=pi", "LANG=C.UTF-8", "PATH=/usr/local/bin:/usr/bin:/bin"]

# The services and paneld-setup, and nothing else, find the simulated devices.
ATTACH = """
printf 'LD_PRELOAD=/opt/sim.so\\nPANELD_SIM=%s/state\\n' "$1" >/etc/sim.env
echo 'Defaults!/usr/bin/paneld-setup env_file=/etc/sim.env' >/etc/sudoers.d/sim
mkdir /etc/systemd/system/paneld.service.d
printf '[Service]\\nEnvironmentFile=/etc/sim.env\\nBindPaths=%s\\n' "$1" \\
    >/etc/systemd/system/paneld.service.d/sim.conf
chmod -R a+rwX "$1"
"""


class Board:
    """Commands run as the ordinary user pi. Only those that are `online` reach this machine's network."""

    def __init__(self, sim, init):
        self.sim, self.init = sim, init
        self.setup_command, self.env = self.command("sudo", "paneld-setup"), None  # for a Person

    def command(self, *words, online=False):
        return [*SUDO, "nsenter", "--target", self.init, "--mount", "--pid", "--uts", "--ipc", "--root",
                *([] if online else ["--net"]), "setpriv", "--reuid=pi", "--regid=pi", "--init-groups",
                "env", "--ignore-environment", "--chdir=/home/pi", *ENVIRONMENT, *words]

    def run(self, script, *arguments, online=False, check=True, **options):
        """With no terminal and no input, so that a prompt fails."""
        return run(*self.command("sh", "-ec", script, "sh", *arguments, online=online), check=check,
                   start_new_session=not SUDO, timeout=1800, **options or {"stdin": subprocess.DEVNULL})

    def says(self, script, *arguments):
        return self.run(script, *arguments, check=False).stdout.strip()

    def put(self, source, name):
        with open(source, "rb") as file:
            self.run('cat >"$1"', name, stdin=file)

    def get(self, pattern, destination):
        with open(destination, "wb") as file:
            subprocess.run(self.command("sh", "-c", f"cat {pattern}"), stdout=file, check=True)
        return destination

    def apt(self, arguments):
        return self.run(f"sudo apt -y {arguments}", online=True).stdout


@contextlib.contextmanager
def boot(sim):
    command = [*SUDO, ROOT / "tests/tools/boot-debian", os.environ["PANELD_DEBIAN"],
               f"--bind={sim.root}", f"--bind-ro={LIBRARY}:/opt/sim.so"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as container:
        board = Board(sim, container.stdout.readline().strip())
        assert board.init, "the container did not boot"
        wait_for(lambda: board.says("sudo systemctl is-system-running") in ("running", "degraded"), "boot")
        board.run('sudo sh -ec "$1" sh "$2"', ATTACH, sim.root)
        yield board
