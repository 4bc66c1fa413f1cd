"""Takes the README's picture: panelfeed's dashboard in the mirror, with a Raspberry Pi's readings."""
import contextlib
import sys
import tempfile

from harness.browser import Mirror, start_chromium
from harness.daemon import Daemon, wait_equal
from harness.feed import Feeder
from harness.web import state

SCENE = """\
layout dashboard:2 split template="{sys.ip}|{sys.temperature:.0f}°C"
set sys.host raspberrypi
set sys.time 14:32
set sys.ip 192.168.1.42
set sys.temperature 47.2
set sys.cpu 58
set sys.memory 31
set sys.disk 64
page weather priority=background duration=1h
line weather:1 Sunny
page dashboard duration=1h
page dashboard show
icon thermometer on
icon battery 3
""".splitlines()


def take(path):
    with (contextlib.closing(Daemon().start()) as daemon, Feeder(daemon.unix) as feeder,
          tempfile.TemporaryDirectory() as profile, start_chromium(profile) as chromium):
        assert feeder.run("--once") == (0, "")
        daemon.ok(*SCENE)
        mirror = Mirror(chromium, daemon, screen=(864, 720, 1))
        mirror.type("icon mail on")
        wait_equal(lambda: mirror.texts("#replies p, #icon-mail.on"), ["", "icon mail on", "OK"])
        wait_equal(mirror.dots, state(daemon)["dots"])
        chromium.execute_script("document.activeElement.blur()")
        mirror.pixels("body").save(path, optimize=True)


if __name__ == "__main__":
    take(sys.argv[1])
