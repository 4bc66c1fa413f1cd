"""panelfeed: the dashboard, `show`, its own sources, actions, and its life as a service."""
import contextlib
import os
import re
import signal
import socket
import subprocess
import time

import pytest

from harness.daemon import PATIENCE, ROOT, Client, rows_of, wait_equal, wait_for
from harness.feed import PANELFEED, Feeder, Mpd, descendants_of, values
from harness.programs import TOKEN, closed_port, guarded
from harness.wired import Setup

FAST = "100ms"
LOG = 'layout 1 log template="{e}"'
HOST = socket.gethostname().split(".")[0]


@pytest.fixture
def feed():
    """Makes feeders, not yet started."""
    with contextlib.ExitStack() as stack:
        yield lambda daemon, **config: stack.enter_context(Feeder(daemon.unix, **config))


def showing(*names):
    return [f'layout {row} left overflow=clip template="{{{name}}}"' for row, name in enumerate(names, 1)]


def pages(daemon):
    return set(re.findall(r"^cmd (?:layout|line) ([\w-]+):", "\n".join(daemon.ok("dump")), re.M))


def wait_match(daemon, *patterns):
    wait_for(lambda: all(map(re.fullmatch, patterns, daemon.rows())), daemon.rows)


def replace(path, text):
    path.with_suffix(".new").write_text(text)
    path.with_suffix(".new").rename(path)


def test_the_dashboard_shows_the_machine_beneath_everything_else_and_leaves_with_panelfeed(daemon, feed):
    feeder = feed(daemon).start()
    wait_match(daemon, re.escape(HOST[:13]) + r".* \d\d:\d\d", r"[\da-f:. ]+(\d°C)?|no address.*",
               r"CPU .* \d+%", r"RAM \d+% +Disk \d+%")
    daemon.ok("line 2 Mine")
    daemon.wait_rows("", "Mine")
    daemon.ok("clear")
    wait_match(daemon, re.escape(HOST[:13]) + ".*")
    with Client(daemon.unix) as watcher:
        watcher.ok("watch")
        feeder.stop()
        while shown := "".join(rows_of(watcher.reply())).strip():
            assert "?" not in shown
    assert pages(daemon) == set() and feeder.log == "panelfeed: ready\n"


def test_the_system_s_values_are_the_kernel_s(daemon, feed):
    started = time.monotonic()
    assert feed(daemon).run("--once") == (0, "")
    got = values(daemon)
    used = subprocess.check_output(["df", "--output=pcent", "/"], text=True).split()[-1]
    assert got["sys.host"] == HOST and abs(int(got["sys.disk"]) - int(used[:-1])) <= 1
    assert -1 <= float(open("/proc/uptime").read().split()[0]) - int(got["sys.uptime"]) < PATIENCE
    assert 0 <= int(got["sys.cpu"]) <= 100 and 0 < int(got["sys.memory"]) < 100
    addresses = subprocess.check_output(["hostname", "-I"], text=True).split()
    assert got["sys.ip"] in (addresses or ["no address"])
    ttl = int(re.search(r"value sys.cpu ttl=(\d+)s", " ".join(daemon.ok("dump")))[1])
    assert 0 <= 15 - ttl <= time.monotonic() - started  # less the time that the reading waited for paneld


def test_the_dashboard_follows_the_size_of_the_display(daemon, feed):
    feed(daemon).start()
    wait_equal(lambda: pages(daemon), {"dashboard"})
    daemon.reload(display={"module": "hd44780-16x2"})
    wait_equal(lambda: pages(daemon), {"dashboard", "dashboard2"})
    daemon.reload(display={"module": "hd44780-40x2"})
    wait_equal(lambda: pages(daemon), {"dashboard"})
    wait_match(daemon, r".* \d\d:\d\d", r"CPU \d+% +RAM \d+% +Disk \d+%.*")


