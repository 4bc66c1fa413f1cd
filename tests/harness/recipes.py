"""Reads paneld-recipes(7), and follows its recipes on a stand-in for an installed board."""
import collections
import contextlib
import json
import re
import shutil
import signal
import socket
import subprocess
import sys
import textwrap
from pathlib import Path

import yaml

from harness.daemon import BUILD, PATIENCE, ROOT, inherit, rows_of, wait_for, wait_ready
from harness.feed import Feeder, Server
from harness.programs import environment, path_with

Recipe = collections.namedtuple("Recipe", "steps picture")

# Addresses on loopback that stand for the board on its LAN, and for a machine in it and outside it.
BOARD, NEIGHBOUR, STRANGER = "127.0.1.42", "127.0.1.9", "127.0.2.9"
SOCKETS = {"unix": "paneld.socket", **{kind: f"paneld-{kind}.socket" for kind in ("tcp", "lcdproc", "http")}}

# A recipe finds no program but these and the stand-ins, so it cannot reach this machine's services.
PROGRAMS = "busybox cp curl cut date dd df install mkdir nc rsync stat stdbuf tail tee".split()
STAND_INS = {
    "sudo": 'exec "$@"',
    "systemctl": 'echo "$*" >>"$HOME/systemctl"',
    "docker": '[ "$1 $2 $3 $4 $5 $6" = "run --rm -i --network host busybox" ] && shift 5 && exec "$@"',
}
STRETCHED = {"█": "█+[▉-▏]?", "·": "·+"}


def read_recipes():
    """Each subsection after DESCRIPTION, by title. Its blocks are the steps, or framed rows: the picture."""
    page = (ROOT / "man/paneld-recipes.7").read_text()
    page = re.sub(r"\\\[u(\w+)\]", lambda match: chr(int(match[1], 16)), page)
    page = page.replace("\\(de", "°").replace("\\e", "\\")
    recipes = {}
    for title, text in re.findall(r"(?ms)^\.Ss (.*?)$(.*?)(?=^\.S[hs] )", page.split("\n.Sh ", 3)[3]):
        blocks = re.findall(r"(?ms)^\.Bd -literal.*?\n(.*?)^\.Ed", text)
        recipes[title] = Recipe(
            [block for block in blocks if not block.startswith("|")],
            [row[1:-1] for block in blocks if block.startswith("|") for row in block.splitlines()])
    return recipes


def screen_of(reply):
    return next(line.split()[-1] for line in reply if line.startswith("showing "))


