"""paneld-setup --from-lcdd. Debian's LCDd, on the same simulated module, judges what a file means."""
import contextlib
import re
import subprocess
import sysconfig

import pytest

from harness.daemon import PATIENCE, ROOT, wait_for
from harness.person import BOARDS, SETUP, Machine
from harness.programs import Program
from harness.sim import Sim

SAMPLE = (ROOT / "tests/fuzz/seeds/lcdd/backpack").read_text()
USUAL = [f"i2c_line_{name}={1 << port:#04x}" for port, name in enumerate("RS RW EN BL D4 D5 D6 D7".split())]
I2C = ["ConnectionType=i2c", "Device=/dev/i2c-1", "Port=0x27"]
ODD_PORTS = {"rs": 7, "e": 5, "backlight": 4, "data": [3, 2, 1, 0]}
ODD = [f"i2c_line_{pin}" for pin in "RS=128 RW=0 EN=040 BL=16 D4=8 D5=4 D6=2 D7=1".split()]


def translate(folder, content):
    (folder / "LCDd.conf").write_bytes(content if isinstance(content, bytes) else content.encode())
    return subprocess.run([SETUP, "--from-lcdd", folder / "LCDd.conf"], capture_output=True, text=True,
                          timeout=PATIENCE)


def lcdd_conf(driver, server=()):
    return "\n".join(["[server]", "Driver=hd44780", *server, "[hd44780]", *driver, ""])


def settings(done):
    assert done.returncode == 0, done.stderr
    return " ".join(re.sub("#.*", "", done.stdout).split())


# The module, its wiring and board, and the driver's section.
JUDGED = {
    "defaults": ("hd44780-20x4", "pcf8574", {"backpack": BOARDS["lcdproc"][0]}, [*I2C, "Backlight=yes"]),
    "inverted": ("hd44780-16x2", "pcf8574", {},
                 [*I2C, *USUAL, "Size=16x2", "Backlight=yes", "BacklightInvert=yes", "Size=20x4"]),
    "not inverted": ("hd44780-16x4", "pcf8574", {}, [*I2C, *USUAL, "Size=16x4", "Backlight=yes"]),
    "no backlight": ("hd44780-16x1", "pcf8574", {"backpack": BOARDS["lcdproc"][0]}, [*I2C, "Size=16x1"]),
    "odd": ("hd44780-24x2", "pcf8574", {"backpack": ODD_PORTS, "i2c_address": 0x3F, "mask_rom": 1},
            [*I2C[:2], "Port=63", *ODD, "Size=24x2", "Backlight=on", "CharMap=hd44780_euro"]),
    "plate": ("hd44780-16x2", "mcp23017", {},
              ["ConnectionType=piplate", "Port=0x20", "Size=16x2", "Backlight=yes"]),
    "spi": ("dip204-6", "spi", {}, ["ConnectionType=spi", "ExtendedMode=yes", "CharMap=ea_ks0073"]),
}


def test_only_a_16x1_is_taken_for_split(tmp_path):
    for size, module in ("16x1", "16x1"), ("20x1", "20x1-linear"), ("8x1", "8x1"):
        done = translate(tmp_path, lcdd_conf([*I2C, f"Size={size}"]))
        assert f"module: hd44780-{module} " in settings(done)


def sight(sim):
    return sim.text(), sim.wiring != "spi" and sim.backpack_light()


def test_the_glass_and_the_light_are_as_with_lcdd(tmp_path):
    """LCDd takes two seconds to start, so all the cases run at once."""
    with contextlib.ExitStack() as stack:
        runs = []
        for name, (module, wiring, board, driver) in JUDGED.items():
            (folder := tmp_path / name).mkdir()
            sim = stack.enter_context(Sim(module, wiring, 100, spi_hz=1_000_000, **board))
            sim.set(busy_until=0)  # LCDd takes it that the module has been powered for a while
            pi = stack.enter_context(contextlib.closing(Machine(folder, sim)))
            done = translate(folder, lcdd_conf(driver, [
                f"DriverPath=/usr/lib/{sysconfig.get_config_var('MULTIARCH')}/lcdproc/", "Heartbeat=off",
                "ReportToSyslog=no", *(f'Hello="{row} Ab 0123456789 abcdefgh"' for row in range(1, 5))]))
            assert done.returncode == 0, done.stderr
            pi.config.write_text(done.stdout + pi.config.read_text())
            command = ["/usr/sbin/LCDd", "-f", "-c", folder / "LCDd.conf", "-p", "0"]
            runs.append((name, pi, stack.enter_context(Program(command, pi.env))))
        for name, pi, lcdd in runs:
            sim = pi.sim
            rows = [f"{row + 1} Ab 0123456789 abcdefgh"[:sim.module.columns]
                    for row in range(sim.module.rows)]
            wait_for(lambda: sim.text() == rows, lambda: (name, sim.text(), lcdd.output))
            lcdd.process.kill()
            lcdd.wait()
            with_lcdd = sight(sim)
            sim.strike("power cut")
            pi.start_service()
            assert sight(sim) == with_lcdd, name


