"""The state file beside `startup`, and what a reload or a failure does to saved content."""
import os
import random
import resource
import shutil
import signal

import pytest

from harness.daemon import padded, wait_equal, wait_for
from harness.wired import Setup

LAYOUTS = ["left", "right ttl=1h", "split", "bar", "spark", "log", "log rows=2", "big", "wrap rows=2",
           "clock format=%Y", 'format template="{a} {b:>3}"', 'bar template="t {a}"',
           "spark template={a:si} ttl=1h", "log template={b:.1f}", "split template={a:time}|{b} stale=clear",
           "bar track=on"]


def random_command(dice):
    pick = dice.choice
    page, name = pick(["main", "p", "q"]), pick("ab")
    row = f"{page}:{dice.randint(1, 4)}"
    return pick([
        f"line {row} {pick(['x', 'é 7', 'a|b', '42', '3/10', 'nan', ''])}", f"put {row} 3 yz",
        f"line {row} {dice.randint(0, 99)}", f"clear {pick([row, row, page, 'all'])}",
        f"layout {row} {pick(LAYOUTS)}",
        f"set {name} {pick(['5', 'text', ''])}", f"value {name} ttl={pick(['1h', 'off'])}",
        f"expire {pick([row, name])}", f"page {page} {pick(['remove', 'expire'])}", f"value {name} renew",
        f"page {page} priority={pick([0, 0, 1, 'hidden'])} ttl={pick(['1h', 'off'])}",
        f"alert {name} {pick(['info', 'crit'])} hold A", f"dismiss {pick([name, 'a*', 'all'])}",
        "dismiss all",
        f"icon mail {pick(['on', 'off'])}", f"display {pick(['on', 'off'])}", f"invert {pick(['on', 'off'])}",
        f"cursor {pick(['2 2', 'off'])}", f"backlight {pick(['auto', 'off', 40])}",
        f"glyph x {pick(['off', '1 2 3 4 5 6 7 8'])}"])


def accepted(daemon, dice, count):
    """Sends random commands, and returns those that were taken."""
    return [line for line in (random_command(dice) for _ in range(count)) if daemon.ask(line) == ["OK"]]


def state_of(daemon):
    """The dump, and each page as the glass shows it."""
    dump, shown = daemon.ok("dump"), {}
    if not any(line.startswith("cmd alert") for line in dump):
        for page in "main", "p", "q":
            if daemon.ask(f"page {page} show") == ["OK"] and f"showing page {page}" in daemon.ok("get"):
                shown[page] = daemon.ok("get")
    return dump, shown


def wait_saved(daemon, text):
    file = daemon.dir / "state"
    wait_for(lambda: file.exists() and text in file.read_text())


@pytest.mark.parametrize("seed", range(24))
def test_content_comes_back_exactly_whatever_startup_and_the_user_did(start_daemon, seed):
    dice = random.Random(seed)
    startup = accepted(start_daemon(), dice, 25)
    daemon = start_daemon(state_file="state", startup=startup)
    for way in dice.sample(["stop", "stop", "reload", "dump", *["kill"] * (seed % 4 == 0)], 4):
        accepted(daemon, dice, 20)
        daemon.ok(f"set last {dice.random()}")
        before = state_of(daemon)
        if way == "dump":
            copy = start_daemon()
            copy.ok(*(line.removeprefix("cmd ") for line in before[0]))
            assert state_of(copy) == before
            continue
        if way == "kill":
            wait_saved(daemon, next(line[4:] for line in before[0] if line.startswith("cmd set last")))
            daemon.stop(signal.SIGKILL)
        elif way == "reload":
            daemon.reload(display={"max_fps": dice.randint(100, 999)})
        else:
            daemon.stop()
        assert state_of(daemon if daemon.process else daemon.start()) == before, way


def restarted(daemon, **config):
    daemon.stop()
    daemon.configure(**config)
    return daemon.start()


