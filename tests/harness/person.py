"""Plays the person who runs paneld-setup at a terminal, and stands in for systemctl."""
import contextlib
import os
import pty
import re
import select
import signal
import subprocess

from harness.daemon import BUILD, PANELD, PATIENCE, Client, wait_for

SETUP = BUILD / "paneld-setup"
BOARDS = {  # the ports, and the level that lights the backlight
    "usual": ({"rs": 0, "rw": 1, "e": 2, "backlight": 3, "data": [4, 5, 6, 7]}, 1),
    "mjkdz": ({"rs": 6, "rw": 5, "e": 4, "backlight": 7, "data": [0, 1, 2, 3]}, 0),
    "lcdproc": ({"rs": 4, "rw": 5, "e": 6, "backlight": 7, "data": [0, 1, 2, 3]}, 0),
}

# It notes each job, and really runs the daemon, and panelfeed if there is a feeds.yaml.
# The file `broken` names a job that fails.
SYSTEMCTL = """#!/bin/sh
cd "${0%/*}"
read -r config <unit-config
stop() { [ ! -e pid ] || { read -r pid <pid; kill "$pid"; flock log rm pid; }; }
start() { flock 9; {paneld} --config "$config" >/dev/null 2>&9 & echo $! >pid; } 9>log
case "$1 $2 $5" in
"is-active paneld ") [ -e pid ] || exit 3 ;;
is-active*) exit 3 ;;
"show paneld ExecStart") echo "{ argv[]=paneld --config $config ; }" ;;
show*) ;;
*)
    echo "$1 $2" >>jobs
    [ ! -e broken ] || ! grep -qx "$1 $2" broken || exit 1
    case "$1 $2" in
    "stop paneld") stop ;;
    "start paneld" | "restart paneld") stop; start ;;
    "restart panelfeed") [ ! -e feeds.yaml ] || {
        {panelfeed} --config feeds.yaml >/dev/null 2>&1 & echo $! >feed-pid; } ;;
    "stop panelfeed") kill "$(cat feed-pid)"; rm feed-pid ;;
    esac ;;
esac
""".replace("{paneld}", str(PANELD)).replace("{panelfeed}", str(BUILD / "panelfeed"))


class Machine:
    """A configuration file, a simulated module and, if `systemd`, a service for the two."""

    def __init__(self, folder, sim, text="", systemd=True):
        self.sim, self.config, self.socket = sim, folder / "paneld.yaml", folder / "paneld.sock"
        self.config.write_text(f"{text}listen: {{unix: paneld.sock}}\n")
        self.setup_command = [SETUP, "--config", self.config]
        self.bin = folder / "bin"
        self.bin.mkdir()
        (self.bin / "unit-config").write_text(str(self.config))
        (self.bin / "jobs").touch()
        (self.bin / "systemctl").write_text(SYSTEMCTL)
        (self.bin / "systemctl").chmod(0o755)
        # Either way, this machine's own systemctl is out of reach.
        self.env = {**os.environ, **sim.environment,
                    "PATH": f"{self.bin}:{os.environ['PATH']}" if systemd else "/nonexistent"}

    def systemctl(self, *words):
        subprocess.run([self.bin / "systemctl", *words], check=True,
                       env={**self.env, "PATH": os.environ["PATH"]})

    def start_service(self):
        self.systemctl("start", "paneld")
        self.send("sync")
        (self.bin / "jobs").write_text("")

    def crash_service(self):
        os.kill(int((self.bin / "pid").read_text()), signal.SIGKILL)
        (self.bin / "pid").unlink()
        subprocess.run(["flock", self.bin / "log", "true"], check=True)

    def close(self):
        for unit, pid_file in ("panelfeed", "feed-pid"), ("paneld", "pid"):
            if (self.bin / pid_file).exists():
                self.systemctl("stop", unit)

    @property
    def jobs(self):
        return (self.bin / "jobs").read_text().splitlines()

    def send(self, *commands):
        log = self.bin / "log"
        wait_for(lambda: "ready\n" in log.read_text(), log.read_text)
        with Client(self.socket) as client:
            return client.ok(*commands, "sync")

    def run(self, *arguments, answers=""):
        return subprocess.run([*self.setup_command, *arguments], input=answers, env=self.env,
                              text=True, capture_output=True, timeout=PATIENCE)


class Person:
    """Knows nothing but what the terminal and the glass show, and whatever is in `knows`.

    That maps words of a question to the answer: text, or bytes to type as they are.
    """

    def __init__(self, machine, lit_level=1, **knows):
        self.sim, self.lit_level, self.knows = machine.sim, lit_level, knows
        self.transcript, self.questions = "", []
        self.terminal, device = pty.openpty()
        # setsid makes it the controlling terminal, so that Ctrl-C is a signal.
        self.process = subprocess.Popen(
            ["/usr/bin/setsid", "--ctty", *machine.setup_command], env=machine.env,
            stdin=device, stdout=device, stderr=device)
        os.close(device)

    def is_lit(self):
        return not self.sim.wiring.startswith(("pcf", "mcp")) or self.sim.backpack_light() == self.lit_level

    def look(self, question, said):
        rows = self.sim.text() or [""]
        if "Is it on?" in question:
            return self.is_lit()
        if "What size" in question:
            count = re.fullmatch(r"\.\.\.4(?:\.+(\d+))+\.*", rows[0])
            return f"{count[1]}x{sum('.' in row for row in rows)}" if count else "none"
        if "last letter" in question:
            return rows[0][-1].lower()
        if "Can you read it" in question:
            return rows[0].startswith("Hello!")
        if "Which one" in question:
            sight = {"Sign: →": "arrow", "Sign: ~": "wavy"}.get(rows[0].strip(), "else")
            return re.search(rf"(\d)\) .*{sight}", said)[1]
        if "look like that" in question:
            return self.is_lit() and re.findall(r"^ +\|(.*)\|$", said, re.M) == rows
        assert "may it be written to" in question or "wired like that" in question, self.transcript
        return True

    def answer(self, said):
        question = said.splitlines()[-1]
        self.questions.append(question)
        known = [answer for words, answer in self.knows.items() if words in " ".join(said.split())]
        answer = known[0] if known else self.look(question, said)
        answer = "ny"[answer] if isinstance(answer, bool) else answer
        os.write(self.terminal, answer if isinstance(answer, bytes) else answer.encode() + b"\n")

    def converse(self):
        """Returns the exit status."""
        said = ""
        try:
            with contextlib.suppress(OSError):  # how a terminal reports its end
                while select.select([self.terminal], [], [], PATIENCE)[0]:
                    news = os.read(self.terminal, 4096).decode().replace("\r", "")
                    said, self.transcript = said + news, self.transcript + news
                    if re.search(r"\?( \[.*\])? \Z", said):
                        self.answer(said)
                        said = ""
            return self.process.wait(PATIENCE)
        finally:
            self.process.send_signal(signal.SIGKILL)
            os.close(self.terminal)

    def heard(self, words):
        return words in " ".join(self.transcript.split())