def test_a_whole_file(tmp_path):
    done = translate(tmp_path, SAMPLE)
    assert settings(done) == " ".join("""
        display: module: hd44780-20x4 bus: {type: pcf8574, device: /dev/i2c-1, address: 0x3f, pins: usual}
          rom: a02 oscillator_khz: 95 repair_every: 5s
        listen: lcdproc: "0.0.0.0:13666" tcp: "127.0.0.1:13667" http: "127.0.0.1:13668"
        access: allow: [0.0.0.0/0, "::1"]
        lcdproc: heartbeat: open turn: 5s
        startup: - "backlight on" - "page main priority=background" - "put 1 1   Grüß \\"dich\\"; hi"
        farewell: - "clear" - "put 2 1 Bye"
    """.split())
    assert re.findall(r"^#   (\[\w+\] \w+)=.*: \w", done.stdout, re.M) == [
        "[server] DriverPath", "[server] Driver", "[server] User", "[server] ServerScreen", "[menu] UpKey",
        "[hd44780] Contrast", "[hd44780] DelayBus"]


SAVED = {
    "crlf": SAMPLE.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": SAMPLE.encode("utf-16"),
    "latin-1": SAMPLE.encode("latin-1"),
    "stray byte": b"# \xff\n" + SAMPLE.encode(),
    "upper case": re.sub(r"(?m)^[^=]*=|=(yes|i2c|hd44780\w*|20x4|0x..)$", lambda m: m[0].upper(), SAMPLE),
    "quotes": re.sub(r'(?m)=([^"\n]+)$', r' = "\1"', SAMPLE),
    "single quotes": re.sub(r'(?m)=([^"\n]+)$', r"='\1'", SAMPLE),
    "comments": re.sub(r"(?m)^.+$", r"\t\g<0>  ; it's so", SAMPLE),
    "close comments": re.sub(r"(?m)^.+$", r"\g<0>#so", SAMPLE),
    "other sections": SAMPLE.replace("[menu]", '[CFontz]\nSize=16x2\nnot "a setting\n[menu]'),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_gives_the_clean_result(tmp_path, content):
    assert settings(translate(tmp_path, content)) == settings(translate(tmp_path, SAMPLE))


@pytest.mark.parametrize("driver, server, expected", [
    (["ConnectionType=i2c", "Port=0x20"], [], "module: hd44780-20x4 bus: {type: pcf8574, device: /dev/i2c-0"),
    (I2C, [], "heartbeat: open turn: 4s"),
    (I2C, [], 'farewell: - "clear" - "line 1 paneld stopped"'),
    (I2C, ["WaitTime=0.5"], "turn: 2s"),
    (I2C, ["WaitTime=9", "AutoRotate=off", "Heartbeat=no"], "heartbeat: off turn: off"),
    ([*I2C, "CharMap=none"], [], "charset: rom"),
    (["ConnectionType=raspberrypi", "pin_D7=22", "Backlight=yes"], [],
     "bus: {type: gpio, rs: 7, e: 8, data: [25, 24, 23, 22]} backlight: {line: 17}"),
    (["ConnectionType=spi", "Backlight=yes", "BacklightDevice=/sys/class/leds/lcd/brightness"], [],
     'backlight: {led: "lcd"}'),
])
def test_settings_and_lcdds_defaults(tmp_path, driver, server, expected):
    assert expected in settings(translate(tmp_path, lcdd_conf(driver, server)))


@pytest.mark.parametrize("content, words", [
    ("[server]\nDriver=CFontzPacket\n", "Driver=CFontzPacket"),
    (lcdd_conf([]), "4bit (LCDd's default) is a display on a PC's parallel port"),
    (lcdd_conf(["ConnectionType=lcd2usb"]), "lcd2usb is a USB adapter"),
    (lcdd_conf([*I2C[:2], "Port=0xa0"]), "PCA9554"),
    (lcdd_conf([*I2C, "Size=40x4"]), "two controllers"),
    (lcdd_conf([*I2C, "vspan=2,2"]), "several controllers"),
    (lcdd_conf([*I2C, "ExtendedMode=yes", "LineAddress=0x10"]), "LineAddress=0x10"),
    (lcdd_conf(I2C[:2]), "Port must give the I2C address"),
    (lcdd_conf([*I2C[:2], "Port=27"]), "address"),
    (lcdd_conf([*I2C, "i2c_line_RS=0x01"]), "i2c_line_D4 must be a mask"),
    (lcdd_conf([*I2C, "Size 16x2"]), 'line 7: "Size 16x2" must be KEY=VALUE'),
    ("display:\n  module: dip204-6\n", "line 1"),
])
def test_what_cannot_be_translated_is_named(tmp_path, content, words):
    done = translate(tmp_path, content)
    assert (done.returncode, done.stdout) == (1, "") and words in done.stderr
