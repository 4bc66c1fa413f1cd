"""The simulation itself: it obeys the datasheets' own examples, and each of its checks can fail."""
import os
import subprocess
import sys

import pytest

from harness.sim import Sim

# Runs under the simulation, and reaches it as any program would.
DRIVER = r"""
import fcntl, os, struct, time
time.sleep(0.05)

def spi(instructions="", data=b"", pause=0.003, hz=1000000):
    fd = os.open("/dev/spidev0.0", os.O_RDWR)
    fcntl.ioctl(fd, 0x40046b04, struct.pack("I", hz))
    frames = []
    for start, payload in (0xF8, bytes.fromhex(instructions)), (0xFA, data):
        mirrored = [int(f"{byte:08b}"[::-1], 2) for byte in payload]
        frames += [bytes([start, byte & 0xF0, byte << 4 & 0xF0]) for byte in mirrored]
    for chunk in frames if pause else [b"".join(frames)]:
        os.write(fd, chunk)
        time.sleep(pause or 0.003)

def i2c(address, *messages):
    fd = os.open("/dev/i2c-1", os.O_RDWR)
    fcntl.ioctl(fd, 0x0703, address)
    for message in messages:
        os.write(fd, bytes.fromhex(message))
        time.sleep(0.005)

def backpack(nibbles, rs=0):
    i2c(0x27, *(f"{n}{rs:x}{n}{rs | 4:x}{n}{rs:x}" for n in nibbles.replace(" ", "")))

def backpack_start():
    i2c(0x27, "fb", "f0")
    backpack("3 3 3 2 28 08 01 06 0c")
"""
DIP205_START = "spi('34 09 30 0f 01 06');"


def drive(sim, script):
    subprocess.run([sys.executable, "-S", "-c", DRIVER + script], env={**os.environ, **sim.environment},
                   check=True)


@pytest.mark.parametrize("module, wiring, script, row", [
    ("dip205-4", "spi", DIP205_START + r"spi('a0', b'Hi\xa0$')", "Hi@¤"),
    ("dip204-6", "spi", r"spi('30 06 36 09 40', bytes(16)); spi('30 0f 01 93', b' Hi')", "Hi"),
    ("dogm204", "i2c", "i2c(0x3c, '00 3a 09 06 1e 39 1b 6e 57 72 38 0f', '80 a0 40 48 69')", "Hi"),
    ("dogm204", "spi", "spi('3a 09 06 1e 39 1b 6e 57 72 3a 72', bytes([4])); spi('38 0f a0', b'@')", "@"),
    ("hd44780-20x4", "pcf8574", "backpack_start(); backpack('c0'); backpack('48 5c', rs=1)", "H¥"),
    ("dip205-4", "spi", DIP205_START + "spi('a0', b'Hi'); spi('32 34 12 32 18')", "i" + 18 * " " + "H"),
])
def test_the_datasheets_examples_work(module, wiring, script, row):
    with Sim(module, wiring) as sim:
        drive(sim, script)
        assert [text.rstrip() for text in sim.text()] == ["", row, "", ""]
        assert sim.violations() == {}


@pytest.mark.parametrize("module, wiring, script, violation", [
    ("dip205-4", "spi", "spi('80', b'ab', pause=0)", "busy"),
    ("dip205-4", "spi", "spi('', b'ab', pause=0, hz=390000)", "busy"),  # time enough only if 24 clocks count
    ("dip205-4", "spi", "spi('01 80', pause=0, hz=100000)", "busy"),
    ("dip205-4", "spi", "spi('80', hz=2000000)", "clock"),
    ("dip205-4", "spi", DIP205_START + "spi('94', b'a')", "address"),
    ("dip205-4", "spi", "spi('34 80')", "undefined"),
    ("dogm204", "i2c", "i2c(0x3c, '01 38')", "framing"),
    ("hd44780-20x4", "pcf8574", "backpack_start(); i2c(0x27, '45 41')", "setup"),
    ("hd44780-20x4", "pcf8574", "backpack_start(); i2c(0x27, '41 45 51')", "hold"),
    ("hd44780-20x4", "pcf8574", "backpack_start(); i2c(0x27, '02 06 02')", "contention"),
])
def test_a_careless_driver_is_caught(module, wiring, script, violation):
    with Sim(module, wiring) as sim:
        drive(sim, script)
        assert list(sim.violations()) == [violation]


@pytest.mark.parametrize("instructions, flashes", [
    ("30 0c 02", {}),
    ("08 0c", {"darkenings": 1}),
    ("34 03 02 30", {"darkenings": 1}),
    ("31 30", {"inversions": 2}),
    ("01", {"clears": 1}),
])
def test_a_passing_flash_is_counted(instructions, flashes):
    with Sim("dip204-6", "spi") as sim:
        drive(sim, f"spi('34 09 30 0c {instructions}')")
        assert sim.glass().lit
        assert sim.flashes() == flashes


def test_an_ssd1803a_sends_a_dummy_byte_before_its_ram_on_i2c():
    with Sim("dogm204", "i2c", dummy_read=False) as sim:
        drive(sim, """
i2c(0x3c, '80 80 40 48 69', '80 80', '40')
fd = os.open("/dev/i2c-1", os.O_RDWR)
fcntl.ioctl(fd, 0x0703, 0x3c)
assert os.read(fd, 3)[1:] == b'Hi'
""")
        assert sim.violations() == {}
