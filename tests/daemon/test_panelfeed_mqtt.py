"""panelfeed with Debian's Mosquitto."""
import contextlib
import json
import re
import signal
import socket
import subprocess

import jinja2
import pytest

from harness.daemon import padded, wait_equal, wait_for
from harness.feed import Feeder, Mosquitto, make_certificate, values
from harness.programs import alerts
from harness.wired import Setup

TOPIC = "paneld/kitchen"


@pytest.fixture
def stack():
    with contextlib.ExitStack() as stack:
        yield stack


@pytest.fixture
def broker(stack):
    return stack.enter_context(Mosquitto()).start()


@pytest.fixture
def feed(stack):
    """Makes feeders, not yet started, that show nothing by themselves."""
    def make(daemon, broker, mqtt={}, **config):
        settings = {**broker.settings, "topic": TOPIC, "groups": ["paneld/all"], **mqtt}
        return stack.enter_context(Feeder(daemon.unix, **{"show": "off", "system": "off", **config},
                                          mqtt=settings))
    return make


@pytest.fixture
def online(stack):
    """Gives a client that hears the display's topics, once that is online."""
    def wait(broker, topic=TOPIC):
        client = stack.enter_context(broker.client(f"{topic}/online", f"{topic}/replies", f"{topic}/key"))
        client.next(f"{topic}/online", "yes".__eq__)
        return client
    return wait


def ask(client, commands):
    client.publish(f"{TOPIC}/commands", commands)
    return client.next(f"{TOPIC}/replies").split("\n")


def test_every_topic_in_both_directions(daemon, broker, feed, online):
    feed(daemon, broker).start()
    client = online(broker)
    subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(broker.address[1]), "-t", f"{TOPIC}/line/1",
                    "-m", 'Küche "21°"'], check=True)
    client.publish(f"{TOPIC}/set/t", "7")
    replies = ask(client, 'layout 2 right template="{t} W"\r\nline 9 x\r\n')
    assert replies[0] == "OK" and replies[1].startswith("ERR value the row must") and len(replies) == 2
    rows = padded('Küche "21°"', "7 W".rjust(20))
    with broker.client(f"{TOPIC}/state") as late:
        late.next(f"{TOPIC}/state", lambda state: json.loads(state)["rows"] == rows)
    daemon.ok("key Up")
    assert client.next(f"{TOPIC}/key") == "Up"
    client.publish(f"{TOPIC}/line/1", "")
    daemon.wait_rows("", rows[1])


def test_one_publish_reaches_a_group(start_daemon, broker, feed, online):
    daemons = [start_daemon(), start_daemon()]
    for number, daemon in enumerate(daemons):
        feed(daemon, broker, {"topic": f"paneld/{number}"}).start()
        client = online(broker, f"paneld/{number}")
    client.publish("paneld/0/line/2", "Mine")
    client.publish("paneld/all/line/1", "Everyone")
    daemons[0].wait_rows("Everyone", "Mine")
    daemons[1].wait_rows("Everyone")


def test_retained_text_is_applied_and_retained_commands_are_not(daemon, broker, feed, online):
    stored = {f"{TOPIC}/line/1": "Own", "paneld/all/line/1": "Group", "paneld/all/set/a": "1",
              f"{TOPIC}/commands": "line 2 Again", f"{TOPIC}/notify": "Old", "done": "."}
    with broker.client("done") as client:
        for topic, payload in stored.items():
            client.publish(topic, payload, retain=True)
        client.next("done")
    feed(daemon, broker).start()
    assert ask(online(broker), "ping") == ["OK"]
    assert (daemon.rows(), values(daemon)["a"], alerts(daemon)) == (padded("Own"), "1", [])


def test_only_commands_carries_commands_and_each_message_stands_alone(daemon, broker, feed, online):
    feeder = feed(daemon, broker).start()
    client = online(broker)
    client.publish(f"{TOPIC}/line/1", b"a\nline 2 b\r\0\xe9")
    client.publish(f"{TOPIC}/line/2 text", "c")
    client.publish(f"{TOPIC}/line/3", "x" * 5000)
    assert ask(client, "begin\nline 2 never") == ["OK", "OK"]
    assert ask(client, "stream 4\nstreamed") == ["OK"]
    assert ask(client, "line 2 never\n WATCH")[0].startswith("ERR state `watch` never ends")
    assert ask(client, "#" * 300_000)[0].startswith("ERR limit dropped input")
    assert ask(client, "quit\nline 2 never") == ["OK"]
    assert ask(client, "line 3 ab\n" * 3000) == ["OK"] * 3000
    assert daemon.rows() == padded("a line 2 b  é", "", "ab", "streamed")
    assert "line/2 text: the topic must end in a row" in feeder.log
    assert "line/3: dropped a text that is longer than 4000 bytes" in feeder.log


