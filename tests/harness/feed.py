"""Runs panelfeed, and Debian's Mosquitto and mpd for it to talk to, all on loopback."""
import contextlib
import getpass
import json
import os
import re
import shutil
import signal
import struct
import subprocess
import tempfile
import wave
from pathlib import Path

from harness.daemon import BUILD, PATIENCE, connect, hold_port, wait_for
from harness.programs import environment

PANELFEED = BUILD / "panelfeed"


class Service:
    """A program with a folder of its own, which can be stopped and started again within a `with` block."""

    def __init__(self):
        self.dir = Path(tempfile.mkdtemp(prefix="panelfeed-"))
        self.process, self.env = None, None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            if self.process:
                self.stop()
        finally:
            shutil.rmtree(self.dir)

    @property
    def log(self):
        return (self.dir / "log").read_text(errors="replace")

    def start(self):
        with open(self.dir / "log", "wb") as log:
            self.process = subprocess.Popen(self.command(), env=self.env, stdin=subprocess.DEVNULL,
                                            stdout=log, stderr=log)
        wait_for(lambda: self.process.poll() is not None or self.is_ready(), lambda: self.log)
        assert self.process.poll() is None, self.log
        return self

    def stop(self, how=signal.SIGKILL):
        process, self.process = self.process, None
        process.send_signal(how)
        try:
            return process.wait(PATIENCE)
        finally:
            process.kill()


class Feeder(Service):
    """panelfeed for the daemon at this address. Keyword arguments are the keys of feeds.yaml."""

    def __init__(self, address, **config):
        super().__init__()
        self.file, self.env, self.config = self.dir / "feeds.yaml", environment(address), {}
        self.configure(**config)

    def configure(self, **config):
        """Rewrites the file with these keys replaced; None takes one out."""
        self.config = {key: value for key, value in {**self.config, **config}.items() if value is not None}
        self.file.write_text(json.dumps(self.config, ensure_ascii=False, indent=1, default=str))

    def command(self):
        return [PANELFEED, "--config", self.file]

    def is_ready(self):
        return "panelfeed: ready\n" in self.log

    def stop(self, how=signal.SIGTERM):
        """A clean stop must exit with 0, which is also how the sanitizers get their say."""
        assert super().stop(how) == (-how if how == signal.SIGKILL else 0), self.log

    def run(self, *options):
        """Returns the exit code and all output."""
        done = subprocess.run([*self.command(), *options], env=self.env, text=True, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, timeout=PATIENCE)
        return done.returncode, done.stdout

    def reload(self, **config):
        """Returns what it logged about it."""
        before = len(self.log)
        self.configure(**config)
        self.process.send_signal(signal.SIGHUP)
        return self.wait_log("reloaded|reload failed", before)

    def wait_log(self, pattern, start=0):
        wait_for(lambda: re.search(pattern, self.log[start:]), lambda: f"{pattern!r} in {self.log!r}")
        return self.log[start:]


class Server(Service):
    """Its port stays bound while it is stopped, so that nobody else can take it."""

    def __init__(self):
        super().__init__()
        self.holder = hold_port()
        self.address = self.holder.getsockname()
        self.settings = {"host": "127.0.0.1", "port": self.address[1]}

    def __exit__(self, *_):
        with self.holder:
            super().__exit__()

    def is_ready(self):
        with contextlib.suppress(ConnectionRefusedError), connect(self.address):
            return True


def make_certificate(folder, name):
    """A self-signed one for localhost, which is its own CA."""
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1",
                    "-nodes", "-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost",
                    "-keyout", folder / f"{name}.key", "-out", folder / f"{name}.pem"],
                   check=True, capture_output=True)
    return folder / f"{name}.pem"


class Mosquitto(Server):
    """With a password, its port takes only TLS and that log-in. The tests' own clients use a socket."""

    def __init__(self, password=None):
        super().__init__()
        self.unix = self.dir / "socket"
        lines = [f"user {getpass.getuser()}", "per_listener_settings true", "max_queued_messages 0",
                 f"listener 0 {self.unix}", "allow_anonymous true", "listener %d %s" % self.address[::-1]]
        if password:
            subprocess.run(["mosquitto_passwd", "-b", "-c", self.dir / "users", "lcd", password], check=True)
            (self.dir / "password").write_text(password + "\n")
            certificate = make_certificate(self.dir, "broker")
            lines += [f"certfile {certificate}", f"keyfile {self.dir}/broker.key",
                      f"password_file {self.dir}/users"]
            self.settings.update(host="localhost", user="lcd", password_file=self.dir / "password",
                                 ca_file=certificate)
        else:
            lines += ["allow_anonymous true"]
        (self.dir / "conf").write_text("\n".join(lines) + "\n")

    def command(self):
        return ["/usr/sbin/mosquitto", "-c", self.dir / "conf"]

    def client(self, *filters):
        return MqttClient(self.unix, *filters)