@pytest.mark.parametrize("how", ["reload", "kill"])
def test_the_dashboard_stays_while_panelfeed_takes_its_first_readings_again(daemon, feed, how):
    feeder = feed(daemon).start()
    wait_match(daemon, ".*", ".*", "CPU .*", "RAM .*")
    with Client(daemon.unix) as watcher:
        frames = [rows_of(watcher.ok("watch"))]
        if how == "reload":
            feeder.reload(system={"every": "10s"})
        else:
            feeder.stop(signal.SIGKILL)
            feeder.configure(system={"every": "10s"})
            feeder.start()
        wait_for(lambda: "cmd value sys.host ttl=30s" in daemon.ok("dump"), "new readings")
        daemon.ok("line 4 End")
        while not frames[-1][3].startswith("End"):
            frames.append(rows_of(watcher.reply()))
    assert {rows[3][:3] for rows in frames[:-1]} == {"RAM"}


def test_a_steady_feed_neither_saves_nor_wakes_the_backlight(wire, feed, tmp_path):
    state = tmp_path / "state"
    lcd = wire(Setup("hd44780-20x4", "pcf8574", 400_000), display={"backlight": {"idle_off": "1s"}},
               state_file=state).start()
    feed(lcd, system={"every": FAST}, values={"n": {"command": "date +%N", "every": FAST}}).start()
    for last in "set panelfeed.", "value n ttl":
        wait_for(lambda: state.exists() and last in state.read_text(), f"{last!r} to be saved")
    wait_for(lambda: "backlight off" in lcd.ok("get"), "the backlight to go out")
    saved, seen = state.stat().st_mtime_ns, set()
    wait_for(lambda: seen.add(values(lcd)["n"]) or len(seen) > 3, "more readings")
    assert state.stat().st_mtime_ns == saved and "backlight off" in lcd.ok("get")


def test_rows_that_show_no_longer_has_are_taken_away(daemon, feed):
    daemon.ok("line theirs:1 Stays", "page theirs priority=hidden")
    feeder = feed(daemon).start()
    wait_equal(lambda: pages(daemon), {"theirs", "dashboard"})
    feeder.reload(show=["line old:1 Old", "layout 2 clock", "# note", "line new:1 One", "line new:2 Two"])
    wait_equal(lambda: pages(daemon), {"theirs", "old", "new"})
    feeder.stop(signal.SIGKILL)
    feeder.configure(show="line new:1 New")
    feeder.start()
    wait_equal(lambda: pages(daemon), {"theirs", "new"})
    daemon.wait_rows("New")
    feeder.reload(show="off")
    wait_equal(lambda: pages(daemon), {"theirs"})


@pytest.mark.parametrize("before, after, rows", [
    (['layout 1 left template="{a}"'], ["line 1 New"], ["New"]),
    (["layout 1 bar", "line 1 100"], ["line 1 New"], ["New"]),
    (["layout 1 log", "line 1 Old"], ["line 2 New"], ["", "New"]),
    (["layout 1 left", "line 1 Old"], ["layout 1 left", "line 2 New"], ["", "New"])])
def test_an_edited_show_looks_as_it_would_on_an_empty_display(daemon, feed, before, after, rows):
    feeder = feed(daemon, system="off")
    for show in before, after:
        feeder.configure(show=show)
        assert feeder.run("--once") == (0, "")
    daemon.wait_rows(*rows)


def test_feeders_leave_each_other_s_rows_alone_and_no_twin_records(daemon, feed):
    for page in "aab":
        assert feed(daemon, show=f"line {page}:1 x", system="off").run("--once") == (0, "")
    assert pages(daemon) == {"a", "b"} and sorted(values(daemon).values()) == [" a:1+ ", " b:1+ "]


def test_a_source_that_flaps_does_not_fill_the_log(daemon, feed):
    command = "for n in $(seq 500); do echo bad; echo $n; done; sleep 999"
    feeder = feed(daemon, show=showing("n"), values={"n": {"follow": command, "scale": 1}}).start()
    daemon.wait_rows("500")
    assert len(feeder.log.splitlines()) == 12 and "keeps failing and recovering" in feeder.log


def test_a_line_of_show_that_this_display_refuses_is_named_and_the_rest_run(start_daemon, feed):
    daemon = start_daemon(display={"module": "hd44780-16x2"})
    feeder = feed(daemon)
    feeder.file.write_text("show: |\n  line 4 Too low\n  line 1 Fits\n")
    feeder.start().wait_log(r"feeds.yaml:2: show: the row must be a whole number from 1 to 2")
    daemon.wait_rows("Fits")


