"""Values, templates and the timer in the real daemon: batches, the state file and the backlight."""
import signal

from harness.daemon import Client, padded, wait_equal, wait_for


def seconds_left(daemon):
    hours, minutes, seconds = map(int, daemon.rows()[0].split()[-1].split(":"))
    return (hours * 60 + minutes) * 60 + seconds


def test_a_timer_runs_on_across_a_restart(start_daemon):
    daemon = start_daemon(state_file="state", startup=["layout 1 timer", "line 1 Roast 2h"])
    daemon.ok("layout 2 timer ttl=1h", "line 2 Tea 0s", "expire 2")
    wait_for(lambda: seconds_left(daemon) < 7200)
    daemon.stop()
    assert 7100 < seconds_left(daemon.start()) < 7200
    assert daemon.rows()[1] == "Tea            0:00?"


def test_a_steady_feed_is_saved_only_at_a_stop(start_daemon):
    daemon = start_daemon(state_file="state")
    file = daemon.dir / "state"
    daemon.ok("value t ttl=1h", "layout 1 spark template={t}", "set t 1", "line 2 saved")
    wait_for(lambda: file.exists() and "line 2 saved" in file.read_text())
    saved = file.read_text()
    daemon.ok("set t 8", "begin", "value t ttl=1h", "set t 1", "commit", "value t renew")
    # A write would be due within a second, and so before another daemon has counted down.
    witness = start_daemon()
    witness.ok("layout 1 timer", "line 1 1.3s")
    witness.wait_rows("0:00".rjust(20))
    assert file.read_text() == saved
    daemon.stop(signal.SIGTERM)
    assert daemon.start().rows() == padded("▁█▁".rjust(20), "saved")


def test_a_batch_knows_templates_ttls_and_the_limits(daemon):
    daemon.ok("layout 1 left template={v}", *(f"value v{n} ttl=1h" for n in range(256)),
              *(f"alert a{n} warn hold x" for n in range(64)))
    before = daemon.ok("dump")
    for failing in "line 1 text", "set v 1", "alert more warn hold x":
        with Client(daemon.unix) as client:
            client.ok("begin", "line 2 never", "set v0", failing)
            assert "nothing was changed" in client.error("commit")
    assert daemon.ok("dump") == before
    daemon.ok("begin", "value v0 ttl=off", "set v 7", "alert more crit hold x", "dismiss a*", "dismiss more",
              "commit")
    assert daemon.rows() == padded("7")


def test_the_light_goes_out_under_a_ticking_lcdproc_client(start_daemon):
    daemon = start_daemon(display={"backlight": {"idle_off": "200ms", "wake_on": ["keys", "alerts"]}})

    def light_after(tick):
        client.send(f"widget_set s w 1 1 {tick}")
        daemon.wait_rows(str(tick))
        return "backlight on" in daemon.ok("get")

    with Client(daemon.lcdproc) as client:
        client.send("hello", "screen_add s", "screen_set s -heartbeat off", "widget_add s w string")
        ticks = iter(range(10 ** 6))
        wait_for(lambda: not light_after(next(ticks)))
        assert not light_after(next(ticks))
        assert "backlight on" in daemon.ok("alert a info hold x", "get")
        daemon.ok("dismiss a")
        wait_equal(lambda: light_after(next(ticks)), False)