def test_each_message_of_a_burst_of_commands_is_answered(daemon, broker, feed, online):
    feed(daemon, broker).start()
    client = online(broker)
    for commands in ["ping", "watch", "watch"] * 50:
        client.publish(f"{TOPIC}/commands", commands)
    assert sorted(client.next(f"{TOPIC}/replies")[:3] for _ in range(150)) == ["ERR"] * 100 + ["OK"] * 50


def test_a_flood_is_merged_and_keeps_its_order(daemon, broker, feed, online):
    feed(daemon, broker).start()
    client = online(broker)
    daemon.process.send_signal(signal.SIGSTOP)
    for number in range(10_000):
        client.publish(f"{TOPIC}/line/1", str(number))
    ask(client, "watch")  # refused by panelfeed itself, once it has read the flood
    client.publish(f"{TOPIC}/commands", "line 2 first")
    client.publish(f"{TOPIC}/line/2", "second")
    daemon.process.send_signal(signal.SIGCONT)
    daemon.wait_rows("9999", "second")
    assert daemon.stats()["commands_total"] < 5000


def test_a_value_follows_a_topic_and_turns_stale_without_the_broker(daemon, broker, feed, online):
    feeder = feed(daemon, broker, values={"w": {"mqtt": "tele/+/SENSOR", "json": "ENERGY.Power"}},
                  show='layout 1 left template="{w} W"').start()
    client = online(broker)
    client.publish("tele/plug/SENSOR", "[" * 33 + "]" * 33)
    feeder.wait_log("w: dropped JSON that is nested deeper than 32 levels")
    client.publish("tele/plug/SENSOR", '{"ENERGY": {"Power": 1500}}', retain=True)
    daemon.wait_rows("1500 W")
    assert feeder.run("--once") == (0, "")
    assert ask(client, "ping") == ["OK"]
    broker.stop()
    wait_for(lambda: "?" in daemon.rows()[0], daemon.rows)


def test_a_reading_outlives_a_reload_and_a_log_gets_it_once(start_daemon, broker, feed, online, tmp_path):
    daemon = start_daemon(state_file=tmp_path / "state")
    feeder = feed(daemon, broker, show='layout 1 log template="{e}"',
                  values={"e": {"mqtt": "e", "ttl": "1h"}}).start()
    client = online(broker)

    def check_once_online(*rows):
        client.next(f"{TOPIC}/online", "yes".__eq__)
        assert ask(client, "ping") == ["OK"]  # answered after all that a new connection brings
        assert daemon.rows() == padded(*rows)

    client.publish("e", "one", retain=True)
    daemon.wait_rows("one")
    feeder.reload()
    check_once_online("one")
    client.publish("e", "two")
    daemon.wait_rows("one", "two")
    daemon.stop()
    daemon.start()
    check_once_online("one", "two")
    feeder.reload(values={"e": {"mqtt": "f"}})
    check_once_online("one", "two", "", "?".rjust(20))
    client.publish("f", "three")
    daemon.wait_rows("one", "two", "three")
    feeder.reload()
    check_once_online("one", "two", "three")
    daemon.stop()
    (tmp_path / "state").unlink()
    daemon.start()
    check_once_online("three")


@pytest.mark.parametrize("password", [None, "pass word"], ids=["plain", "tls"])
def test_each_party_is_killed_and_restarted_in_turn(make_daemon, stack, feed, online, password):
    daemon, broker = make_daemon(), stack.enter_context(Mosquitto(password))
    feeder = feed(daemon, broker).start()
    feeder.wait_log("mqtt: .*refused")
    client = stack.enter_context(broker.start().client(f"{TOPIC}/online", f"{TOPIC}/replies"))
    assert client.next(f"{TOPIC}/online") == "no"
    assert ask(client, "ping")[0].startswith("ERR offline")
    client.publish(f"{TOPIC}/line/1", "Retained", retain=True)
    for party in daemon, feeder, daemon:
        if party.process:
            party.stop(signal.SIGKILL)
            assert client.next(f"{TOPIC}/online") == "no"
        party.start()
        client.next(f"{TOPIC}/online", "yes".__eq__)
        daemon.wait_rows("Retained")
    broker.stop()
    client = online(broker.start())
    assert ask(client, "line 2 Back") == ["OK"]
    assert feeder.log.count("mqtt: ") == 2
    feeder.stop()
    assert client.next(f"{TOPIC}/online") == "no"