def test_a_failing_file_turns_stale_and_is_logged_once_each_way(daemon, feed, tmp_path):
    sensor = tmp_path / "28-0001/temperature"
    sensor.parent.mkdir()
    sensor.write_text("21437\n")
    feeder = feed(daemon, show='layout 1 split template="Outside|{t:.1f}°C"', system="off",
                  values={"t": {"file": tmp_path / "28-*/temperature", "scale": 0.001, "every": FAST}})
    feeder.start()
    daemon.wait_rows("Outside       21.4°C")
    sensor.unlink()
    feeder.wait_log("cannot read")
    wait_match(daemon, r"Outside .*\?.*")
    replace(sensor, "-500")
    daemon.wait_rows("Outside       -0.5°C")
    assert feeder.log.splitlines()[1:] == [
        f"panelfeed: t: cannot read {tmp_path}/28-*/temperature: No such file or directory",
        "panelfeed: t: working again"]


def test_slow_sources_delay_no_other_and_are_given_up(daemon, feed, tmp_path):
    os.mkfifo(tmp_path / "stuck")
    (tmp_path / "quick").write_text("one")
    feeder = feed(daemon, show=showing("quick"), values={
        "stuck": {"file": tmp_path / "stuck", "timeout": FAST},
        "hung": {"command": "sleep 999", "timeout": FAST},
        "patient": {"command": "sleep 999", "timeout": "1h"},
        "quick": {"file": tmp_path / "quick", "every": FAST}}).start()
    feeder.wait_log("stuck: no reading within 100ms; if it needs longer, raise its timeout")
    feeder.wait_log("hung: no reading within 100ms")
    replace(tmp_path / "quick", "two")
    daemon.wait_rows("two")
    assert "reloaded" in feeder.reload()


@pytest.mark.parametrize("end", ["exit", "timeout", "reload", signal.SIGTERM, signal.SIGKILL])
def test_a_command_leaves_no_children(daemon, feed, tmp_path, end):
    os.mkfifo(gate := tmp_path / "gate")
    command = f"trap '' TERM; sleep 999 & (setsid sleep 999 &); touch {tmp_path}/up; read x <{gate}"
    feeder = feed(daemon, values={"x": {"command": command, "every": "1h",
                                        "timeout": "300ms" if end == "timeout" else "1h"}}).start()
    if end == "timeout":
        feeder.wait_log("no reading within")
    else:
        wait_for(lambda: (tmp_path / "up").exists() and len(descendants_of(feeder)) >= 3, "its children")
    if end == "exit":
        gate.write_text("go\n")
    elif end == "reload":
        feeder.reload(values=None)
    elif end != "timeout":
        feeder.stop(end)
    wait_equal(lambda: descendants_of(feeder), [])


def test_output_stays_text_and_what_is_wrong_with_it_is_named(daemon, feed):
    feeder = feed(daemon, show=showing("lines", "price", "endless"), values={
        "lines": {"command": r"printf '$(a)\nline 4 no\r\n'"},
        "price": {"command": """echo '{"data": [{"total": 0.25}]}'""", "json": "data.0.total", "scale": 100},
        "endless": {"command": "yes"},
        "broken": {"command": "echo 7; echo first >&2; echo it broke >&2; exit 3"}})
    code, said = feeder.run("--once")
    assert code == 1 and sorted(said.splitlines()) == [
        "panelfeed: broken: the command ended with status 3: it broke",
        "panelfeed: endless: dropped input that is longer than 262144 bytes"]
    daemon.wait_rows("$(a) line 4 no", "25", "-")


