"""A simulated module behind the kernel's GPIO, SPI and I2C interfaces; tests/sim/ is the other half.

A program started with `Sim.environment` finds it at /dev/gpiochip0, /dev/spidev0.0 and /dev/i2c-1.
"""
import collections
import contextlib
import ctypes
import functools
import mmap
import os
import shutil
import struct
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
LIBRARY = Path(os.environ.get("PANELD_BUILD", TESTS.parent / "build")) / "sim.so"

# In the order of the enums in sim.h.
MODELS = ["hd44780", "ks0073", "ssd1803", "rw1073", "ssd1803a", "ws0010", "us2066"]
WIRINGS = ["gpio4", "gpio8", "spi", "i2c", "pcf8574", "mcp23008", "mcp23017"]
RAMS = ["ddram", "cgram", "segram", "parameter"]
FAULTS = [None, "power cut", "lost nibble", "spike", "bus error"]
VIOLATIONS = ["busy", "pulse", "setup", "hold", "framing", "clock", "address", "contention", "undefined"]

Module = collections.namedtuple("Module", "model rows columns icons wirings split", defaults=[False])
PARALLEL = ["gpio4", "gpio8", "pcf8574"]
MODULES = {
    "dip204-6": Module("ks0073", 4, 20, True, PARALLEL + ["spi"]),
    "dip203-6": Module("ssd1803", 4, 20, True, PARALLEL + ["spi"]),
    "dip204-4": Module("ks0073", 4, 20, False, PARALLEL + ["spi"]),
    "dip203-4": Module("ssd1803", 4, 20, False, PARALLEL + ["spi"]),
    "dip205-4": Module("rw1073", 4, 20, False, PARALLEL + ["spi"]),
    "dogm204": Module("ssd1803a", 4, 20, False, PARALLEL + ["spi", "i2c"]),
    "hd44780-20x4": Module("hd44780", 4, 20, False, PARALLEL),
    "hd44780-16x2": Module("hd44780", 2, 16, False, PARALLEL),
}
OLEDS = {
    "ws0010-16x2": Module("ws0010", 2, 16, False, PARALLEL),
    "us2066-16x2": Module("us2066", 2, 16, False, PARALLEL + ["spi", "i2c"]),
}


def module_named(name):
    """One of MODULES, or any size of a controller that has a 16x2 there or in OLEDS."""
    if name in MODULES:
        return MODULES[name]
    series, size, *kind = name.split("-")
    columns, rows = map(int, size.split("x"))
    split = kind == ["split"] or (rows == 1 and columns >= 16 and columns % 2 == 0 and not kind)
    return {**MODULES, **OLEDS}[f"{series}-16x2"]._replace(rows=rows, columns=columns, split=split)


# The board, as in board.c. The backlight is only a line that the tests look at.
RS, E, RW, RESET, BACKLIGHT = 7, 8, 11, 17, 4
DATA = [5, 6, 12, 13, 25, 24, 23, 18]
USUAL_BACKPACK = {"rs": 0, "rw": 1, "e": 2, "backlight": 3, "data": [4, 5, 6, 7]}
# Adafruit's backpack, and its plate, where B0 is 8. The bits of sim["pressed"] are the plate's buttons.
MCP_BOARDS = {"mcp23008": {"rs": 1, "e": 2, "backlight": 7, "data": [3, 4, 5, 6]},
              "mcp23017": {"rs": 15, "rw": 14, "e": 13, "backlight": 6, "data": [12, 11, 10, 9]}}
GLYPH_MARKS = "⓪①②③④⑤⑥⑦"

Glass = collections.namedtuple("Glass",
                               "lit inverted rom top_view contrast tall lines codes glyphs scrolled icons")
Line = collections.namedtuple("Line",
                              "holder output level active_low bias outside edges uapi stream consumer")
Write = collections.namedtuple("Write", "time rs byte ram address")
GLASS, LINE, WRITE = struct.Struct("7B160s64s4s16s"), struct.Struct("9i32s"), struct.Struct("q4B4x")


class Field(ctypes.Structure):
    _fields_ = [("name", ctypes.c_char_p), ("offset", ctypes.c_long), ("size", ctypes.c_long)]


@functools.cache
def library():
    return ctypes.CDLL(str(LIBRARY))


@functools.cache
def fields():
    table, found = ctypes.pointer(Field.in_dll(library(), "sim_fields")), {}
    while (field := table[len(found)]).name:
        found[field.name.decode()] = slice(field.offset, field.offset + field.size)
    return found


@functools.cache
def rom(name):
    """The 256 characters of a ROM, with a circled digit for each of the user's glyphs."""
    lines = (TESTS / "sim" / "roms.txt").read_text(encoding="utf-8").split("\n")
    return 2 * GLYPH_MARKS + "".join(line[-17:-1] for line in lines if line.startswith(name + " "))