def test_a_refused_log_in_or_certificate_is_explained(daemon, stack, feed, tmp_path):
    broker = stack.enter_context(Mosquitto("word")).start()
    (tmp_path / "wrong").write_text("sword\n")
    for change, cause in [({"password_file": tmp_path / "wrong"}, "refused the log-in; check user"),
                          ({"ca_file": make_certificate(tmp_path, "other")}, "TLS failed .*check ca_file"),
                          ({"host": "127.0.0.1"}, "TLS failed .*host name verification"),
                          ({"ca_file": None}, "if that port takes TLS, set ca_file")]:
        feeder = feed(daemon, broker, change)
        feeder.configure(mqtt={key: value for key, value in feeder.config["mqtt"].items() if value})
        assert "word" not in feeder.start().wait_log(cause).replace("password", "")
    assert " as paneld" not in broker.log


def test_servers_that_never_answer_hold_nothing_up(daemon, stack):
    silent = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    server = {"host": "127.0.0.1", "port": silent.getsockname()[1]}
    feeder = stack.enter_context(Feeder(daemon.unix, mqtt=server, mpd=server, show="line 1 One")).start()
    daemon.wait_rows("One")
    feeder.reload(show="line 1 Two")
    daemon.wait_rows("Two")
    assert "mqtt" not in feeder.log.replace(str(feeder.dir), "")


def test_home_assistant_is_told_of_entities_that_work(wire, broker, feed, online):
    lcd = wire(Setup("hd44780-16x2", "pcf8574", 400_000)).start()
    feed(lcd, broker, {"home_assistant": True}).start()
    client = online(broker)

    def discover(home):
        found = {}
        while "key" not in found or len(found) < 5:
            topic, payload = home.receive()
            if payload:
                entity = re.fullmatch(r"homeassistant/(?:text|light|notify|event)/[\w-]+/(\w+)/config", topic)
                found[entity[1]] = json.loads(payload)
        return found

    def render(template, value):
        return jinja2.Template(template).render(value=value, value_json=value[0] == "{" and json.loads(value))

    def await_state(entity, topic, template, expected):
        with broker.client(entity[topic]) as home:
            home.next(entity[topic], lambda state: render(entity[template], state) == expected)

    with broker.client("homeassistant/+/+/+/config") as home:
        found = discover(home)
        home.publish("homeassistant/status", "online")
        assert discover(home) == found and set(found) == {"row1", "row2", "backlight", "notify", "key"}
    assert len({entity["unique_id"] for entity in found.values()}) == 5
    for entity in found.values():
        assert entity["device"] == found["key"]["device"] and entity["device"]["name"] == "kitchen"
        assert entity.items() >= {"availability_topic": f"{TOPIC}/online", "payload_available": "yes",
                                  "payload_not_available": "no"}.items()
    key, light = found["key"], found["backlight"]
    client.publish(found["row2"]["command_topic"], "From HA")
    await_state(found["row2"], "state_topic", "value_template", "From HA")
    client.publish(light["command_topic"], light["payload_off"])
    await_state(light, "state_topic", "state_value_template", light["payload_off"])
    client.publish(light["brightness_command_topic"], str(light["brightness_scale"]))
    await_state(light, "brightness_state_topic", "brightness_value_template", "100")
    client.publish(found["notify"]["command_topic"], "Door\nclear")
    wait_equal(lambda: alerts(lcd), [["notify", "info", "Door clear"]])
    with broker.client("homeassistant/event/+/+/config") as home:
        assert "Doorbell" not in json.loads(home.receive()[1])["event_types"]
        lcd.ok("key Doorbell")
        assert "Doorbell" in json.loads(home.receive()[1])["event_types"]
    event = render(key["value_template"], client.next(key["state_topic"]))
    assert json.loads(event) == {"event_type": "Doorbell"}
