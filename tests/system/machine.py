"""An arm64 machine in QEMU, with Debian's kernel and systemd, and paneld as `make install` leaves it."""
import base64
import os
import re
import select
import shutil
import subprocess
from pathlib import Path

from harness.daemon import BUILD, wait_for

GUEST = Path(__file__).parent / "guest"
ROOTS = BUILD / "roots"
PATIENCE = 600  # seconds; only a failing test waits this long
QEMU = ["qemu-system-aarch64", "-M", "virt", "-accel", "tcg", "-cpu", "cortex-a53", "-m", "1024",
        "-nic", "none", "-display", "none", "-monitor", "none", "-no-reboot"]
# These take long in an emulator, and have no part in what is tested.
MASKED = ["serial-getty@ttyAMA0.service", "getty.target", "ldconfig.service",
          "systemd-hwdb-update.service", "systemd-journal-catalog-update.service"]


def device_tree(folder, name):
    subprocess.run([*QEMU, "-M", f"dumpdtb={folder}/stock.dtb"], check=True, capture_output=True)
    stock = subprocess.check_output(["dtc", "-q", "-I", "dtb", "-O", "dts", folder / "stock.dtb"])
    subprocess.run(["dtc", "-q", "-o", folder / "tree.dtb"], input=stock + (GUEST / name).read_bytes(),
                   check=True)
    return folder / "tree.dtb"


def initial_disk(folder, files, enabled):
    root = folder / "root"
    shutil.copytree(ROOTS / "guest", root, symlinks=True)
    shutil.copytree(ROOTS / "kernel/usr/lib/modules", root / "usr/lib/modules", dirs_exist_ok=True)
    shutil.copytree(BUILD / "arm64/installed", root, dirs_exist_ok=True)
    shutil.copy(GUEST / "init", root)
    shutil.copy(GUEST / "console", root)
    shutil.copy(GUEST / "console.service", root / "usr/lib/systemd/system")
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    if enabled:
        subprocess.run(["systemctl", "--quiet", f"--root={root}", "enable", *enabled], check=True)
    subprocess.run("find . | cpio -o -H newc -R 0:0 --quiet >../initrd", shell=True, cwd=root, check=True)
    shutil.rmtree(root)
    return folder / "initrd"


class Machine:
    """It has no network but its own loopback. `trace` is the file where its pins are recorded.

    `enabled` lists the units that are enabled before the boot.
    """

    def __init__(self, folder, tree, files, enabled, kernel_options=()):
        self.trace, self.initrd = folder / "pins", initial_disk(folder, files, enabled)
        [kernel] = (ROOTS / "kernel/boot").glob("vmlinuz-*")
        options = ["console=ttyAMA0", "quiet", "loglevel=1", "panic=-1", "systemd.firstboot=off",
                   "systemd.unit=multi-user.target", "systemd.wants=console.service",
                   "systemd.show_status=no", *(f"systemd.mask={unit}" for unit in MASKED), *kernel_options]
        self.qemu = subprocess.Popen(
            [*QEMU, "-serial", "stdio", "-kernel", kernel, "-initrd", self.initrd, "-dtb",
             device_tree(folder, tree), "-append", " ".join(options), "-trace", "pl061_set_output",
             "-D", self.trace], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)

    def close(self):
        self.qemu.kill()
        if not self.qemu.stdout.closed:
            self.qemu.communicate()
        self.initrd.unlink()

    def wait_off(self):
        self.qemu.communicate(timeout=PATIENCE)
        return self.qemu.returncode

    def answer(self):
        """What the console says up to the next mark, and the exit status in that mark."""
        said = b""
        while not (end := re.search(rb"<<(\d+)>>\r?\n", said)):
            assert select.select([self.qemu.stdout], [], [], PATIENCE)[0], f"silence after {said!r}"
            more = os.read(self.qemu.stdout.fileno(), 4096)
            assert more, f"the machine stopped after {said!r}"
            said += more
        return said[:end.start()].decode(errors="replace").strip(), int(end[1])

    def attempt(self, command):
        self.qemu.stdin.write(f"{command}\n".encode())
        return self.answer()

    def run(self, command):
        said, status = self.attempt(command)
        assert status == 0, f"{command}: {said}\n{self.journal()}"
        return said

    def journal(self):
        return self.attempt("journalctl -n 60 -o short-monotonic")[0]

    def write(self, path, text):
        encoded = base64.b64encode(text.encode()).decode()
        self.run(f"mkdir -p {Path(path).parent} && echo {encoded} | base64 -d >{path}")

    def show(self, name, unit="paneld"):
        return self.run(f"systemctl show --value -p {name} {unit}")

    def wait_equal(self, probe, expected, patience=150):
        wait_for(lambda: probe() == expected, lambda: f"{expected!r}; it is {probe()!r}\n{self.journal()}",
                 patience)
