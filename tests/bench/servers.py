"""The two servers, each on a simulated module of its own, and one client for both."""
import contextlib
import json
import os
import re
import socket
import subprocess
import sysconfig
import time
from pathlib import Path

from harness.daemon import PANELD, PATIENCE, wait_for
from harness.sim import Sim

MODULE_ON = {"spi": "dip204-6", "gpio4": "dip204-6",
             **dict.fromkeys(["pcf8574", "mcp23008", "mcp23017"], "hd44780-20x4")}

LCDD_SETTINGS = """
[server]
DriverPath=/usr/lib/{architecture}/lcdproc/
Driver=hd44780
Bind=127.0.0.1
Port={port}
ServerScreen=no
Heartbeat=off
Foreground=yes
ReportToSyslog=no
User=nobody
[hd44780]
Size=20x4
{bus}
"""
LCDD_BUSES = {
    "spi": ["ConnectionType=spi", "Device=/dev/spidev0.0", "ExtendedMode=yes", "CharMap=ea_ks0073"],
    "pcf8574": ["ConnectionType=i2c", "Device=/dev/i2c-1", "Port=0x27", "Backlight=yes",
                *(f"i2c_line_{name}={1 << port:#04x}"
                  for port, name in enumerate("RS RW EN BL D4 D5 D6 D7".split()))],
    "mcp23017": ["ConnectionType=piplate", "Device=/dev/i2c-1", "Port=0x20", "Backlight=yes"],
}


def free_ports(count):
    with contextlib.ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [probe.getsockname()[1] for probe in probes]


class Client:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.replies = self.socket.makefile("rb")

    def send(self, *commands):
        self.socket.sendall("".join(command + "\n" for command in commands).encode())

    def expect(self, count):
        while count:
            line = self.replies.readline()
            if not line.startswith((b"listen", b"ignore")):
                assert line.startswith((b"OK", b"success", b"connect", b"noop")), line
                count -= 1

    def ask(self, *commands):
        self.send(*commands)
        self.expect(len(commands))

    def close(self):
        self.replies.close()
        self.socket.close()


class Lcdproc(Client):
    ping = "noop"

    def __init__(self, server):
        super().__init__(server.lcdproc_port)
        self.ask("hello")

    def open_rows(self):
        self.ask("screen_add s", "screen_set s -priority foreground",
                 *(f"widget_add s r{row} string" for row in range(1, 5)))

    @staticmethod
    def row(number, text):
        return f'widget_set s r{number} 1 {number} "{text}"'


class Native(Client):
    ping = "ping"

    def __init__(self, server):
        super().__init__(server.native_port)

    def open_rows(self):
        pass

    @staticmethod
    def row(number, text):
        return f"line {number} {text}"


class Server:
    """`spin` makes transfers end on the dot, which is right for times and wrong for processor shares."""

    def __init__(self, wiring="spi", spin=True):
        # LCDd sets no SPI clock, so it is given the fastest that the module can follow.
        self.sim = Sim(MODULE_ON[wiring], wiring, spi_hz=1_000_000, spin=spin)
        self.sim.set(busy_until=0)  # LCDd takes it that the module has been powered for a while
        self.lcdproc_port, self.native_port = free_ports(2)
        self.clients = []
        with open(self.sim.root / "log", "wb") as log:
            self.process = subprocess.Popen(self.command(self.sim.root / "settings"), stdout=log, stderr=log,
                                            env={**os.environ, **self.sim.environment})

    def __enter__(self):
        try:
            wait_for(self.is_up, f"{self.name} to start")
        except BaseException:
            self.__exit__(True)
            raise
        return self

    def __exit__(self, failed, *_):
        self.process.kill()
        self.process.wait()
        for client in self.clients:
            client.close()
        log, violations = (self.sim.root / "log").read_text(errors="replace"), self.sim.violations()
        self.sim.__exit__()
        if failed:
            print(log)
        elif violations and self.name == "paneld":
            raise AssertionError(f"paneld broke the controller's timing: {violations}")

    def is_up(self):
        assert self.process.poll() is None, f"{self.name} has exited"
        with contextlib.suppress(ConnectionRefusedError):
            Client(self.lcdproc_port).close()
            return self.sim["display"]

    def connect(self, protocol):
        self.clients.append(protocol(self))
        return self.clients[-1]

    def show(self, client, rows):
        """Returns the writes that it took, once the glass shows the rows and the bus is at rest."""
        first, wanted = self.sim["writes"], [row.ljust(20) for row in rows]
        client.ask(*(client.row(number, text) for number, text in enumerate(rows, 1)))
        self.await_glass(wanted)
        return self.sim.writes(first)

    def await_glass(self, rows):
        # Looking takes the simulation's lock, so do that only once the writes have stopped.
        def at_rest():
            writes = self.sim["writes"]
            time.sleep(0.01)
            return self.sim["writes"] == writes

        wait_for(lambda: at_rest() and self.sim.text() == rows, f"{self.name} to show {rows}")

    def proc(self, file, key):
        text = Path(f"/proc/{self.process.pid}/{file}").read_text()
        return int(re.search(rf"^{key}:\s+(\d+)", text, re.M)[1])

    def processor_seconds(self):
        return int(Path(f"/proc/{self.process.pid}/schedstat").read_text().split()[0]) / 1e9


class Paneld(Server):
    name = "paneld"

    def command(self, settings):
        settings.write_text(json.dumps({
            "display": {"module": self.sim.name, "bus": self.sim.bus()},
            "listen": {"tcp": f"127.0.0.1:{self.native_port}", "lcdproc": f"127.0.0.1:{self.lcdproc_port}"},
            "lcdproc": {"heartbeat": "off"}}))
        return [PANELD, "--config", settings]


class Lcdd(Server):
    name = "LCDd"

    def command(self, settings):
        settings.write_text(LCDD_SETTINGS.format(
            architecture=sysconfig.get_config_var("MULTIARCH"), port=self.lcdproc_port,
            bus="\n".join(LCDD_BUSES[self.sim.wiring])))
        return ["/usr/sbin/LCDd", "-c", settings]
