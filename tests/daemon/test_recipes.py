"""Every recipe of paneld-recipes(7), as the page gives it, one after another on the same board."""
import contextlib
import functools
import http.client
import http.server
import json
import os
import re
import socket
import subprocess
import threading
import types

import pytest
import yaml

from harness.daemon import PATIENCE, Client, wait_equal, wait_for
from harness.feed import Mosquitto, Mpd, Server
from harness.programs import Program
from harness.recipes import BOARD, NEIGHBOUR, STRANGER, Board, read_recipes
from harness.wired import Setup

RECIPES, CHECKS = read_recipes(), {}
TIME = {"14:32": r"\d\d:\d\d"}
SENSOR = "/sys/bus/w1/devices/28-0316a2795dff/temperature"


class Prometheus(Server):
    """Rules give it two targets that are up and one that is down, sooner than a scrape would."""

    def command(self):
        rules = [{"record": "up", "expr": f"vector({up})", "labels": {"job": job}}
                 for job, up in (("a", 1), ("b", 0), ("c", 1))]
        (self.dir / "rules").write_text(json.dumps({"groups": [{"name": "up", "rules": rules}]}))
        (self.dir / "conf").write_text("{global: {evaluation_interval: 100ms}, rule_files: [rules]}")
        return ["prometheus", f"--config.file={self.dir}/conf", f"--storage.tsdb.path={self.dir}/data",
                "--web.listen-address=%s:%d" % self.address]


@pytest.fixture(scope="module")
def servers():
    with Prometheus() as prometheus, Mosquitto() as broker, Mpd() as mpd:
        subprocess.run(["mosquitto_passwd", "-b", "-c", broker.dir / "users", "lcd", "the password"],
                       check=True)
        with open(broker.dir / "conf", "a") as conf:
            conf.write(f"password_file {broker.dir}/users\n")
        mpd.add_song("air.wav", 240, INAM="Air", IART="J. S. Bach")
        yield types.SimpleNamespace(prometheus=prometheus.start(), broker=broker.start(), mpd=mpd.start())


def checks(title):
    return lambda check: CHECKS.setdefault(title, check)


def broker_address(servers):
    return {"192.0.2.7": "127.0.0.1", "1883": servers.broker.address[1]}


def free_space():
    """What df says now. Other tests are writing to the disk, so only its unit is held to."""
    return {"12G": r"[\d.]+" + subprocess.check_output(["df", "-h", "--output=avail", "/"], text=True)[-2]}


def request(address, source, path, body=None, **headers):
    connection = http.client.HTTPConnection(*address, timeout=PATIENCE, source_address=(source, 0))
    with contextlib.closing(connection):
        connection.request("POST" if body else "GET", path, body, headers)
        response = connection.getresponse()
        return response.status, (response.read1() if path.endswith("events") else response.read()).decode()


@checks("A dashboard at boot")
def dashboard(board, recipe, _):
    board.follow(recipe.steps)
    figures = {"23%": r"\d+%", "41%": r"\d+%", "62%": r"\d+%", **TIME}
    assert board.see(recipe.picture[board.lcd.sim.module.rows > 2:], figures).startswith("dashboard")


@checks("A 1-wire thermometer")
def thermometer(board, recipe, _):
    board.write(SENSOR, "21437\n")
    board.follow(recipe.steps)
    board.see(recipe.picture)
    board.see([recipe.picture[0], "▁"], {"▁": ".*[▁-█].*"})


@checks("A value from MQTT")
def mqtt(board, recipe, servers):
    with servers.broker.client() as plug:
        plug.publish("tele/plug/SENSOR", '{"ENERGY": {"Power": 57}}', retain=True)
        board.follow(recipe.steps, broker_address(servers))
        board.see(recipe.picture)
        plug.publish("tele/plug/SENSOR", '{"ENERGY": {"Power": 2300}}')
        board.see(["Power     2300 W"])


@checks("A value from a JSON URL")
def json_url(board, recipe, _):
    folder = board.write("/srv/prices.json", '{"prices": [{"total": 0.2871}]}').parent
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        board.follow(recipe.steps, {"192.0.2.7": "%s:%d" % server.server_address})
        board.see(recipe.picture)


