"""A daemon on a simulated module."""
import collections

from harness.daemon import Daemon, padded, wait_for
from harness.sim import MODULES, Sim

SAMPLE = ["pi@nas $4 [ok]", "a_b {x|y} ♠"]
SPADE = bytes([0x04, 0x0E, 0x1F, 0x1F, 0x15, 0x04, 0x0E, 0x00])


class Setup(collections.namedtuple("Setup", "module wiring i2c_hz read_back", defaults=[100_000, False])):
    def __str__(self):
        clock = f"-{self.i2c_hz // 1000}kHz" if self.wiring in ("i2c", "pcf8574") else ""
        return f"{self.module}-{self.wiring}{clock}{'-read_back' * self.read_back}"


def setups(modules=MODULES, clocks=(400_000,), read_backs=(False,)):
    """Every way to wire these modules."""
    return [Setup(module, wiring, hz, read_back)
            for module in modules for wiring in MODULES[module].wirings
            for hz in (clocks if wiring in ("i2c", "pcf8574") else clocks[:1]) for read_back in read_backs]


# The modules that differ in how they are driven.
ONE_OF_EACH = ["dip204-6", "dip205-4", "dogm204", "hd44780-20x4"]
EACH_BUS = [Setup("dip204-6", "gpio4"), Setup("hd44780-20x4", "gpio8"), Setup("dip204-6", "spi"),
            Setup("dogm204", "i2c"), Setup("hd44780-20x4", "pcf8574", 400_000)]


class Wired(Daemon):
    """`board` holds settings of the Sim, `bus` and `display` replace keys of the configuration.

    Repair happens only when a test asks for it, so that writes can be counted.
    """

    def __init__(self, setup, board=None, bus=None, display=None, **config):
        self.sim = Sim(setup.module, setup.wiring, i2c_hz=setup.i2c_hz, **board or {})
        self.sim.publish_i2c_clock()
        super().__init__(env=self.sim.environment, **config, display={
            "module": setup.module, "bus": {**self.sim.bus(setup.read_back), **(bus or {})},
            "read_back": setup.read_back, "repair_every": "off", "max_fps": 1000, **(display or {})})

    def close(self):
        with self.sim:
            super().close()

    def draw(self, *commands):
        """Returns the writes that the commands led to."""
        self.ok("sync")
        first = self.sim["writes"]
        self.ok("begin", *commands, "commit", "sync")
        return self.sim.writes(first)

    def padded(self, *rows):
        return padded(*rows, width=self.sim.module.columns, height=self.sim.module.rows)

    def send_sample(self):
        """Text that is not ASCII on most of the ROMs, a glyph, and icons where there are any."""
        icons = ["icon mail blink", "icon up on", "icon battery 2"] if self.sim.module.icons else []
        self.ok("glyph ♠ " + SPADE.hex(" "), f"line 1 {SAMPLE[0]}", f"line 2 {SAMPLE[1]}", *icons)

    def check_sample(self):
        sim, column = self.sim, SAMPLE[1].index("♠") + 1
        with sim.locked():
            glass, text, spade = sim.glass(), sim.text(), sim.glyph(2, column)
        assert glass.lit and not glass.inverted and not any(glass.scrolled)
        assert spade == SPADE
        assert text == self.padded(SAMPLE[0], SAMPLE[1].replace("♠", text[1][column - 1]))
        icons = {2: 0x50, 12: 0x10, 15: 0x1C} if sim.module.icons else {}
        assert glass.icons == bytes(icons.get(address, 0) for address in range(16))
        if sim.module.model == "ssd1803a":
            assert (glass.contrast, glass.top_view, glass.rom) == (50, False, 0)

    def show_sample(self):
        self.send_sample()
        self.ok("sync")
        self.check_sample()
        return self

    def await_repairs(self):
        """Until a whole periodic repair has begun and ended."""
        due = self.stats()["repairs_total"] + 2
        wait_for(lambda: self.stats()["repairs_total"] >= due, lambda: self.log)

    def cut_power_between_repairs(self):
        display = self.config["display"]
        self.reload(display={**display, "repair_every": "off"})
        self.ok("sync")
        self.sim.strike("power cut")
        self.reload(display=display)