def test_going_back_to_a_default_is_saved_too(start_daemon):
    daemon = start_daemon(state_file="state", startup=["display off", "page st ttl=2s", "line 1 Booting"])
    daemon.ok("display on", "page st ttl=off", "line st:1 keep", "clear 1")
    assert restarted(daemon).ok("dump") == ["cmd line st:1 keep"]


def test_the_page_that_was_showing_comes_back(start_daemon):
    daemon = start_daemon(state_file="state")
    daemon.ok("page a duration=1h", "page b duration=1h", "line a:1 first", "line b:1 second", "key Down")
    assert restarted(daemon).rows() == padded("second")


@pytest.mark.parametrize("old, sent, new, expected", [
    (["line 1 a", "line 2 b"], ["line 2 mine", "line 3 c"], ["line 1 A", "line 2 b"],
     ["line 1 A", "line 2 mine", "line 3 c"]),
    (["line 1 a"], ["line 1 mine"], ["line 1 A"], ["line 1 A"]),
    (["line 1 a", "line 2 b"], ["clear 2"], ["line 2 b", "line 1 A"], ["line 1 A"]),
    (["line 1 a", "line 2 b", "icon mail on"], ["line 2 mine"], [], ["line 2 mine"]),
    (["layout 1 clock big=2", "page main ttl=1h"], [], ["line 2 b"], ["line 2 b"]),
    (["layout 1 bar"], ["line 1 5"], ["layout 1 bar max=10"], ["layout 1 bar max=10", "line 1 5"]),
    ([], ["display off", "line 1 a", "line 2 b"], ["display on", "clear 2"], ["line 1 a"]),
    (["line 1 abc"], [], ["line 1 abc", "put 1 2 X"], ["line 1 aXc"]),
    (["line 1 a"], ["layout 1 clock"], ["line 1 A"], ["line 1 A"]),
    (["line 2 a"], ["layout 1 clock big=2"], ["line 2 A"], ["line 2 A"]),
    (["set a 1"], ["set b 2"], ["set A 3"], ["set b 2", "set A 3"]),
])
def test_a_change_to_startup_takes_effect_and_the_rest_stays(start_daemon, old, sent, new, expected):
    daemon = start_daemon(state_file="state", startup=old)
    daemon.ok("ping", *sent)
    daemon.reload(startup=new)  # does not apply it, and must not pass for having done so
    assert restarted(daemon).ok("dump") == [f"cmd {line}" for line in expected]
    daemon.ok("page main remove", "set a", "set b")
    assert restarted(daemon).ok("dump") == []


def test_a_file_that_a_reload_names_is_set_aside_first(start_daemon):
    daemon = start_daemon()
    (daemon.dir / "state").write_text("somebody's notes")
    daemon.ok("line 1 new")
    daemon.reload(state_file="state")
    wait_for((daemon.dir / "state.old").exists)
    wait_saved(daemon, "line 1 new")
    assert (daemon.dir / "state.old").read_text() == "somebody's notes"


def test_a_start_with_the_wrong_module_loses_nothing(start_daemon):
    daemon = start_daemon(state_file="state")
    daemon.ok("icon mail on", "line 4 low")
    restarted(daemon, display={"module": "hd44780-16x2"})
    assert restarted(daemon, display=None).ok("dump") == ["cmd icon mail on", "cmd line 4 low"]


@pytest.mark.parametrize("options, missed", [
    ("priority=background ttl=1h", False), ("priority=background", True), ("ttl=1h", True)])
def test_the_lost_rows_of_a_dashboard_are_not_reported(start_daemon, options, missed):
    daemon = start_daemon(state_file="state")
    daemon.ok(f"page p {options}", "line p:1 fits", "layout p:3 bar", "line p:3 5")
    assert restarted(daemon, display={"module": "hd44780-16x2"}).rows()[0] == "fits".ljust(16)
    assert ("2 saved commands no longer fit" in daemon.log) == missed
    daemon.stop()
    assert missed or not (daemon.dir / "state.old").exists()