@checks("A value from Prometheus")
def prometheus(board, recipe, servers):
    address = servers.prometheus.address
    wait_for(lambda: '"3"' in request(address, "127.0.0.1", "/api/v1/query?query=count(up)")[1])
    board.follow(recipe.steps, {"192.0.2.7:9090": "%s:%d" % address})
    board.see(recipe.picture)


@checks("A command's output every 10 seconds")
def command(board, recipe, _):
    board.follow(recipe.steps)
    board.see(recipe.picture, free_space())
    wait_for(lambda: "cmd value free ttl=30s" in board.lcd.ok("dump"), "a ttl of three periods")


@checks("A log")
def log(board, recipe, _):
    file = board.write("/var/log/dpkg.log", "2026-12-20 14:32:01 install jq:arm64\n")
    board.follow(recipe.steps)
    board.see(recipe.picture[:1])
    with open(file, "a") as more:
        more.write("2026-12-20 14:32:02 status installed jq:arm64 1.7.1-6\n")
    board.see(recipe.picture, {"installed": "installed(.jq:)?"})


@checks("Now playing")
def now_playing(board, recipe, servers):
    servers.mpd.play("air.wav", "pause 1", "seekcur 120")
    board.follow(recipe.steps, {"6600": servers.mpd.address[1]})
    assert servers.mpd.ask("pause 0")
    if board.lcd.sim.module.rows == 2:
        board.see(recipe.picture, {"2:00": r"2:\d\d", "████▌····": "████[█-▏]{1,3}·{2,4}"})
    else:
        board.see(["      Air       ", "   J. S. Bach   ", "▶ 2:00      4:00", "████████········"],
                  {"2:00": r"2:\d\d"})


@checks("Two recipes at once")
def two_at_once(board, recipe, _):
    board.write(SENSOR, "21437\n")
    board.follow(recipe.steps)
    board.see(recipe.picture, free_space())


def copy(board, recipe, source, target):
    board.write(source, "data" * 250_000)
    printed = board.follow(recipe.steps)
    page = board.see(recipe.picture)
    assert board.path(target).read_text() == "data" * 250_000
    board.lcd.ok(f"page {page} expire")  # in place of its last 10 seconds
    assert board.showing() != page
    return printed


@checks("The progress of rsync")
def rsync(board, recipe, _):
    copy(board, recipe, "photos/cat.jpg", "backup/cat.jpg")


@checks("The progress of dd")
def dd(board, recipe, _):
    assert "1000000 bytes" in copy(board, recipe, "disk.img", "copy.img")


@checks("A countdown")
def countdown(board, recipe, _):
    board.follow(recipe.steps)
    board.see(recipe.picture, {"5:00": r"(5:00|4:[3-5]\d)"})


@checks("A shutdown button")
def shutdown_button(board, recipe, _):
    board.follow(recipe.steps, {"hold: 3s": "hold: 100ms"})
    assert "power-off" in board.path("/etc/polkit-1/rules.d/panelfeed-power.rules").read_text()
    board.wait_for_dashboard()
    board.lcd.sim.pull(26, 0)
    assert wait_for(board.take_calls, lambda: board.feeder.log) == ["poweroff"]
    board.see(["Shutting down   "])
    board.lcd.sim.pull(26, None)
    board.lcd.ok("dismiss off")


@checks("A knob that turns pages")
def knob(board, recipe, _):
    board.follow(recipe.steps)
    board.see(["CPU ████     23%", "RAM ████     41%"],
              {"████     23%": r".* \d+%", "████     41%": r".* \d+%"})
    for first, second, page in (21, 16, "address"), (21, 16, "time"), (16, 21, "address"):
        for line, level in (first, 0), (second, 0), (first, None), (second, None):
            board.lcd.sim.pull(line, level)
        wait_equal(board.showing, page)
    assert board.lcd.rows()[0].startswith(socket.gethostname().split(".")[0][:4])


@checks("From cron")
def cron(board, recipe, _):
    """cron would take a minute, so each job goes to the shell as cron would pass it."""
    board.follow(recipe.steps)
    for job in re.findall(r"(?m)^(?:\* ){5}root (.*)", board.path("/etc/cron.d/paneld").read_text()):
        board.shell(re.split(r"(?<!\\)%", job)[0].replace("\\%", "%"))
    board.see(recipe.picture, TIME)
    board.lcd.ok("expire cron:1")
    board.see(["Last run 14:32 ?"], TIME)