class MqttClient:
    """MQTT 3.1.1 at QoS 0."""

    def __init__(self, address, *filters):
        self.sock = connect(address)
        self.input = self.sock.makefile("rb")
        self.send(0x10, self.string("MQTT") + b"\x04\x02\x00\x00" + self.string(""))
        assert self.packet() == (0x20, b"\0\0")
        if filters:
            self.send(0x82, b"\0\1" + b"".join(self.string(each) + b"\0" for each in filters))
            assert self.packet()[0] == 0x90

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.input.close()
        self.sock.close()

    @staticmethod
    def string(text):
        return struct.pack("!H", len(text.encode())) + text.encode()

    def send(self, kind, body):
        head, size = bytes([kind]), len(body)
        while size > 127:
            head, size = head + bytes([size & 127 | 128]), size >> 7
        self.sock.sendall(head + bytes([size]) + body)

    def packet(self):
        kind, size = self.input.read(1)[0], 0
        for shift in range(0, 28, 7):
            size |= ((byte := self.input.read(1)[0]) & 127) << shift
            if byte < 128:
                return kind, self.input.read(size)

    def publish(self, topic, payload, retain=False):
        body = payload if isinstance(payload, bytes) else payload.encode()
        self.send(0x30 | retain, self.string(topic) + body)

    def receive(self):
        """The next topic and payload."""
        _, body = self.packet()
        end = 2 + int.from_bytes(body[:2], "big")
        return body[2:end].decode(), body[end:].decode()

    def next(self, topic, wanted=lambda payload: True):
        """Passes over other messages."""
        return next(text for name, text in iter(self.receive, None) if name == topic and wanted(text))


class Mpd(Server):
    """It plays silence into nothing."""

    def __init__(self, password=None):
        super().__init__()
        self.password = password
        (self.dir / "music").mkdir()
        lines = [f'music_directory "{self.dir}/music"', f'db_file "{self.dir}/db"', 'zeroconf_enabled "no"',
                 'bind_to_address "127.0.0.1"', f'port "{self.address[1]}"',
                 'audio_output {', 'type "null"', 'name "none"', 'mixer_type "software"', '}']
        if password:
            lines += [f'password "{password}@read,add,control,admin"']
            (self.dir / "password").write_text(password + "\n")
            self.settings["password_file"] = self.dir / "password"
        (self.dir / "conf").write_text("\n".join(lines) + "\n")

    def command(self):
        return ["mpd", "--no-daemon", "--stderr", self.dir / "conf"]

    def add_song(self, name, seconds, **tags):
        """Before the first start. The tags are RIFF's: INAM is the title, IART the artist, IPRD the album."""
        path = self.dir / "music" / name
        with wave.open(str(path), "wb") as song:
            song.setparams((1, 1, 8000, 0, "NONE", ""))
            song.writeframes(b"\x80" * 8000 * seconds)
        texts = {key: text.encode() + b"\0" * (2 - len(text.encode()) % 2) for key, text in tags.items()}
        info = b"INFO" + b"".join(key.encode() + struct.pack("<I", len(x)) + x for key, x in texts.items())
        riff = path.read_bytes()[8:] + b"LIST" + struct.pack("<I", len(info)) + info
        path.write_bytes(b"RIFF" + struct.pack("<I", len(riff)) + riff)

    def ask(self, *commands):
        """Returns the answers, or None if one was refused."""
        lines = ["command_list_begin", *[f"password {self.password}"] * bool(self.password), *commands,
                 "command_list_end\n"]
        with connect(self.address) as sock, sock.makefile("r") as answers:
            answers.readline()
            sock.sendall("\n".join(lines).encode())
            said = ""
            while not (line := answers.readline()).startswith(("OK", "ACK")):
                assert line, self.log
                said += line
        return said + line if line == "OK\n" else None

    def play(self, name, *more):
        wait_for(lambda: self.ask("clear", f'add "{name}"', "play 0", *more), lambda: self.log)


def values(daemon):
    """The daemon's values by name."""
    return dict(match.groups() for line in daemon.ok("dump")
                if (match := re.fullmatch(r"cmd set (\S+) (.*)", line)))


def descendants_of(feeder):
    """The ids of the live processes that have inherited this feeder's environment."""
    mark, found = f"PANELD={feeder.env['PANELD']}\0".encode(), []
    for pid in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError):
            if mark in Path(f"/proc/{pid}/environ").read_bytes():
                found.append(int(pid))
    return [pid for pid in found if not feeder.process or pid != feeder.process.pid]