def test_a_good_file_outlives_a_start_without_descriptors(start_daemon):
    daemon = start_daemon(state_file="state")
    daemon.ok("line 1 kept")
    held = len(os.listdir(f"/proc/{daemon.process.pid}/fd")) - 1  # less this test's connection
    daemon.stop()
    daemon.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (held, held)))
    wait_for(lambda: "ready" in daemon.log)
    daemon.stop(signal.SIGKILL)
    assert daemon.start().rows() == padded("kept")
    assert not list(daemon.dir.glob("state.*"))


def test_failed_saves_are_counted(start_daemon):
    daemon = start_daemon(state_file="missing/state")
    assert daemon.stats()["save_errors_total"] == 0
    daemon.ok("line 1 a")
    wait_for(lambda: daemon.stats()["save_errors_total"])


def test_a_dump_replays_after_a_reload_to_a_smaller_module(start_daemon):
    daemon, small = start_daemon(), {"module": "hd44780-16x2"}
    before = daemon.ok("icon mail on", "cursor 4 20", "invert on", "layout 2 wrap rows=3", "line 2 fits",
                       "layout p:1 clock big=4", "line 1 too", "dump")
    daemon.reload(display=small)
    assert daemon.ok("dump") == ["cmd line 1 too", "cmd layout 2 wrap rows=3 rows=1", "cmd line 2 fits",
                                 "cmd layout p:1 clock big=4 big=2"]
    daemon.reload(display={})
    assert daemon.ok("dump") == before


@pytest.mark.parametrize("commands", [
    ["layout 1 timer big=4", "line 1 Tea 0s"],
    ["layout 2 timer big=2", "line 2 Tea 0s"],
    ["layout 1 big rows=4 ttl=1h", "line 1 21", "expire 1"],
    ["layout 1 log rows=4", "line 1 a", "line 1 b", "line 1 c"],
    ['layout 2 wrap rows=2 template="{a} b"', "set a x"],
])
def test_a_layout_that_is_too_tall_for_a_new_module_is_kept(start_daemon, commands):
    small = {"module": "hd44780-16x2"}
    daemon, copy = start_daemon(state_file="state"), start_daemon(display=small)
    daemon.ok(*commands)
    daemon.reload(display=small)
    shown = daemon.rows()
    copy.ok(*(line.removeprefix("cmd ") for line in daemon.ok("dump")))
    assert copy.rows() == restarted(daemon).rows() == shown


@pytest.mark.parametrize("command", [b"line 1 ", b"set a ", b"alert a info hold "])
def test_a_dump_replays_text_that_grew_as_utf_8(start_daemon, command):
    daemon, copy = start_daemon(state_file="state"), start_daemon()
    [line] = daemon.ok(command + b"\xe9" * 2100, "dump")
    assert line.count("é") == (4096 - len(command)) // 2
    assert copy.ok(line.removeprefix("cmd "), "dump") == [line]
    wait_saved(daemon, "é" * 2100)


@pytest.mark.parametrize("farewell, left", [([], ["text"]), (["line 2 Moved"], ["text", "Moved"])])
def test_the_old_glass_gets_the_farewell_when_a_reload_moves_on(wire, farewell, left):
    daemon = wire(Setup("dip204-6", "spi"), farewell=farewell).start()
    before = daemon.ok("line 1 text", "alert a crit hold Fire", "sync", "dump")
    daemon.reload(display={"module": "hd44780-16x2"})
    assert daemon.sim.text() == padded(*left)
    assert daemon.ok("dump") == before


def test_a_clock_follows_a_new_time_zone(make_daemon):
    daemon = make_daemon()
    zone = daemon.dir / "localtime"
    shutil.copy("/usr/share/zoneinfo/UTC", zone)
    daemon.env["TZ"] = f":{zone}"
    daemon.start().ok('layout 1 clock format="%z %S"')
    assert "+0000" in daemon.rows()[0]
    shutil.copy("/usr/share/zoneinfo/Asia/Kolkata", daemon.dir / "new")
    (daemon.dir / "new").replace(zone)
    wait_equal(lambda: daemon.rows()[0].split()[0], "+0530")