@checks("From Python")
@checks("From curl")
@checks("From a container")
def sender(board, recipe, _):
    board.follow(recipe.steps)
    board.see(recipe.picture)


@checks("Home Assistant")
def home_assistant(board, recipe, servers):
    """Row 1 is found and set as Home Assistant would."""
    with servers.broker.client("homeassistant/text/+/row1/config") as assistant:
        board.follow(recipe.steps, {**broker_address(servers), "-g panelfeed": f"-g {os.getgid()}"})
        entity = json.loads(assistant.receive()[1])
        with servers.broker.client(entity["availability_topic"]) as watcher:
            watcher.next(entity["availability_topic"], entity["payload_available"].__eq__)
        assistant.publish(entity["command_topic"], "Washing is done")
        board.see(["Washing is done "])
    assert "u'lcd'" in servers.broker.log


@checks("Opening it to the LAN")
def lan(board, recipe, _):
    with pytest.raises(ConnectionRefusedError):
        Client((BOARD, board.lcd.tcp[1]))
    board.follow(recipe.steps, {"| nc ": f"| nc -s {NEIGHBOUR} "})
    board.see(recipe.picture)
    mirror = BOARD, board.lcd.http[1]
    assert [request(mirror, peer, "/")[0] for peer in (NEIGHBOUR, STRANGER)] == [200, 403]


@checks("Behind nginx")
def nginx(board, recipe, _):
    def post(source):
        return request(proxy, source, "/lcd/commands", "line proxy:1 Through nginx", Origin=origin)[0]

    proxy = board.nginx.address
    origin, listen = "http://%s:%d" % proxy, {"8080": "%s:%d" % proxy}
    board.follow(recipe.steps, {**listen, "$http_host": "$host"})
    assert post(NEIGHBOUR) == 403
    board.nginx.stop()
    board.follow(recipe.steps, listen)
    assert (post(STRANGER), post(NEIGHBOUR)) == (403, 200)
    board.see(["Through nginx   "])
    assert "<canvas" in request(proxy, NEIGHBOUR, "/lcd/")[1]
    assert request(proxy, NEIGHBOUR, "/lcd/events")[1]  # a proxy that buffers would send nothing


@checks("Moving from LCDd")
def lcdd(board, recipe, _):
    module = board.lcd.sim.module
    ports = zip("RS RW EN BL D4 D5 D6 D7".split(), (1 << bit for bit in range(8)))
    board.write("/etc/LCDd.conf", "[server]\nDriver=hd44780\n[hd44780]\nConnectionType=i2c\nPort=0x27\n"
                f"Device=/dev/i2c-1\nSize={module.columns}x{module.rows}\nBacklight=yes\n"
                "BacklightInvert=yes\n" + "".join(f"i2c_line_{name}={mask:#04x}\n" for name, mask in ports))
    board.follow(recipe.steps[:1])
    old = yaml.safe_load(board.path("/etc/paneld/paneld.yaml~").read_text())
    board.add_settings({name: old[name] for name in ("keys", "access") if name in old})
    board.follow(recipe.steps[1:])
    settings = board.write("lcdproc.conf", "[lcdproc]\nReportToSyslog=false\n")
    with Program(["lcdproc", "-f", "-c", settings, "-s", "127.0.0.1", "-p", str(board.lcd.lcdproc[1]), "C"],
                 {"PATH": os.environ["PATH"]}):
        board.see(["CPU [████]  23% "], {"CPU [████]  23%": r".*CPU .*[♡♥].*"})  # LCDd's heartbeat


def test_every_recipe_has_a_check():
    assert sorted(RECIPES) == sorted(CHECKS)
    assert {len(row) for recipe in RECIPES.values() for row in recipe.picture} == {16}


@pytest.mark.xdist_group("recipes")  # one worker, so that the servers start once
@pytest.mark.parametrize("size, order", [("16x2", list), ("20x4", reversed)])
def test_the_recipes_work_after_one_another(wire, servers, tmp_path, size, order):
    """Between the two orders, each recipe comes after each other, and nothing is undone."""
    with Board(wire(Setup(f"hd44780-{size}", "pcf8574")), tmp_path) as board:
        for title in order(RECIPES):
            CHECKS[title](board, RECIPES[title], servers)
        board.lcd.ok("layout 1 split template=Out|{t}", "set t 21", "layout 2 clock")  # tried by hand
        dashboard(board, RECIPES["A dashboard at boot"], servers)