class Nginx(Server):
    """It reads a board's /etc/nginx/conf.d, as Debian's configuration does."""

    def __init__(self, folder):
        super().__init__()
        temporary = "".join(f"{kind}_temp_path {self.dir};"
                            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (self.dir / "conf").write_text(f"daemon off; master_process off; pid {self.dir}/pid; events {{}}"
                                       f"http {{ access_log off; {temporary} include {folder}/*.conf; }}")

    def command(self):
        return ["/usr/sbin/nginx", "-e", "stderr", "-c", self.dir / "conf"]


class Board(contextlib.ExitStack):
    """The shipped configuration and socket units, with `lcd` as the daemon and `root` as /."""

    def __init__(self, lcd, root):
        super().__init__()
        self.lcd, self.root, self.home, self.sockets = lcd, root, root / "home", {}
        shipped = yaml.safe_load((ROOT / "conf/paneld.yaml").read_text())
        lcd.config_file = self.write("/etc/paneld/paneld.yaml", json.dumps(
            {**shipped, "display": lcd.config["display"], "state_file": str(root / "state")}))
        for folder in "home", "bin", "etc/polkit-1/rules.d":
            (root / folder).mkdir(parents=True)
        for program in [*map(shutil.which, PROGRAMS), BUILD / "panelctl", BUILD / "paneld-setup"]:
            (root / "bin" / Path(program).name).symlink_to(program)
        (root / "bin/python3").symlink_to(sys.executable)
        path_with(root / "bin", **STAND_INS)
        self.env = environment(lcd.unix, PATH=str(root / "bin"), HOME=str(self.home), no_proxy="*")
        self.nginx = self.enter_context(Nginx(root / "etc/nginx/conf.d"))
        self.feeder = self.enter_context(Feeder(lcd.unix))
        self.feeder.file = self.write("/etc/paneld/feeds.yaml", (ROOT / "conf/feeds.yaml").read_text())
        self.feeder.env = self.env
        self.ports = {}  # by the port in the manual
        self.start_paneld()
        self.feeder.start()

    def path(self, path):
        return self.root / path.lstrip("/") if path.startswith("/") else self.home / path

    def write(self, path, text):
        self.path(path).parent.mkdir(parents=True, exist_ok=True)
        self.path(path).write_text(text)
        return self.path(path)

    # systemd

    def listen(self, kind):
        """Opens what the socket unit and its drop-ins name. Here "any address" is two on loopback."""
        files = [ROOT / "systemd" / SOCKETS[kind], *self.root.glob(f"etc/systemd/system/{SOCKETS[kind]}.d/*")]
        places = []
        for place in re.findall(r"(?m)^ListenStream=(.*)", "".join(map(Path.read_text, files))):
            places = [*places, place] if place else []
        [place] = places
        if kind == "unix":
            self.lcd.unix.unlink(missing_ok=True)
            return [socket.create_server(str(self.lcd.unix), family=socket.AF_UNIX)]
        host, port = place.split(":")
        first = socket.create_server(("127.0.0.1", 0))
        setattr(self.lcd, kind, first.getsockname())
        self.ports[port] = first.getsockname()[1]
        return [first, socket.create_server((BOARD, self.ports[port]))] if host == "0.0.0.0" else [first]

    def start_paneld(self):
        sockets = {f"{kind}{number}": sock
                   for kind in SOCKETS for number, sock in enumerate(self.listen(kind))}
        inherit(self.lcd, sockets)
        for sock in sockets.values():
            sock.close()
        wait_ready(self.lcd)

    def systemctl(self, verb, *units):
        for unit in units:
            if (verb, unit) == ("reload", "panelfeed"):
                before = len(self.feeder.log)
                self.feeder.process.send_signal(signal.SIGHUP)
                assert "reloaded" in self.feeder.wait_log("reloaded|reload failed", before), self.feeder.log
            elif (verb, unit) == ("reload", "paneld"):
                assert "reloaded" in self.lcd.reload(), self.lcd.log
            elif (verb, unit) == ("restart", "paneld"):
                self.lcd.stop()
                self.start_paneld()
            else:
                assert (verb, unit) == ("reload", "nginx")
                self.nginx.start()

    def take_calls(self):
        """What systemctl was asked since the last time."""
        calls = self.home / "systemctl"
        asked = calls.read_text().splitlines() if calls.exists() else []
        if asked:
            calls.unlink()
        return asked

    # The reader

    def localise(self, text, changes):
        """Moves every path into the root, and every address to loopback."""
        for old, new in changes.items():
            text = text.replace(old, str(new))
        text = text.replace("/usr/share/doc/paneld/examples", str(ROOT / "conf"))
        text = re.sub(r"(?<![\w/])/(etc|sys|var|run)/", rf"{self.root}/\1/", text)
        text = text.replace("192.0.2.0/24", "127.0.1.0/24").replace("192.0.2.42", BOARD)
        text = re.sub(r'(localhost"?,?|127\.[\d.]+)([: ])(1366\d)\b',
                      lambda match: f"{match[1]}{match[2]}{self.ports[match[3]]}", text)
        assert "192.0.2." not in text and not re.search(r"\b(1883|6600|8080|9090)\b", text), text
        return text

    def shell(self, commands):
        done = subprocess.run(["/bin/bash", "-eo", "pipefail", "-c", commands], env=self.env, cwd=self.home,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=PATIENCE)
        assert done.returncode == 0, done.stdout + done.stderr
        for call in self.take_calls():
            if call not in ("daemon-reload", "disable --now lcdproc"):
                self.systemctl(*call.split())
        return done.stdout + done.stderr

    def add_settings(self, sections):
        settings = yaml.safe_load(self.lcd.config_file.read_text())
        for name, keys in sections.items():
            settings.setdefault(name, {}).update(keys)
        self.lcd.config_file.write_text(json.dumps(settings))

    def follow(self, steps, changes={}):
        """Returns what the commands printed. `changes` are the words that a reader would replace."""
        printed = ""
        for step in steps:
            heading, text = re.match(r"# (\S+?)(, added)?\n", step), self.localise(step, changes)
            if not heading:
                printed += self.shell(textwrap.indent(text, " " * 11))  # with the margin that man adds
            elif heading[2]:
                assert self.path(heading[1]) == self.lcd.config_file
                self.add_settings(yaml.safe_load(text))
            else:
                self.write(heading[1], text)
        return printed

    # The display

    def showing(self):
        return screen_of(self.lcd.ok("get"))

    def wait_for_dashboard(self):
        """Once it has laid that out, panelfeed is listening to the buttons."""
        wait_for(lambda: any("layout dashboard:" in line for line in self.lcd.ok("dump")))

    def see(self, picture, varying={}):
        """Waits until the glass has these rows, with a key in place of the wait for their turn.

        `varying` gives a pattern for each text that may differ. On a display that is wider than the
        picture, so are its gaps and bars. Returns the page that had the rows.
        """
        def translate(match):
            text = match[0]
            if text in varying:
                return varying[text]
            if text[0] == " " and (wider or varying):
                return " +"
            return STRETCHED.get(text[0], re.escape(text)) if wider else re.escape(text)

        wider = self.lcd.sim.module.columns > len(picture[0])
        parts = "|".join([*map(re.escape, varying), " +", "█+[▉-▏]?", "·+", "."])
        rows = [re.sub(parts, translate, row.strip() if wider or varying else row) for row in picture]
        pattern = "\n".join(f" *{row} *" for row in rows)
        seen = set()

        def look():
            self.lcd.ok("sync")
            reply, glass = self.lcd.ok("get"), self.lcd.sim.text()
            rows = rows_of(reply)
            seen.add("\n".join(rows))
            # Beyond ASCII a cell holds a custom character, whose dots other tests check.
            if re.search(rf"(?m)^{pattern}$", "\n".join(rows)):
                return all(cell == drawn or not cell.isascii()
                           for cell, drawn in zip("".join(rows), "".join(glass), strict=True)
                           ) and screen_of(reply)
            self.lcd.ok("key Down")

        return wait_for(look, lambda: f"{pattern!r} in {sorted(seen)}; panelfeed said {self.feeder.log}")
