"""Reads a display's text from QEMU's record of its GPIO pins, by the datasheets alone.

It shares no code with the daemon or with tests/sim/. The record has no times, so only order counts.
"""
import re


class Controller:
    """As much of an HD44780, or of a KS0073 with four lines, as text needs."""

    def __init__(self, trace):
        self.trace, self.position, self.levels = trace, 0, [0] * 8
        self.address, self.extended, self.eight_bits, self.on = None, False, True, False
        self.ram = {}

    def instruction(self, byte):
        if byte & 0x80:
            self.address = None if self.extended else byte & 0x7f
        elif byte & 0x40:
            self.address = None  # glyphs or icons follow
        elif byte & 0x20:
            self.eight_bits = bool(byte & 0x10)
            self.extended = self.HAS_EXTENSION and bool(byte & 0x04)
        elif byte == 0x01:
            self.address, self.ram = 0, dict.fromkeys(range(128), 0x20)
        elif byte >> 1 == 1 and not self.extended:
            self.address = 0
        elif byte >> 3 == 1 and not self.extended:
            self.on = bool(byte & 0x04)

    def write(self, is_data, byte):
        if not is_data:
            self.instruction(byte)
        elif self.address is not None:
            self.ram[self.address] = byte
            self.address = self.LINE_ENDS.get(self.address, self.address + 1)

    def catch_up(self):
        with open(self.trace, "rb") as trace:
            trace.seek(self.position)
            news = trace.read().rpartition(b"\n")
        self.position += len(news[0] + news[1])
        for pin, level in re.findall(rb"setting output (\d) to (\d)", news[0]):
            if self.levels[int(pin)] != int(level):
                self.levels[int(pin)] = int(level)
                self.edge(int(pin), int(level))

    def forget(self):
        """From now on, only what is written again is seen."""
        self.catch_up()
        self.ram = {}

    def rows(self):
        """A cell that was never written is a ?, and the rows of a display that is off are None."""
        self.catch_up()
        return ["".join(chr(self.ram.get(start + column, 0x3f)) for column in range(20)) if self.on else None
                for start in self.ROW_STARTS]


class Parallel(Controller):
    """An HD44780 with RS on line 0, E on 1 and D4 to D7 on 2 to 5. It takes them as E falls."""

    ROW_STARTS, LINE_ENDS, HAS_EXTENSION = [0x00, 0x40, 0x14, 0x54], {0x27: 0x40, 0x67: 0x00}, False
    high = None

    def edge(self, pin, level):
        if (pin, level) != (1, 0):
            return
        nibble = sum(bit << place for place, bit in enumerate(self.levels[2:6]))
        if self.eight_bits:
            self.write(self.levels[0], nibble << 4)
        elif self.high is None:
            self.high = nibble
        else:
            byte, self.high = self.high << 4 | nibble, None
            self.write(self.levels[0], byte)


class Serial(Controller):
    """A KS0073 with SCLK on line 0, SID on 1 and CS on 2. It takes SID as SCLK rises."""

    # Five ones, R/W, RS and a zero; then each half of the byte, low bit first, and four zeros.
    FRAME = re.compile("111110([01])0([01]{4})0000([01]{4})0000")
    ROW_STARTS, HAS_EXTENSION = [0x00, 0x20, 0x40, 0x60], True
    LINE_ENDS = {0x13: 0x20, 0x33: 0x40, 0x53: 0x60, 0x73: 0x00}
    bits = ""

    def edge(self, pin, level):
        if pin == 2:
            self.bits = ""
        elif (pin, level) == (0, 1) and not self.levels[2]:
            # A frame starts at its ones. The kernel's spi-gpio first lifts SCLK to idle, with CS low.
            self.bits = (self.bits + str(self.levels[1])).lstrip("0")
        if len(self.bits) == 24:
            frame = self.FRAME.fullmatch(self.bits)
            assert frame, f"{self.bits} is not a write"
            self.bits = ""
            self.write(frame[1] == "1", int((frame[2] + frame[3])[::-1], 2))
