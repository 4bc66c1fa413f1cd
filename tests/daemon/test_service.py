"""Reloading, stopping and the state file."""
import signal
import time

import pytest

from harness.daemon import Client, connect, padded, wait_for


def test_a_reload_keeps_content_and_clients(start_daemon):
    daemon = start_daemon(startup=["line 2 once"])
    with Client(daemon.tcp) as client:
        client.ok("line 1 kept", "clear 2", "icon mail on")
        log = daemon.reload(display={"module": "dogm204"}, listen={"unix": daemon.dir / "new.sock"})
        assert "reloaded" in log
        state = client.ok("contrast 20", "sync", "get")
    assert state[:2] == [f"row 1 |{'kept':20}|", f"row 2 |{'':20}|"] and "icon mail on" not in state
    with Client(daemon.dir / "new.sock") as client:
        client.ok("ping")
    with pytest.raises(ConnectionRefusedError):
        connect(daemon.tcp)
    assert not daemon.unix.exists()


def test_a_bad_file_leaves_the_old_settings_in_force(daemon):
    assert "did you mean" in daemon.reload(display={"modul": "dogm204"})
    daemon.ok("icon mail on")


def test_a_listener_that_cannot_open_undoes_the_reload(make_daemon, daemon):
    other = make_daemon().start()
    log = daemon.reload(display={"module": "dogm204"}, listen={"tcp": "%s:%d" % other.tcp})
    assert "reload failed" in log and "cannot listen" in log
    with Client(daemon.unix) as client:
        client.ok("icon mail on")


def test_a_reload_makes_a_deleted_socket_again(daemon):
    daemon.unix.unlink()
    assert "reloaded" in daemon.reload()
    daemon.ok("ping")


def test_a_reload_brings_in_new_access_rules(daemon):
    daemon.reload(access={"allow": ["127.0.0.9"]})
    with Client(daemon.tcp) as client:
        assert client.line().startswith("ERR auth")


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_the_farewell_is_shown_but_not_saved(start_daemon, how):
    daemon = start_daemon(arguments=["--show"], state_file="state", startup=["layout 1 clock"],
                          farewell=["clear", "line 2 Stopped"])
    daemon.ok("line 2 before", "alert a crit hold covering")
    daemon.stop(how)
    assert daemon.output.splitlines()[-6:-2] == [f"│{row}│" for row in padded("", "Stopped")]
    assert daemon.start().ok("dump") == ["cmd layout 1 clock", "cmd line 2 before",
                                         "cmd alert a crit hold covering"]


def saved(daemon):
    file = daemon.dir / "state"
    return file.read_text() if file.exists() else ""


def test_content_survives_kill_9(start_daemon):
    daemon = start_daemon(state_file="state", startup=["line 1 Booting", "layout 2 clock", "layout 3 log"])
    before = daemon.ok("line 1 Žluť", "layout 2 bar", "line 2 5", "line 3 a", "line 3 b", "icon bell on",
                       "dump")
    wait_for(lambda: "icon bell" in saved(daemon))
    daemon.stop(signal.SIGKILL)
    assert daemon.start().ok("dump") == before


def test_text_survives_where_a_startup_layout_was_removed(start_daemon):
    daemon = start_daemon(state_file="state", startup=["layout 1 clock big=2"])
    assert daemon.ok("page main remove", "page main remove", "dump") == []
    daemon.ok("line 1 one", "line 2 two")
    for _ in range(2):
        daemon.stop()
        assert daemon.start().rows() == padded("one", "two")
        daemon.ok("line 1 one")


def test_a_dismissal_by_key_is_saved_too(start_daemon):
    daemon = start_daemon(state_file="state")
    daemon.ok("alert a crit hold Fire")
    wait_for(lambda: "Fire" in saved(daemon))
    daemon.ok("key Enter")
    wait_for(lambda: "Fire" not in saved(daemon))


def test_a_ttl_runs_on_while_the_daemon_is_down(start_daemon):
    daemon = start_daemon(state_file="state")
    daemon.ok("layout 1 left ttl=300ms", "line 1 feed", "alert a info 300ms brief")
    over = time.monotonic() + 0.302
    daemon.stop()
    wait_for(lambda: time.monotonic() > over)
    assert daemon.start().rows() == padded("feed               ?")


def test_the_file_is_always_whole_and_written_at_most_once_a_second(start_daemon):
    daemon, stamps = start_daemon(state_file="state"), set()

    def has_three_versions():
        daemon.ok(f"line 1 {time.monotonic()}")
        if lines := saved(daemon).splitlines():
            assert lines[0] == "paneld-state 2" and lines[-1].startswith("end ")
            stamps.add(int(lines[1].split()[2]))
        return len(stamps) == 3

    wait_for(has_three_versions)
    first, second, third = sorted(stamps)
    assert second - first >= 999 and third - second >= 999


@pytest.mark.parametrize("damage, why", [
    (lambda data: data[:-5], "it is damaged"),
    (lambda data: data.replace(b"\n", b"\r\n"), "it is damaged"),
    (lambda data: b"\xff\x00" * 99, "it is not a state file"),
    (lambda data: data.replace(b"state 2", b"state 7"), "its format is version 7"),
])
def test_a_damaged_file_is_set_aside(start_daemon, damage, why):
    daemon = start_daemon(state_file="state")
    daemon.ok("line 1 lost")
    daemon.stop()
    (daemon.dir / "state.damaged").write_text("an earlier one")
    damaged = damage((daemon.dir / "state").read_bytes())
    (daemon.dir / "state").write_bytes(damaged)
    assert daemon.start().rows() == padded()
    assert why in daemon.log and "state.damaged-2" in daemon.log
    assert (daemon.dir / "state.damaged-2").read_bytes() == damaged


def test_a_folder_that_is_missing_is_reported_once_and_then_used(start_daemon):
    daemon = start_daemon(state_file="later/state")
    daemon.ok("line 1 one")
    wait_for(lambda: "cannot save" in daemon.log)
    (daemon.dir / "later").mkdir()
    daemon.ok("line 1 two")
    wait_for(lambda: "being saved again" in daemon.log)
    assert daemon.log.count("cannot save") == 1 and "line 1 two" in (daemon.dir / "later/state").read_text()


def test_saved_content_that_the_new_module_lacks_is_skipped(start_daemon):
    daemon = start_daemon(state_file="state")
    daemon.ok("icon mail on", "line 1 fits", "line 4 does not")
    daemon.stop()
    daemon.configure(display={"module": "hd44780-16x2"})
    assert daemon.start().rows()[0] == "fits".ljust(16)
    assert "2 saved commands no longer fit" in daemon.log