def test_each_line_of_a_followed_command_is_the_value_and_it_is_started_again(daemon, feed, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    feeder = feed(daemon, show=['layout 1 log rows=3 template="{e}"', 'layout 4 left template="{e}"'],
                  values={"e": {"follow": f"cat {pipe}"}}).start()
    wait_for(lambda: "cmd layout 4" in "".join(daemon.ok("dump")), "the rows")
    with open(pipe, "w", buffering=1) as lines:
        lines.write("x" * 300_000 + "\n" + "".join(f"line {n}\n" for n in range(20_000)))
        daemon.wait_rows("line 19997", "line 19998", "line 19999", "line 19999")
    wait_for(lambda: "?" in daemon.rows()[3], daemon.rows)
    with open(pipe, "w", buffering=1) as lines:
        lines.write("back\n")
        wait_equal(lambda: daemon.rows()[3].strip(), "back")
        assert feeder.log.count("dropped input") == feeder.log.count("e: the command has ended") == 1


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_the_values_turn_stale_when_panelfeed_ends(daemon, feed, how):
    feeder = feed(daemon, show=showing("a", "b"), values={
        "a": {"command": "echo polled", "every": FAST if how == signal.SIGKILL else "1h"},
        "b": {"follow": "echo followed; sleep 999"}}).start()
    daemon.wait_rows("polled", "followed")
    assert "cmd value b ttl=15s" in daemon.ok("dump")
    feeder.stop(how)
    wait_match(daemon, r".*\?.*", r".*\?.*" if how == signal.SIGTERM else ".*")


def test_it_waits_for_paneld_and_gives_a_restarted_one_everything_again(make_daemon, feed):
    daemon = make_daemon()
    feeder = feed(daemon, show=showing("a"), values={"a": {"command": "echo hourly", "every": "1h"}}).start()
    feeder.wait_log("paneld: cannot connect")
    for round in 1, 2:
        daemon.start().wait_rows("hourly")
        assert len(re.findall("^panelfeed: paneld: ", feeder.log, re.M)) == 2 * round, feeder.log
        daemon.stop(signal.SIGKILL)


def test_it_logs_in_over_tcp(start_daemon, feed, tmp_path):
    daemon = start_daemon(access=guarded(tmp_path))
    feeder = feed(daemon, paneld=f"localhost:{daemon.tcp[1]}", show="line 1 In")
    code, said = feeder.run("--once")
    assert (code, said) == (1, "panelfeed: paneld: it asks for a token; name its file with token_file\n")
    (feeder.dir / "token").write_text(TOKEN)
    feeder.configure(token_file="token")
    assert feeder.run("--once") == (0, "")
    daemon.wait_rows("In")


def test_once_fails_without_paneld():
    with closed_port() as address, Feeder(address) as feeder:
        code, said = feeder.run("--once")
    assert code == 1 and "Connection refused" in said


def test_a_bad_file_is_refused_and_a_bad_reload_keeps_the_old_settings(daemon, feed, tmp_path):
    (tmp_path / "a").write_text("one")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        systemd.settimeout(PATIENCE)
        feeder = feed(daemon, show=showing("a"), values={"a": {"file": tmp_path / "a", "every": FAST}})
        feeder.env["NOTIFY_SOCKET"] = str(tmp_path / "notify")
        assert feeder.run("--check") == (0, f"{feeder.file}: OK\n")
        feeder.start()
        assert re.search(r"reload failed.*feeds.yaml:\d+: system.every: must be a duration from 100ms",
                         feeder.reload(system={"every": "often"}))
        assert [systemd.recv(999).split()[0] for _ in range(3)] == [b"READY=1", b"RELOADING=1", b"READY=1"]
    replace(tmp_path / "a", "two")
    daemon.wait_rows("two")
    assert feeder.run()[0] == feeder.run("--check")[0] == 78 and feeder.run("--onc3")[0] == 64


def test_a_value_that_a_reload_leaves_without_its_source_turns_stale(daemon, feed):
    hourly = {"command": "echo 5", "every": "1h"}
    names = "gone", "other", "kept"
    feeder = feed(daemon, show=showing(*names), values=dict.fromkeys(names, hourly)).start()
    daemon.wait_rows("5", "5", "5")
    feeder.reload(values={"other": {**hourly, "command": "false"}, "kept": hourly})
    daemon.wait_rows("?", "?", "5")


def test_values_from_an_earlier_run_turn_stale_when_their_source_fails_or_panelfeed_stops(daemon, feed):
    daemon.ok(*(line for name in "abc" for line in (f"value {name} ttl=1h", f"set {name} 5")))
    sources = {"a": {"follow": "false"}, "b": {"mqtt": "b"}, "c": {"follow": "sleep 999"}}
    with closed_port() as (host, port):
        feeder = feed(daemon, show=showing(*sources), values=sources, mqtt={"host": host, "port": port})
        feeder.start()
        daemon.wait_rows("?", "?", "5")
        feeder.stop()
    daemon.wait_rows("?", "?", "?")


def test_a_log_gets_no_entry_twice_from_a_followed_command_that_a_reload_starts_again(daemon, feed, tmp_path):
    (entries := tmp_path / "entries").write_text("one\n")
    feeder = feed(daemon, show=LOG, values={"e": {"follow": f"cat {entries}; sleep 999"}}).start()
    daemon.wait_rows("one")
    entries.write_text("one\ntwo\n")
    feeder.reload()
    daemon.wait_rows("one", "two")


def test_once_adds_each_reading_to_a_log_even_if_it_is_the_same(daemon, feed):
    feeder = feed(daemon, show=LOG, system="off", values={"e": {"command": "echo 5"}})
    assert feeder.run("--once") == feeder.run("--once") == (0, "")
    daemon.wait_rows("5", "5")


def test_the_examples_are_valid(tmp_path):
    shipped = (ROOT / "conf/feeds.yaml").read_text()
    taken_in = re.sub(r"^# (?=\w+:( [{|]|$)|  )", "", shipped, flags=re.M)
    page = (ROOT / "man/feeds.yaml.5").read_text().replace("\\(de", "°")
    manual = re.findall(r"^\.Bd -literal.*?\n(.*?)^\.Ed", page, re.S | re.M)
    assert "\nactions:\n  - " in taken_in and manual
    for text in shipped, taken_in, *manual:
        text = re.sub(r"(_file: )/\S+", rf"\1{tmp_path}/secret", text)
        (tmp_path / "secret").write_text("word\n")
        (tmp_path / "feeds.yaml").write_text(text)
        subprocess.run([PANELFEED, "--check", "--config", tmp_path / "feeds.yaml"], check=True)


def test_only_real_buttons_run_actions_and_a_press_runs_only_one(wire, feed, tmp_path):
    done, enter, escape = tmp_path / "done", 21, 26
    done.touch()
    lcd = wire(Setup("dip204-6", "spi"), keys={"lines": {"Enter": enter, "Escape": escape}}).start()
    feeder = feed(lcd, show="line 1 Up", actions=[
        {"key": "enter", "run": f"echo press >>{done}"},
        {"key": "Enter", "hold": "1m", "run": f"echo never >>{done}"},
        {"key": "Escape", "run": f"echo never >>{done}"},
        {"key": "Escape", "hold": FAST, "run": f"echo held >>{done}; exit 5"}]).start()
    lcd.wait_rows("Up")
    lcd.ok("key Enter", "key Escape", "line 2 button Enter down")
    lcd.sim.pull(escape, 0)
    feeder.wait_log("action for Escape: the command ended with status 5")
    lcd.sim.pull(escape, None)
    presses = lcd.stats()["keys_total"]
    lcd.sim.pull(enter, 0)
    wait_equal(lambda: lcd.stats()["keys_total"], presses + 1)
    lcd.sim.pull(enter, None)
    wait_equal(done.read_text, "held\npress\n")
    assert feeder.log.count(": running ") == 2


def test_mpd_is_followed_through_songs_and_restarts(daemon, feed):
    with Mpd(password="word") as mpd:
        mpd.add_song("so.wav", 245, INAM="So What", IART="Miles Davis", IPRD="Kind of Blue")
        mpd.add_song("no tags.wav", 60)
        feeder = feed(daemon, mpd=mpd.settings).start()
        feeder.wait_log("mpd: .*refused")
        mpd.start().play("so.wav", "setvol 40", "seekcur 83")
        wait_match(daemon, " +So What +", " +Miles Davis +", r"▶ 1:\d\d +4:05", "█+.·+")
        first = daemon.rows()[2]
        wait_for(lambda: daemon.rows()[2] != first, "the time to move")
        mpd.ask("pause 1", "seekcur 10")
        expected = {"mpd.state": "pause", "mpd.album": "Kind of Blue", "mpd.elapsed": "10",
                    "mpd.volume": "40"}
        wait_for(lambda: values(daemon).items() >= expected.items(), lambda: values(daemon))
        mpd.ask("pause 0")
        wait_match(daemon, " +So What +", ".*", "▶.*")
        mpd.stop()
        wait_match(daemon, r".*\?.*")
        mpd.start().play("no tags.wav")
        wait_match(daemon, " +no tags.wav +", " +")
        mpd.ask("stop")
        wait_equal(lambda: pages(daemon), {"dashboard"})
        assert feeder.log.count("mpd: ") == 4 and feeder.log.count("mpd: working again") == 2