class Sim:
    """One powered module. It keeps its state across the programs that are run on it.

    `sim["name"]` reads or sets a number in the state that control.c lists, `sim.memory("name")` an array.
    """

    def __init__(self, module, wiring, oscillator_percent=72, i2c_hz=100_000, backpack=None,
                 labels=("pinctrl-sim", "expander-sim"), **settings):
        backpack = backpack or MCP_BOARDS.get(wiring, USUAL_BACKPACK)
        self.module, self.wiring, self.backpack = module_named(module), wiring, backpack
        self.name = module
        self.root = Path(tempfile.mkdtemp(prefix="paneld-sim-"))
        with open(self.root / "state", "w+b") as state:
            state.truncate(ctypes.c_long.in_dll(library(), "sim_size").value)
            self._memory = memoryview(mmap.mmap(state.fileno(), 0))
        self._pointer = ctypes.byref(ctypes.c_char.from_buffer(self._memory))
        library().sim_create(self._pointer)
        self.memory("directory")[:len(bytes(self.root))] = bytes(self.root)
        struct.pack_into("32s32s", self.memory("labels"), 0, *map(str.encode, labels))
        ports = [backpack["rs"], backpack.get("rw", -1), backpack["e"], backpack.get("backlight", -1)]
        struct.pack_into("8i", self.memory("backpack"), 0, *ports, *backpack["data"])
        self.set(**{
            "model": MODELS.index(self.module.model), "rows": self.module.rows,
            "columns": self.module.columns, "has_icons": self.module.icons, "wiring": WIRINGS.index(wiring),
            "oscillator_percent": oscillator_percent, "floating_nibble": 0xF, "spi_hz": 125_000_000,
            "i2c_hz": i2c_hz, "i2c_address": {"i2c": 0x3C, "pcf8574": 0x27}.get(wiring, 0x20),
            "buttons": 0x1F * (wiring == "mcp23017"),
            "split": self.module.split, "dummy_read": True, **settings})
        for chip in "gpiochip0", "gpiochip1":
            self.write_file(f"/sys/bus/gpio/devices/{chip}/dev", b"254:0\n")
        (self.root / "dev").mkdir()
        self.plug_in()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        shutil.rmtree(self.root)

    @property
    def environment(self):
        asan = ":".join(filter(None, [os.environ.get("ASAN_OPTIONS"), "verify_asan_link_order=0"]))
        return {"PANELD_SIM": str(self.root / "state"), "LD_PRELOAD": str(LIBRARY), "ASAN_OPTIONS": asan}

    def bus(self, read_back=False):
        """The `bus` setting that matches the wiring."""
        if self.wiring == "spi":
            return {"type": "spi", "device": "/dev/spidev0.0"}
        if self.wiring in ("i2c", "pcf8574", *MCP_BOARDS):
            return {"type": self.wiring, "device": "/dev/i2c-1", "address": self["i2c_address"]}
        return {"type": "gpio", "chip": f"/dev/gpiochip{self['wired_chip']}", "rs": RS, "e": E,
                "data": DATA[4:] if self.wiring == "gpio4" else DATA, **({"rw": RW} if read_back else {})}

    # The shared state

    def memory(self, name):
        return self._memory[fields()[name]]

    def __getitem__(self, name):
        return int.from_bytes(self.memory(name), "little", signed=True)

    @contextlib.contextmanager
    def locked(self):
        """Keeps the bus still, and afterwards lets the glass follow any change."""
        library().sim_lock(self._pointer)
        try:
            yield
            library().glass_update(self._pointer)
        finally:
            library().sim_unlock(self._pointer)

    def set(self, **values):
        with self.locked():
            for name, value in values.items():
                self.memory(name)[:] = int(value).to_bytes(len(self.memory(name)), "little", signed=True)

    # What a person would see

    def glass(self):
        with self.locked():
            return Glass(*GLASS.unpack(self.memory("glass")))

    def text(self):
        """The rows, read through the ROM; none while the glass is dark."""
        glass = self.glass()
        names = (["hd44780-a00", "hd44780-a02"] if self.module.model in ("hd44780", "ws0010")
                 else ["ks0073", "ssd1803a-b", "ssd1803a-c", "ssd1803a-c"])
        return ["".join(rom(names[glass.rom])[code] for code in glass.codes[40 * row:][:self.module.columns])
                for row in range(glass.lines)]

    def glyph(self, row, column):
        """The eight rows of dots in a cell (counted from 1), or None if it comes from the ROM."""
        glass = self.glass()
        code = glass.codes[40 * (row - 1) + column - 1]
        return glass.glyphs[code % 8 * 8:][:8] if code < 16 else None

    def cursor(self):
        """(row, column, underline, blinking block), or None if none shows."""
        with self.locked():
            if self["cursor_row"] < 0 or not (self["cursor"] or self["blink"]):
                return None
            return self["cursor_row"] + 1, self["cursor_column"] + 1, self["cursor"], self["blink"]

    def flashes(self):
        """How often a lit glass has gone dark, been inverted or been cleared."""
        return {name: self[name] for name in ("darkenings", "inversions", "clears") if self[name]}

    def violations(self):
        counts = zip(VIOLATIONS, self.memory("violations").cast("q"))
        return {name: count for name, count in counts if count}

    def forget(self):
        """Zeroes the counts of violations, flashes and changes."""
        with self.locked():
            self.memory("violations")[:] = bytes(len(self.memory("violations")))
            self.set(darkenings=0, inversions=0, clears=0, changes=0)

    def writes(self, since=0):
        """The bytes that the controller took, from number `since` on (see sim["writes"])."""
        log = self.memory("log")
        with self.locked():
            numbers = range(since, self["writes"])
            assert len(numbers) * WRITE.size <= len(log), "the log has wrapped"
            entries = [WRITE.unpack_from(log, number * WRITE.size % len(log)) for number in numbers]
        return [Write(time, rs, byte, RAMS[ram], address) for time, rs, byte, ram, address in entries]

    # The board

    def line(self, number):
        return Line(*LINE.unpack_from(self.memory("lines"), number * LINE.size))

    def pull(self, number, level):
        """Connects an input to 0 or 1, or with None to nothing."""
        with self.locked():
            library().board_pull(self._pointer, number, -1 if level is None else level)

    def hold(self, number, driver):
        """Gives a line to a kernel driver, or with None takes it back."""
        line = self.line(number)._replace(holder=-1 if driver else 0, consumer=(driver or "").encode())
        with self.locked():
            LINE.pack_into(self.memory("lines"), number * LINE.size, *line)

    def backpack_light(self):
        return self.memory("backpack").cast("i")[8] >> self.backpack["backlight"] & 1

    def write_file(self, path, content):
        file = self.root / path.lstrip("/")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)

    def publish_i2c_clock(self):
        self.write_file("/sys/class/i2c-dev/i2c-1/device/of_node/clock-frequency",
                        struct.pack(">I", self["i2c_hz"]))

    def add_led(self, name, most):
        self.write_file(f"/sys/class/leds/{name}/max_brightness", b"%d\n" % most)
        self.write_file(f"/sys/class/leds/{name}/brightness", b"0\n")

    def brightness(self, name):
        """None for the instant in which it is being written."""
        text = (self.root / "sys/class/leds" / name / "brightness").read_text()
        return int(text) if text else None

    # Faults. There are also `failing`, `forbidden` and `address_held` to set.

    def unplug(self):
        for node in (self.root / "dev").iterdir():
            node.unlink()
        self.set(plugged=self["plugged"] + 1)

    def plug_in(self):
        """The module gets its power as the device nodes appear."""
        with self.locked():
            library().sim_power_on(self._pointer)
        for node in "gpiochip0", "gpiochip1", "spidev0.0", "i2c-1":
            (self.root / "dev" / node).touch()

    def strike(self, fault, after_writes=0):
        """One of FAULTS: now, or in the middle of whatever is sent next."""
        with self.locked():
            if after_writes:
                self.set(trap=FAULTS.index(fault), trap_countdown=after_writes)
            else:
                library().sim_strike(self._pointer, FAULTS.index(fault))

    def struck(self):
        """Whether the last fault has happened yet."""
        with self.locked():
            return not (self["trap_countdown"] or self["nibble_lost"])

    def register_ranges(self):
        """How many values each of this controller's registers can have."""
        ranges = dict.fromkeys("dl n display cursor blink increment entry_shift".split(), 2)
        model = self.module.model
        if model == "ws0010":
            return {**ranges, "booster": 2, "graphics": 2, "font_table": 4}
        if model != "hd44780":
            ranges.update(dict.fromkeys("nw fw re be pd rev inverting_cursor shift_per_line".split(), 2),
                          shift_lines=16)
        if model in ("ks0073", "ssd1803", "ssd1803a", "us2066"):
            ranges.update(scroll_lines=16, scroll_dots=49)
        if model == "ssd1803a":
            ranges.update(dict.fromkeys("is tall icons_on booster divider".split(), 2), tall_layout=4, view=4,
                          rom=3, coefficient=8, bias=4, frequency=8, gain=8, contrast=64)
        elif model == "us2066":
            ranges.update(dict.fromkeys("is tall sd fade alternating_segments".split(), 2), tall_layout=4,
                          view=4, rom=3, contrast=256)
            del ranges["dl"], ranges["pd"]
        elif model != "hd44780":
            ranges.update(lp=2, bid=2)
        return ranges

    def scramble(self, chance):
        """Leaves every register and all RAM in a random state."""
        with self.locked():
            self.set(**{name: chance.randrange(size) for name, size in self.register_ranges().items()})
            for ram in "ddram", "cgram", "segram":
                self.memory(ram)[:] = chance.randbytes(len(self.memory(ram)))
            struct.pack_into("4i", self.memory("rotation"), 0, *(chance.randrange(20) for _ in range(4)))
            self.set(second_half=not self["dl"] and chance.randrange(2),
                     first_nibble=chance.randrange(16) << 4)

    def corrupt(self, ram, address, bits):
        with self.locked():
            self.memory(ram)[address] ^= bits
